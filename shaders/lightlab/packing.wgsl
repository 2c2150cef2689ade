// Directions and light in one word each.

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
