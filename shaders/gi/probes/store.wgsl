// Copies the new probes' radiance into the atlas.
#import gi::probes::probe::{PROBE_CELLS, ProbeCell, Spawn, tile_index, tile_of}

var<storage, read> spawns: array<Spawn>;
var<storage, read> fresh: array<ProbeCell>;
var<storage, read_write> cells: array<ProbeCell>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) cell: u32) {
    if group.x >= arrayLength(&spawns) || spawns[group.x].pixel == 0u { return; }
    cells[tile_index(tile_of(spawns[group.x].pixel)) * PROBE_CELLS + cell] = fresh[group.x * PROBE_CELLS + cell];
}
