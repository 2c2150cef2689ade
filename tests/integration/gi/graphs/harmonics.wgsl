#import lightlab::packing::{pack_direction, pack_radiance}
#import lightlab::sampling::basis_around
#import gi::irradiance::harmonics::{cone_lobe, harmonics_at, radiance_in_lobe}
#import gi::probes::octahedral::direction_in_cell
#import gi::probes::probe::{ProbeCell, Spawn, pack_pixel}

// Irradiance / pi along the normal, 30 degrees off it, and the mean radiance in a cone of 45 degrees.
struct Answer {
    facing: vec3f,
    tilted: vec3f,
    cone: vec3f,
}

var<storage, read_write> spawns: array<Spawn>;
var<storage, read_write> fresh: array<ProbeCell>;
var<storage, read_write> answers: array<Answer>;

const NORMAL = vec3f(0.48, -0.6, 0.64);

// `d` is in the probe's frame.
fn radiance_of(probe: u32, d: vec3f) -> vec3f {
    switch probe {
        case 0u: { return vec3f(1.0, 2.0, 3.0); }
        case 1u: { return vec3f(1.0 + 0.8 * d.x); }
        case 2u: { return vec3f(1e9 * d.z); }
        default: { return vec3f(1e-9 * f32(d.z < 0.4375)); }
    }
}

@compute @workgroup_size(64)
fn fill(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) cell: u32) {
    var sum = vec3f(0.0);
    for (var i = 0; i < 64; i++) {
        sum += radiance_of(group.x, direction_in_cell(cell, (vec2f(vec2i(i % 8, i / 8)) + 0.5) / 8.0));
    }
    fresh[group.x * 64u + cell] = ProbeCell(pack_radiance(sum / 64.0), 1.0);
    if cell == 0u { spawns[group.x] = Spawn(vec3f(0.0), pack_direction(NORMAL), pack_pixel(vec2i(i32(group.x) * 8, 0)), 1u); }
}

@compute @workgroup_size(4)
fn evaluate(@builtin(global_invocation_id) id: vec3u) {
    let tile = vec2i(i32(id.x), 0);
    answers[id.x] = Answer(
        radiance_in_lobe(harmonics_at(tile), NORMAL, cone_lobe(NORMAL, 1.0, 0.0)),
        radiance_in_lobe(harmonics_at(tile), NORMAL, cone_lobe(basis_around(NORMAL) * vec3f(0.5, 0.0, sqrt(0.75)), 1.0, 0.0)),
        radiance_in_lobe(harmonics_at(tile), NORMAL, cone_lobe(NORMAL, 0.5, 0.01)),
    );
}
