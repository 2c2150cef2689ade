// Lights the scene with a lamp at the camera.
#import gbuffer::read::{geometry_at, material_at}
#import lightlab::frame::frame

struct Params {
    tint: vec3f,
    ambient: f32,
}

var<uniform> params: Params;
var color: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    let geometry = geometry_at(pixel);
    // The sky has no depth, and an output starts as zeros.
    if geometry.depth == 0.0 { return; }
    let lamp = params.tint * max(dot(geometry.normal, geometry.to_viewer), 0.0);
    let light = mix(lamp, vec3f(1.0), params.ambient);
    textureStore(color, pixel, vec4f(material_at(pixel).albedo * light, 1.0));
}
