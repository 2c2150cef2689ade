// The hint that interpolation leaves the denoiser in alpha: how much a sample counts, from 1 down.

// The most that a sample counts if none of its probes fits (section 2.4.1).
const RELAXED: f32 = 0.01;
