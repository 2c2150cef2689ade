// What interpolation and the denoiser know about a pixel, in one `rg32uint` texel.
#import lightlab::packing::{note_of, pack_noted_light, unpack_noted_light, whole_part}

// The most that a sample counts if none of its probes fits (section 2.4.1).
const RELAXED: f32 = 0.01;

struct Irradiance {
    // Irradiance / pi.
    light: vec3f,
    // The samples in it, each by how far it is trusted: 1 at best. 0 if there is none.
    weight: f32,
    // How much brighter than the history recent samples were, as a part of it: from -1 to 4.
    trend: f32,
    // The history's length in frames, up to 31. 0 for the sky.
    age: f32,
}

// The weight is the top of a float, from 2^-23 to 2^8 with three bits of mantissa.
const WEIGHT_BIAS: u32 = 832u;
// The trend is kept by its root, since small ones matter most.
const TREND_STEPS: f32 = 42.0;

fn pack_irradiance(it: Irradiance, dither: f32) -> vec4u {
    let root = sign(it.trend) * sqrt(abs(it.trend));
    let levels = whole_part(vec4f(dither * 1048575.0, (root + 1.0) * TREND_STEPS + 0.998 * dither, min(it.age, 31.0) + 0.5, 0.0));
    let weight = clamp((bitcast<u32>(it.weight) + levels.x) >> 20u, WEIGHT_BIAS + 1u, WEIGHT_BIAS + 255u) - WEIGHT_BIAS;
    let note = select(0u, weight, it.weight > 0.0) | (levels.y << 8u) | (levels.z << 15u);
    return vec4u(pack_noted_light(it.light, note, dither), 0u, 0u);
}

fn unpack_irradiance(texel: vec4u) -> Irradiance {
    let note = note_of(texel.xy);
    let weight = select(0.0, bitcast<f32>(((note & 255u) + WEIGHT_BIAS) << 20u), (note & 255u) != 0u);
    let root = f32((note >> 8u) & 127u) / TREND_STEPS - 1.0;
    return Irradiance(unpack_noted_light(texel.xy), weight, root * abs(root), f32(note >> 15u));
}
