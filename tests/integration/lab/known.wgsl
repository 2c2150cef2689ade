#import lightlab::frame::frame
#import lightlab::random::{seed_random, random, hash}

struct Settings { tint: vec3f, level: f32, lag: f32, noise: f32, blink: f32, follow: f32, work: u32 }
struct Totals { pixels: atomic<u32>, idle: atomic<u32> }

var<uniform> settings: Settings;
var noise_before: texture_2d<f32>;
var noise_sum: texture_storage_2d<r32float, write>;
var picture: texture_storage_2d<rgba32float, write>;
var<storage, read_write> totals: Totals;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    atomicAdd(&totals.pixels, 1u);
    var idle = id.x;
    for (var round = 0u; round < settings.work; round++) { idle = hash(idle); }
    atomicAdd(&totals.idle, idle);

    seed_random(id.xy, 0u);
    let sum = textureLoad(noise_before, id.xy, 0).x + (random() - 0.5) * sqrt(12.0) * settings.noise;
    textureStore(noise_sum, id.xy, vec4f(sum));
    var lag = 1.0;
    for (var step = 0u; step <= frame.index; step++) { lag *= settings.lag; }
    let extras = settings.blink * f32(frame.index % 2u) + settings.follow * frame.camera.position.x;
    let value = settings.level * (1.0 - lag) + sum / f32(frame.index + 1u) + extras;
    textureStore(picture, id.xy, vec4f(value * settings.tint, 1.0));
}
