// The sun's shadow rays, on its squares of the chessboard.
#import gbuffer::read::{geometry_at, is_on_screen}
#import gi::direct::sun::{sees_sun, square_of_thread}

var sun_seen: texture_storage_2d<r32float, write>;

@compute @workgroup_size(4, 16)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = square_of_thread(id.xy, 0u);
    if is_on_screen(pixel) {
        textureStore(sun_seen, id.xy, vec4f(f32(sees_sun(geometry_at(pixel)))));
    }
}
