// The denoiser's temporal half (section 2.4.3). Alpha counts the samples, each by the trust it was given.
#import lightlab::frame::frame
#import lightlab::camera::{project, unproject}
#import lightlab::color::luminance
#import lightlab::scene::scene_info
#import gbuffer::read::{Geometry, geometry_at, motion_at, previous_geometry_at}
#import gi::irradiance::trust::{pack_notes, unpack_notes}
#import gi::lights::settled::settled_frames
#import gi::probes::reuse::{cell_size_at, distance_from_plane}

struct Params {
    longest_history: f32,
    shortest_history: f32,
    motion_response: f32,
    history_cosine: f32,
}

var<uniform> params: Params;
var interpolated: texture_storage_2d<rgba32float, read>;
var history: texture_storage_2d<rgba32float, read>;
var previous_notes: texture_storage_2d<r32uint, read>;
var notes: texture_storage_2d<r32uint, write>;
var accumulated: texture_storage_2d<rgba32float, write>;

const TREND_RATE = 0.125;
const LARGEST_SURPRISE = 4.0;
// After a change of light, the history stays this many times shorter than the time since.
const AGE_PER_HISTORY = 4.0;

struct Past {
    light: vec4f,
    // Trend and age: see `pack_notes`.
    noted: vec2f,
    weight: f32,
}

fn add_tap(past: Past, pixel: vec2i, weight: f32, here: Geometry, was_at: vec3f) -> Past {
    let before = previous_geometry_at(pixel);
    if before.depth == 0.0
        || distance_from_plane(before.position, was_at, here.geometric_normal) >= cell_size_at(here.depth)
        || dot(before.geometric_normal, here.geometric_normal) <= params.history_cosine {
        return past;
    }
    let noted = unpack_notes(textureLoad(previous_notes, pixel).r);
    return Past(past.light + weight * textureLoad(history, pixel), past.noted + weight * noted, past.weight + weight);
}

// Zeros for a disocclusion.
fn past_of(pixel: vec2i, here: Geometry) -> Past {
    let motion = motion_at(pixel);
    let uv = project(frame.camera, here.position).xy + motion.offset / vec2f(frame.size);
    let was_at = unproject(frame.previous_camera, uv, here.depth * motion.depth_ratio);
    let source = vec2f(pixel) + motion.offset;

    var past = Past();
    let is_still = all(abs(motion.offset) < vec2f(0.01));
    for (var i = 0; i < select(4, 1, is_still); i++) {
        let tap = select(floor(source), vec2f(pixel), is_still) + vec2f(vec2i(i & 1, i >> 1u));
        let weights = 1.0 - abs(tap - source);
        past = add_tap(past, vec2i(tap), weights.x * weights.y, here, was_at);
    }
    // At an edge, the G-buffer's jitter may have shown this surface one pixel away.
    if past.weight == 0.0 {
        for (var i = 1; i < 9; i += 2) { past = add_tap(past, vec2i(round(source)) + vec2i(i % 3, i / 3) - 1, 1.0, here, was_at); }
    }
    if past.weight == 0.0 { return past; }
    return Past(past.light / past.weight, past.noted / past.weight, 1.0);
}

fn history_limit(trend: f32) -> f32 {
    let change = saturate(abs(trend) / max(1.0 + min(trend, 0.0), 1e-3));
    var limit = mix(params.longest_history, params.shortest_history, change);
    // In a still scene a small trend is noise. While things move, it is more likely their shadow.
    if scene_info.moved != 0u {
        let alarm = change * params.motion_response;
        limit = max(limit / (1.0 + alarm * alarm), params.shortest_history);
    }
    return limit;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    let here = geometry_at(pixel);
    var result = textureLoad(interpolated, pixel);
    var noted = vec2f(0.0);
    if here.depth > 0.0 {
        let past = past_of(pixel, here);
        noted.y = 1.0;
        if past.light.w > 0.0 {
            // The last frame's trend sets the limit: a sample that chose its own weight would bias the mean.
            let trend = past.noted.x;
            let local_limit = history_limit(trend);
            let limit = max(min(local_limit, settled_frames() / AGE_PER_HISTORY), 2.0);
            let trust = result.w;
            let count = min(past.light.w, limit - 1.0) * (1.0 - (1.0 - trust) / limit) + trust;
            let surprise = min(luminance(result.rgb) / max(luminance(past.light.rgb), 1e-30) - 1.0, LARGEST_SURPRISE);
            noted = vec2f(mix(trend, surprise, TREND_RATE * trust), min(past.noted.y + 1.0, local_limit));
            result = vec4f(mix(past.light.rgb, result.rgb, trust / count), count);
        }
    }
    textureStore(accumulated, pixel, result);
    textureStore(notes, pixel, vec4u(pack_notes(noted)));
}
