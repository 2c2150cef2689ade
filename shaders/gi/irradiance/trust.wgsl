// What interpolation and the denoiser note about each pixel.

// Interpolation leaves a hint in alpha: how much its sample counts, from 1 down. This is the most that it counts
// if none of its probes fits (section 2.4.1).
const RELAXED: f32 = 0.01;

// x is the trend: how much brighter than the history recent samples were, as a part of it.
// y is the history's length in frames; 0 for the sky.
fn pack_notes(noted: vec2f) -> u32 {
    return pack2x16float(noted);
}

fn unpack_notes(bits: u32) -> vec2f {
    return unpack2x16float(bits);
}
