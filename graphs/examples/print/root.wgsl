#import lightlab::debug::{assert, print_f32, print_vec2f}

struct Params { shift: f32 }

var<uniform> params: Params;
var picture: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(picture)) { return; }
    let point = vec2f(id.xy) - vec2f(params.shift, 0.0);
    print_vec2f(point);
    print_f32(length(point));
    assert(point.x >= 0.0);
    textureStore(picture, id.xy, vec4f(vec3f(sqrt(point.x)), 1.0));
}
