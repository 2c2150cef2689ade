// The first directional light is kept out of the reservoirs: it would outweigh every lamp, even in its own shadow.
// Where a scene has both, the sun and the other lights share the shadow rays like the squares of a chessboard.
#import gbuffer::read::{Geometry, ray_origin}
#import gi::rays::light_reaches
#import lightlab::frame::frame
#import lightlab::lights::{LightSample, sample_light, sun_index}

fn sunlight() -> LightSample {
    return sample_light(sun_index(), vec3f(0.0), vec2f(0.0));
}

fn sees_sun(geometry: Geometry) -> bool {
    let sun = sunlight();
    return geometry.depth > 0.0 && dot(geometry.geometric_normal, sun.direction) > 0.0
        && light_reaches(ray_origin(geometry), sun);
}

// The pixel of a thread in a pass that covers one colour of the board: 0 is the sun's. They swap every frame.
fn square_of_thread(thread: vec2u, color: u32) -> vec2i {
    return vec2i(vec2u(2u * thread.x + ((thread.y + frame.index + color) & 1u), thread.y));
}
