// Averages each surface point's samples over time, and tracks how noisy they are.
#import gbuffer::read::{Geometry, geometry_at, is_on_screen, motion_at, pixel_size_at, previous_geometry_at}
#import gi::light_filter::texels::{EXACT, Estimate, NO_SAMPLE, pack_estimate}
#import gi::lights::settled::settled_frames
#import lightlab::color::{luminance, max_channel}
#import lightlab::frame::frame
#import lightlab::packing::{History, pack_history, unpack_history, unpack_radiance}
#import lightlab::random::frame_dither
#import lightlab::scene::scene_info

// A deviation measured from fewer samples than this is not trusted.
const TRUSTED_AGE: f32 = 4.0;
const CONVERGED_AGE: f32 = 16.0;

struct Settings {
    still_frames: f32,
    moving_frames: f32,
    converged_error: f32,
}

var<uniform> settings: Settings;
var samples: texture_storage_2d<rg32uint, read>;
var previous_history: texture_storage_2d<rg32uint, read>;
var history: texture_storage_2d<rg32uint, write>;
var estimates: texture_storage_2d<rgba32uint, write>;

struct Past {
    light: vec3f,
    deviation: f32,
    age: f32,
}

fn past_at(pixel: vec2i) -> Past {
    let kept = unpack_history(textureLoad(previous_history, pixel).xy);
    return Past(kept.light, kept.spread, f32(kept.age));
}

fn is_same_surface(here: Geometry, expected_depth: f32, before: Geometry) -> bool {
    let slope = 1.0 / max(dot(here.geometric_normal, here.to_viewer), 0.05);
    let tolerance = 3.0 * pixel_size_at(here.depth) * slope;
    return before.depth > 0.0 && abs(before.depth - expected_depth) < tolerance
        && dot(before.geometric_normal, here.geometric_normal) > 0.7;
}

fn reproject(pixel: vec2i, here: Geometry) -> Past {
    let motion = motion_at(pixel);
    let is_still = all(abs(motion.offset) < vec2f(0.002));
    let place = vec2f(pixel) + select(motion.offset, vec2f(0.0), is_still);
    var sum = Past(vec3f(0.0), 0.0, 0.0);
    var total = 0.0;
    // Jitter moves a still pixel from one side of an edge to the other, and then a neighbour has its history.
    for (var tap = 0; tap < select(4, 5, is_still); tap++) {
        let corner = vec2i(tap & 1, tap >> 1u);
        let beside = vec2i(i32(tap == 1) - i32(tap == 2), i32(tap == 3) - i32(tap == 4));
        let source = vec2i(floor(place)) + select(corner, beside, is_still);
        let shares = 1.0 - abs(vec2f(source) - place);
        let weight = select(max(shares.x * shares.y, 1e-3), 1.0, is_still);
        let past = past_at(source);
        if is_same_surface(here, here.depth * motion.depth_ratio, previous_geometry_at(source)) && past.age > 0.0 {
            sum.light += weight * past.light;
            sum.deviation += weight * past.deviation;
            sum.age += weight * past.age;
            total += weight;
            if is_still {
                break;
            }
        }
    }
    let scale = 1.0 / max(total, 1e-6);
    return Past(sum.light * scale, sum.deviation * scale, sum.age * scale);
}

// Pulls history that the samples around contradict towards them, and shortens it.
fn rectify(pixel: vec2i, past: Past) -> Past {
    var low = vec3f(1e37);
    var high = vec3f(0.0);
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 9; tap++) {
        let other = pixel + vec2i(tap % 3, tap / 3) - 1;
        let texel = textureLoad(samples, other);
        if is_on_screen(other) && texel.y != NO_SAMPLE {
            let light = unpack_radiance(texel.x);
            low = min(low, light);
            high = max(high, light);
            sum += vec4f(light, 1.0);
        }
    }
    if sum.w == 0.0 {
        return past;
    }
    // Rare bright samples are often missing from so few, so the deviation seen over time widens the limits.
    let margin = 0.25 * (high - low) + 1.5 * past.deviation * inverseSqrt(sum.w);
    let light = clamp(past.light, sum.rgb / sum.w - margin, sum.rgb / sum.w + margin);
    let change = max_channel(abs(light - past.light)) / max(max_channel(max(light, past.light)), 1e-30);
    return Past(light, past.deviation, mix(past.age, min(past.age, 1.0), saturate(4.0 * change)));
}

// How many frames the light at this pixel stays the same for.
fn lifetime(here: Geometry) -> f32 {
    if scene_info.moved != 0u {
        return settings.moving_frames;
    }
#ifdef GLOSSY
    // A reflection slides over the surface once the view has turned by a part of the lobe's width.
    let turn = distance(frame.camera.position, frame.previous_camera.position) / here.depth;
    let lobe = 0.5 * here.roughness * here.roughness + pixel_size_at(here.depth) / here.depth;
    return clamp(lobe / max(turn, 1e-9), 2.0, settings.still_frames);
#else
    // Each resampling blurs the history a little.
    let camera_is_still = all(frame.camera.position == frame.previous_camera.position)
        && all(frame.camera.forward == frame.previous_camera.forward);
    return select(2.0 * settings.moving_frames, settings.still_frames, camera_is_still);
#endif
}

// The root of a weighted sum of squares, which would overflow in very bright light if taken directly.
fn blend_deviations(a: f32, b: f32, share: f32) -> f32 {
    let larger = max(max(a, b), 1e-30);
    let scaled = vec2f(a, b) / larger;
    return larger * sqrt(mix(scaled.x * scaled.x, scaled.y * scaled.y, share));
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = vec2i(id.xy);
    if !is_on_screen(pixel) {
        return;
    }
    let here = geometry_at(pixel);
    let texel = textureLoad(samples, pixel);
    let light = unpack_radiance(texel.x);
    var past = Past(light, 0.0, f32(texel.y == EXACT));
    var error = -1.0;
    if here.depth > 0.0 && texel.y != EXACT {
        past = reproject(pixel, here);
        if scene_info.moved != 0u {
            past = rectify(pixel, past);
        }
        if texel.y != NO_SAMPLE {
            past.age = min(round(past.age) + 1.0, floor(min(lifetime(here), 2.0 + 0.5 * settled_frames())));
            let surprise = abs(luminance(light - past.light)) * f32(past.age > 1.0);
            past.deviation = blend_deviations(past.deviation, surprise, 1.0 / past.age);
            past.light = mix(past.light, light, 1.0 / past.age);
        }
        let guess = 2.0 * luminance(past.light) * saturate(1.0 - past.age / TRUSTED_AGE);
        error = select(1e30, max(past.deviation, guess) * inverseSqrt(max(past.age, 1.0)), past.age > 0.0);
        if past.age >= CONVERGED_AGE && error <= settings.converged_error * luminance(past.light) {
            error = -1.0;
        }
    }
    let kept = pack_history(History(past.light, past.deviation, u32(past.age + 0.5)), frame_dither());
    textureStore(history, pixel, vec4u(kept, 0u, 0u));
    textureStore(estimates, pixel, pack_estimate(Estimate(past.light, error, here.depth, here.normal, here.roughness)));
}
