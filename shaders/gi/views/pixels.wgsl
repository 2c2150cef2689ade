// Views of what interpolation, the denoiser and the near field know about each pixel.
#import lightlab::frame::frame
#import lightlab::color::heat
#import gbuffer::read::geometry_at
#import gi::irradiance::texel::RELAXED
#import gi::views::paint::{RED, YELLOW, backdrop, log_scale, painted}

var source: texture_2d<f32>;
var picture: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    let value = textureLoad(source, pixel, 0);
    var color = backdrop(pixel);
    if geometry_at(pixel).depth > 0.0 {
#ifdef SHOW_RELAXED
        let doubt = saturate(1.0 - 4.0 * value.w);
        color = select(mix(color, vec4f(YELLOW, 1.0), doubt), vec4f(RED, 1.0), value.w < 1.5 * RELAXED);
#endif
#ifdef SHOW_BLUR
        color = mix(color, vec4f(1.0), value.r);
#endif
#ifdef SHOW_HISTORY
        color = painted(pixel, heat(1.0 - log_scale(value.w, 1.0, 64.0)));
#endif
#ifdef SHOW_OCCLUSION
        color = vec4f(vec3f(value.w), 1.0);
#endif
#ifdef SHOW_BENT
        color = vec4f(value.xyz * 0.5 + 0.5, 1.0);
#endif
    }
    textureStore(picture, pixel, color);
}
