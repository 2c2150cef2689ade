// Shades each pixel from the light that the other nodes found.
#import lightlab::frame::frame
#import lightlab::camera::camera_ray_direction
#import lightlab::color::max_channel
#import lightlab::environment::environment_radiance
#import gbuffer::read::{emission_at, geometry_at, material_at}

// Both are irradiance / pi.
var indirect_diffuse: texture_2d<f32>;
var direct_diffuse: texture_2d<f32>;
var direct_specular: texture_2d<f32>;
var indirect_specular: texture_2d<f32>;
var color: texture_storage_2d<rgba32float, write>;
// The picture without emission, for the next frame. Alpha is 0 for the sky and for emitters.
var reflected: texture_storage_2d<rgba32float, write>;

fn indirect_light(pixel: vec2i, albedo: vec3f) -> vec3f {
    var light = albedo * textureLoad(indirect_diffuse, pixel, 0).rgb;
#ifdef SCENE_SPECULAR
    light += textureLoad(indirect_specular, pixel, 0).rgb;
#endif
    return light;
}

fn direct_light(pixel: vec2i, albedo: vec3f) -> vec3f {
    var light = albedo * textureLoad(direct_diffuse, pixel, 0).rgb;
#ifdef SCENE_SPECULAR
    light += textureLoad(direct_specular, pixel, 0).rgb;
#endif
    return light;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    var own = vec3f(0.0);
    var light = vec4f(0.0);
    if geometry_at(pixel).depth > 0.0 {
        let albedo = material_at(pixel).albedo;
        own = emission_at(pixel);
        light = vec4f(direct_light(pixel, albedo) + indirect_light(pixel, albedo), f32(max_channel(own) == 0.0));
    } else {
        own = environment_radiance(camera_ray_direction(frame.camera, (vec2f(pixel) + 0.5) / vec2f(frame.size)));
    }
    textureStore(color, pixel, vec4f(own + light.rgb, 1.0));
    textureStore(reflected, pixel, light);
}

@compute @workgroup_size(8, 8)
fn only_indirect(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    let light = select(vec3f(0.0), indirect_light(pixel, material_at(pixel).albedo), geometry_at(pixel).depth > 0.0);
    textureStore(color, pixel, vec4f(light, 1.0));
}

@compute @workgroup_size(8, 8)
fn only_direct(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    let light = select(vec3f(0.0), direct_light(pixel, material_at(pixel).albedo), geometry_at(pixel).depth > 0.0);
    textureStore(color, pixel, vec4f(light, 1.0));
}
