// Detects changes of light without mistaking noise for them. A sentinel repeats one shadow ray, from the same
// point with the same random numbers, so in a still scene its answer never changes at all.
#import lightlab::frame::frame
#import lightlab::color::luminance
#import lightlab::lights::{light_count, pick_light, sample_light}
#import lightlab::packing::{pack_direction, unpack_direction}
#import lightlab::random::{random, random_pair, random_u32, seed_random}
#import lightlab::trace::is_occluded
#import gbuffer::read::{geometry_at, ray_origin}
#import gi::cache::vertex::{Vertex, reflects_light}
#import gi::lights::settled::{Settled, light_settled}

struct Params {
    change_detection: u32,
    change_tolerance: f32,
}

struct Sentinel {
    position: vec3f,
    normal: u32,
    u: vec2f,
    // 1 + the light's index; 0 if the sentinel is not posted.
    light: u32,
    // What it saw when it was posted.
    brightness: f32,
}

struct Tally {
    // Sentinels that saw light, then or now.
    lit: atomic<u32>,
    // The sum of their relative changes, in thousandths.
    change: atomic<u32>,
}

var<uniform> params: Params;
// The last frame's.
var<storage, read> vertices: array<Vertex>;
var<storage, read_write> sentinels: array<Sentinel>;
var<storage, read_write> tally: Tally;
var<storage, read_write> settled: Settled;

// Sentinels are posted anew in turn, to follow the camera.
const TOUR_OF_DUTY = 64u;
const LONG_AGO = 1e6;

fn brightness_at(sentinel: Sentinel) -> f32 {
    let incoming = sample_light(sentinel.light - 1u, sentinel.position, sentinel.u);
    let brightness = luminance(incoming.irradiance) * dot(unpack_direction(sentinel.normal), incoming.direction);
    if brightness <= 0.0 || is_occluded(sentinel.position, incoming.direction, incoming.distance) { return 0.0; }
    return brightness;
}

// Half stand where rays ended, and half on the screen.
fn post() -> Sentinel {
    let light = pick_light(random()).index + 1u;
    let vertex = vertices[random_u32() % arrayLength(&vertices)];
    if reflects_light(vertex) && random() < 0.5 { return Sentinel(vertex.position, vertex.normal, random_pair(), light, 0.0); }
    let seen = geometry_at(vec2i(random_pair() * vec2f(frame.size)));
    return Sentinel(ray_origin(seen), pack_direction(seen.geometric_normal), random_pair(), select(0u, light, seen.depth > 0.0), 0.0);
}

@compute @workgroup_size(64)
fn watch(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&sentinels) || light_count() == 0u { return; }
    var sentinel = sentinels[id.x];
    let relieved = sentinel.light - 1u >= light_count() || light_settled.tripped != 0u || (id.x + frame.index) % TOUR_OF_DUTY == 0u;
    if relieved {
        seed_random(vec2u(id.x, 0u), 106u);
        sentinel = post();
    }
    var now = 0.0;
    if sentinel.light != 0u { now = brightness_at(sentinel); }
    if relieved {
        sentinel.brightness = now;
        sentinels[id.x] = sentinel;
    } else if max(now, sentinel.brightness) > 0.0 {
        atomicAdd(&tally.lit, 1u);
        atomicAdd(&tally.change, u32(1000.0 * abs(now - sentinel.brightness) / max(now, sentinel.brightness)));
    }
}

@compute @workgroup_size(1)
fn judge() {
    if params.change_detection == 0u {
        settled = Settled(LONG_AGO, 0.0, 0u);
        return;
    }
    // A handful of lit sentinels is not to be trusted.
    let change = f32(atomicLoad(&tally.change)) / (1000.0 * (f32(atomicLoad(&tally.lit)) + 4.0));
    var frames = min(settled.frames + 1.0, LONG_AGO);
    let tripped = change > params.change_tolerance;
    if tripped { frames = min(frames, f32(2u * TOUR_OF_DUTY)) * pow(1.0 - change, 6.0); }
    settled = Settled(frames, change, u32(tripped));
}
