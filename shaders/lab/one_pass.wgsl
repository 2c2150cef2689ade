#import lightlab::frame::frame

const STRIPES: u32 = 8u;

var picture: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    textureStore(picture, id.xy, vec4f(vec3f(f32(id.x * STRIPES / frame.size.x % 2u)), 1.0));
}
