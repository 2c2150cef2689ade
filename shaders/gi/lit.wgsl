// The last frame's picture without its emission, for the passes that reuse it.
#import lightlab::packing::{pack_radiance, unpack_radiance}

// `pack_lit`, or 0 for the sky and before the first frame.
var lit: texture_2d<u32>;

fn pack_lit(reflected: vec3f) -> u32 {
    return max(pack_radiance(reflected), 1u);
}

// Alpha is 0 where there was no surface.
fn lit_at(pixel: vec2i) -> vec4f {
    let bits = textureLoad(lit, pixel, 0).r;
    return vec4f(unpack_radiance(bits), f32(bits != 0u));
}
