// Between the picture and the world. `uv` runs from (0, 0) at the top left to (1, 1).
// `depth` is the distance along the camera's axis, in world units.
#import lightlab::frame::{Camera, frame}

// How far past `near` an orthographic camera sees, in half picture heights.
const ORTHOGRAPHIC_DEPTH_RANGE: f32 = 4096.0;

fn offset_in_picture(camera: Camera, uv: vec2f) -> vec3f {
    return camera.right * (camera.half_width * (2.0 * uv.x - 1.0))
        + camera.up * (camera.half_height * (1.0 - 2.0 * uv.y));
}

fn camera_ray_origin(camera: Camera, uv: vec2f) -> vec3f {
    return camera.position + offset_in_picture(camera, uv) * f32(camera.orthographic);
}

fn camera_ray_direction(camera: Camera, uv: vec2f) -> vec3f {
    return normalize(camera.forward + offset_in_picture(camera, uv) * f32(1u - camera.orthographic));
}

fn unproject(camera: Camera, uv: vec2f, depth: f32) -> vec3f {
    let spread = select(depth, 1.0, camera.orthographic != 0u);
    return camera.position + (camera.forward * depth + offset_in_picture(camera, uv) * spread);
}

// Depth is reversed, and has no far plane in perspective.
fn clip_position(camera: Camera, position: vec3f) -> vec4f {
    let offset = position - camera.position;
    let across = vec2f(dot(offset, camera.right) / camera.half_width, dot(offset, camera.up) / camera.half_height);
    let depth = dot(offset, camera.forward);
    if camera.orthographic != 0u {
        return vec4f(across, 1.0 - (depth - camera.near) / (ORTHOGRAPHIC_DEPTH_RANGE * camera.half_height), 1.0);
    }
    return vec4f(across, camera.near, depth);
}

// Returns (uv, depth). Behind the camera, depth is negative and uv means nothing.
fn project(camera: Camera, position: vec3f) -> vec3f {
    let clip = clip_position(camera, position);
    return vec3f(clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5, dot(position - camera.position, camera.forward));
}

// The height of the whole picture at `depth`, in world units.
fn picture_height_at(camera: Camera, depth: f32) -> f32 {
    return 2.0 * camera.half_height * select(depth, 1.0, camera.orthographic != 0u);
}

// Since the last frame.
fn camera_has_moved() -> bool {
    let now = frame.camera;
    let before = frame.previous_camera;
    return any(now.position != before.position) || any(now.forward != before.forward) || any(now.up != before.up)
        || now.half_height != before.half_height || now.orthographic != before.orthographic;
}
