// Finds which triangle each pixel sees with a ray, whose cost hardly grows with the scene.
#import gbuffer::encoding::jitter_of_frame
#import lightlab::camera::{camera_ray_direction, unproject}
#import lightlab::frame::frame
#import lightlab::scene::FAR
#import lightlab::geometry::Hit
#import lightlab::trace::{hit_found, trace_closest}

struct Settings {
    jitter: u32,
}

var<uniform> settings: Settings;
// The triangle plus 1, and the instance.
var visible: texture_storage_2d<rg32uint, write>;
// How far each pixel has lately seen. A ray that ends there visits fewer nodes.
var reach: texture_storage_2d<r32float, read_write>;

const REACH_MARGIN: f32 = 1.03;
const REACH_DECAY: f32 = 0.995;

// A ray that finds nothing as far as `guess` is traced again, to any length.
fn nearest_hit(origin: vec3f, direction: vec3f, guess: f32) -> Hit {
    var limit = select(FAR, min(guess, FAR), guess > 0.0);
    var hit: Hit;
    loop {
        hit = trace_closest(origin, direction, limit);
        if hit_found(hit) || limit == FAR {
            break;
        }
        limit = FAR;
    }
    return hit;
}

@compute @workgroup_size(2, 32)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) {
        return;
    }
    let uv = (vec2f(id.xy) + 0.5 + jitter_of_frame(frame.index) * f32(settings.jitter)) / vec2f(frame.size);
    let lately = textureLoad(reach, id.xy).x;
    let origin = unproject(frame.camera, uv, frame.camera.near);
    let hit = nearest_hit(origin, camera_ray_direction(frame.camera, uv), lately * REACH_MARGIN);
    textureStore(reach, id.xy, vec4f(select(0.0, max(hit.distance, lately * REACH_DECAY), hit_found(hit))));
    textureStore(visible, id.xy, vec4u(select(0u, hit.triangle + 1u, hit_found(hit)), hit.instance, 0u, 0u));
}
