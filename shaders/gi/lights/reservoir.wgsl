// Reservoirs of light samples at secondary vertices (section 2.3.1).
#import lightlab::color::luminance
#import lightlab::lights::{LightSample, sample_light}
#import lightlab::random::{hash, hash_combine, random, unit_float}
#import gi::lights::split::direct_share

struct ReservoirSettings { bounces_see_lights: u32 }

var<uniform> reservoir_settings: ReservoirSettings;

struct Reservoir {
    light: u32,
    // Picks the point on the light.
    seed: u32,
    // What the sample's light is multiplied by; 0 if there is no sample.
    weight: f32,
    // The candidates that it was chosen from.
    count: f32,
}

// A reservoir in the hash table, where the next frame finds it.
struct StoredReservoir {
    position: vec3f,
    normal: u32,
    reservoir: Reservoir,
    // By the world cache's clock.
    time: u32,
}

const RESERVOIRS_PER_CELL: u32 = 4u;

// A reservoir that is being filled.
struct Stream {
    chosen: Reservoir,
    brightness: f32,
    total: f32,
}

// The sample, with `irradiance` turned to the surface and cut to the share that bounce rays do not count.
fn light_on_surface(light: u32, seed: u32, position: vec3f, normal: vec3f) -> LightSample {
    var incoming = sample_light(light, position, vec2f(unit_float(seed), unit_float(hash(seed))));
    var share = max(dot(normal, incoming.direction), 0.0);
    if reservoir_settings.bounces_see_lights != 0u { share *= direct_share(incoming); }
    incoming.irradiance *= share;
    return incoming;
}

// The target of resampling: the light that would arrive if nothing were in the way.
fn brightness_of(candidate: Reservoir, position: vec3f, normal: vec3f) -> f32 {
    if candidate.weight <= 0.0 { return 0.0; }
    return luminance(light_on_surface(candidate.light, candidate.seed, position, normal).irradiance);
}

// Weighted reservoir sampling.
fn offer(stream: Stream, candidate: Reservoir, brightness: f32) -> Stream {
    var next = stream;
    next.chosen.count += candidate.count;
    let weight = brightness * candidate.weight * candidate.count;
    next.total += weight;
    if random() * next.total < weight {
        next.chosen.light = candidate.light;
        next.chosen.seed = candidate.seed;
        next.brightness = brightness;
    }
    return next;
}

fn finish(stream: Stream) -> Reservoir {
    var reservoir = stream.chosen;
    if stream.brightness > 0.0 { reservoir.weight = stream.total / (stream.brightness * reservoir.count); }
    return reservoir;
}

// The first of the slots for the cell of width 2^level around `position`, among `slots` in all.
fn reservoir_bucket(position: vec3f, level: i32, slots: u32) -> u32 {
    let cell = bitcast<vec3u>(vec3i(floor(position * exp2(f32(-level)))));
    let address = hash_combine(hash_combine(hash_combine(hash(u32(level + 256)), cell.x), cell.y), cell.z);
    return address % (slots / RESERVOIRS_PER_CELL) * RESERVOIRS_PER_CELL;
}
