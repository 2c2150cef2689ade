#import lightlab::camera::{camera_ray_direction, camera_ray_origin}
#import lightlab::frame::frame
#import lightlab::scene::FAR
#import lightlab::trace::{hit_found, trace_closest}

var picture: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let uv = (vec2f(id.xy) + 0.5) / vec2f(frame.size);
    let hit = trace_closest(camera_ray_origin(frame.camera, uv), camera_ray_direction(frame.camera, uv), FAR);
    textureStore(picture, id.xy, vec4f(vec3f(select(0.0, hit.distance, hit_found(hit))), 1.0));
}
