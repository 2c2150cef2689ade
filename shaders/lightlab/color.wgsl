// Colours have the primaries of sRGB, and are linear unless their name says otherwise.
#import lightlab::random::hash

fn luminance(rgb: vec3f) -> f32 {
    return dot(rgb, vec3f(0.2126, 0.7152, 0.0722));
}

fn max_channel(rgb: vec3f) -> f32 {
    return max(rgb.r, max(rgb.g, rgb.b));
}

fn srgb_from_linear(rgb: vec3f) -> vec3f {
    return select(1.055 * pow(max(rgb, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055, 12.92 * rgb, rgb <= vec3f(0.0031308));
}

fn linear_from_srgb(rgb: vec3f) -> vec3f {
    return select(pow((max(rgb, vec3f(0.0)) + 0.055) / 1.055, vec3f(2.4)), rgb / 12.92, rgb <= vec3f(0.04045));
}

// Blue at 0, through cyan, green and yellow, to red at 1.
fn heat(t: f32) -> vec3f {
    let x = 4.0 * saturate(t);
    return saturate(vec3f(x - 2.0, 2.0 - abs(x - 2.0), 2.0 - x));
}

fn color_of_id(id: u32) -> vec3f {
    return 0.2 + 0.8 * unpack4x8unorm(hash(id)).rgb;
}
