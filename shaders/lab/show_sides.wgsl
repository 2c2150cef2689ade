// Both sides ready for display at the size of A, and their signed difference.
#import lightlab::color::max_channel

struct Params { a_is_light: u32, b_is_light: u32 }

var<uniform> params: Params;
var a: texture_2d<f32>;
var b: texture_2d<f32>;
var mapped_a: texture_2d<f32>;
var mapped_b: texture_2d<f32>;
var shown_a: texture_storage_2d<rgba8unorm, write>;
var shown_b: texture_storage_2d<rgba8unorm, write>;
var difference: texture_storage_2d<r32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(a);
    if any(id.xy >= size) { return; }
    let in_b = id.xy * textureDimensions(b) / size;
    let value_a = textureLoad(a, id.xy, 0).rgb;
    let value_b = textureLoad(b, in_b, 0).rgb;
    let color_a = select(value_a, textureLoad(mapped_a, id.xy, 0).rgb, params.a_is_light != 0u);
    let color_b = select(value_b, textureLoad(mapped_b, in_b, 0).rgb, params.b_is_light != 0u);
    textureStore(shown_a, id.xy, vec4f(color_a, 1.0));
    textureStore(shown_b, id.xy, vec4f(color_b, 1.0));

    // Light has no fixed scale, so its difference is a share of the brighter side.
    let relative = (value_a - value_b) / max(max_channel(max(abs(value_a), abs(value_b))), 1e-30);
    let change = select(color_a - color_b, relative, params.a_is_light != 0u && params.b_is_light != 0u);
    // The channel that differs most, so that a change of hue shows too.
    let up = max_channel(change);
    let down = max_channel(-change);
    textureStore(difference, id.xy, vec4f(select(-down, up, up >= down)));
}
