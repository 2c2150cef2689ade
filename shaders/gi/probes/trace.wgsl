// Traces the probes' rays: 64 threads for each spawn.
#import lightlab::packing::unpack_direction
#import lightlab::random::{random_pair, seed_random}
#import lightlab::sampling::basis_around
#import gi::cache::vertex::{Vertex, trace_vertex}
#import gi::probes::octahedral::direction_in_cell
#import gi::probes::probe::{PROBE_CELLS, Spawn}

struct Counts { rays: atomic<u32> }

var<storage, read> spawns: array<Spawn>;
var<storage, read> ray_cells: array<u32>;
var<storage, read_write> vertices: array<Vertex>;
var<storage, read_write> counts: Counts;

// The R2 sequence, which spreads the rays of one cell over it.
const SPREAD = vec2f(0.7548777, 0.5698403);

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) ray: u32) {
    if group.x >= arrayLength(&spawns) { return; }
    let index = group.x * PROBE_CELLS + ray;
    let spawn = spawns[group.x];
    if spawn.pixel == 0u {
        vertices[index] = Vertex();
        return;
    }
    let cell = ray_cells[index];
    seed_random(vec2u(group.x, cell), 103u);
    let local = direction_in_cell(cell, fract(random_pair() + SPREAD * f32(ray)));
    vertices[index] = trace_vertex(spawn.position, basis_around(unpack_direction(spawn.normal)) * local, true);
    if ray == 0u { atomicAdd(&counts.rays, PROBE_CELLS); }
}
