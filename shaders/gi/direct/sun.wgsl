// The first directional light is kept out of the reservoirs: it would outweigh every lamp, even in its own shadow.
// One pixel of each 2x2 block scouts for it, and the others trace a ray only where the scouts disagree.
#import gbuffer::read::{Geometry, ray_origin}
#import gi::rays::light_reaches
#import lightlab::frame::frame
#import lightlab::lights::{LightSample, sample_light, sun_index}

// What a scout found. It is neither for the sky, or for a surface that faces away.
const LIT: u32 = 1u;
const SHADOWED: u32 = 2u;
// A block keeps the findings of eight frames, the newest lowest, and so knows of edges that pass between scouts.
const EVER_LIT: u32 = 0x5555u;
const EVER_SHADOWED: u32 = 0xaaaau;

fn sunlight() -> LightSample {
    return sample_light(sun_index(), vec3f(0.0), vec2f(0.0));
}

fn faces_sun(geometry: Geometry) -> bool {
    return geometry.depth > 0.0 && dot(geometry.geometric_normal, sunlight().direction) > 0.0;
}

fn sun_reaches(geometry: Geometry) -> bool {
    return light_reaches(ray_origin(geometry), sunlight());
}

// Where the scout is in its block. The four take turns, diagonals first.
fn scout_offset() -> vec2i {
    return vec2i(vec2u(frame.index, frame.index ^ (frame.index >> 1u)) & vec2u(1u));
}
