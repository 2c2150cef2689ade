// Directions and light in few bits.

fn signs_of(v: vec2f) -> vec2f {
    return select(vec2f(-1.0), vec2f(1.0), v >= vec2f(0.0));
}

fn pack_direction(v: vec3f) -> u32 {
    let flat_point = v.xy / (abs(v.x) + abs(v.y) + abs(v.z));
    return pack2x16snorm(select(flat_point, (1.0 - abs(flat_point.yx)) * signs_of(flat_point), v.z < 0.0));
}

fn unpack_direction(bits: u32) -> vec3f {
    let flat_point = vec2f(vec2i(bitcast<i32>(bits << 16u), bitcast<i32>(bits)) >> vec2u(16u)) * (1.0 / 32767.0);
    let z = 1.0 - abs(flat_point.x) - abs(flat_point.y);
    return normalize(vec3f(flat_point + min(z, 0.0) * signs_of(flat_point), z));
}

// Three 8-bit mantissas under the exponent of the largest channel.
fn pack_radiance(rgb: vec3f) -> u32 {
    let light = clamp(rgb, vec3f(0.0), vec3f(1e37));
    // The factor moves a mantissa that would round up to 256 on to the next exponent.
    let exponent = max(bitcast<u32>(max(light.r, max(light.g, light.b)) * 1.002) >> 23u, 8u);
    let mantissas = vec3u(light * bitcast<f32>((261u - exponent) << 23u) + 0.5);
    return mantissas.r | (mantissas.g << 8u) | (mantissas.b << 16u) | (exponent << 24u);
}

fn unpack_radiance(bits: u32) -> vec3f {
    let mantissas = vec3i((vec3u(bits) >> vec3u(0u, 8u, 16u)) & vec3u(255u));
    return vec3f(mantissas) * bitcast<f32>((max(bits >> 24u, 8u) - 7u) << 23u);
}

const OLDEST: u32 = 63u;

// A running mean of light.
struct History {
    light: vec3f,
    // How much it varies, in the same units.
    spread: f32,
    // Up to OLDEST.
    age: u32,
}

// Two words, with one exponent: 12 bits a channel and 14 for the spread. `dither` is from 0 to 1. Changing it every
// frame lets the mean follow changes that are smaller than a step.
fn pack_history(history: History, dither: f32) -> vec2u {
    let values = clamp(vec4f(history.light, history.spread), vec4f(0.0), vec4f(1e37));
    let largest = max(max(values.r, values.g), max(values.b, 0.25 * values.w));
    let exponent = max(bitcast<u32>(largest * 1.0005) >> 23u, 12u);
    let steps = vec4u(vec4i(values * bitcast<f32>((265u - exponent) << 23u) + 0.998 * dither));
    return vec2u(steps.r | (steps.g << 12u) | (exponent << 24u), steps.b | (steps.w << 12u) | (history.age << 26u));
}

fn unpack_history(bits: vec2u) -> History {
    let steps = (bits.xxyy >> vec4u(0u, 12u, 0u, 12u)) & vec4u(0xfffu, 0xfffu, 0xfffu, 0x3fffu);
    let values = vec4f(vec4i(steps)) * bitcast<f32>((max(bits.x >> 24u, 12u) - 11u) << 23u);
    return History(values.rgb, values.w, bits.y >> 26u);
}
