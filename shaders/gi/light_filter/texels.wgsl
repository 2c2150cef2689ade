// What the filter's passes hand to each other.
#import lightlab::packing::{pack_direction, pack_radiance, unpack_direction, unpack_radiance}

// The pixel took no sample in this frame.
const NO_SAMPLE: u32 = 0u;
const NOISY: u32 = 1u;
// The sample is the whole answer, so filtering could only blur it.
const EXACT: u32 = 2u;

// The filter's input, an `rg32uint` texel.
fn pack_sample(light: vec3f, quality: u32) -> vec4u {
    return vec4u(pack_radiance(light), quality, 0u, 0u);
}

// With its surface, so that a tap is one load.
struct Estimate {
    light: vec3f,
    // The standard error of its luminance; negative if the light needs no blur.
    error: f32,
    depth: f32,
    normal: vec3f,
    roughness: f32,
}

// The roughness takes the error's lowest byte.
fn pack_estimate(estimate: Estimate) -> vec4u {
    let error = (bitcast<u32>(estimate.error) & ~255u) | u32(estimate.roughness * 255.0 + 0.5);
    return vec4u(pack_radiance(estimate.light), error, bitcast<u32>(estimate.depth), pack_direction(estimate.normal));
}

fn unpack_estimate(texel: vec4u) -> Estimate {
    let error = bitcast<f32>(texel.y & ~255u);
    let roughness = f32(i32(texel.y & 255u)) / 255.0;
    return Estimate(unpack_radiance(texel.x), error, bitcast<f32>(texel.z), unpack_direction(texel.w), roughness);
}
