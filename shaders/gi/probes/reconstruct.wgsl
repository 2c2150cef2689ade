// Estimates what a new probe will see, from the probes and cached probes of 3x3 tiles (section 2.1.3).
// Each cell gathers, where the paper scatters: that needs no atomics and leaves no holes.
#import lightlab::packing::{pack_radiance, unpack_direction, unpack_radiance}
#import lightlab::random::{random_pair, seed_random}
#import lightlab::sampling::basis_around
#import gi::lights::settled::settled_frames
#import gi::probes::atlas::{probe_at, probe_cells}
#import gi::probes::octahedral::{cell_of_direction, direction_in_cell}
#import gi::probes::probe::{PROBE_CELLS, Probe, ProbeCell, Spawn, is_inside, tile_counts, tile_index, tile_of}
#import gi::probes::rate::near_reach
#import gi::probes::reuse::{cell_size_at, is_reusable, view_depth}
#import gi::probes::side_cache::{NO_ENTRY, SIDE_LIST_LENGTH, entry_age, listed_entry, side_cells, side_probes}

struct Params {
    parallax: u32,
    history_falloff: f32,
}

var<uniform> params: Params;
var<storage, read> spawns: array<Spawn>;
var<storage, read_write> history: array<ProbeCell>;

// The cosine of about one cell's width.
const WITHIN_A_CELL: f32 = 0.95;

struct Source {
    probe: Probe,
    index: u32,
    cached: bool,
}

// Weighted sums. Reaches are averaged by their inverses, as parallax goes.
struct Gathered {
    radiance: vec3f,
    nearness: f32,
    weight: f32,
}

fn gather(sum: Gathered, found: ProbeCell, weight: f32) -> Gathered {
    return Gathered(sum.radiance + weight * unpack_radiance(found.radiance), sum.nearness + weight / found.reach, sum.weight + weight);
}

fn look(source: Source, local: vec3f) -> ProbeCell {
    if local.z <= 0.0 { return ProbeCell(); }
    let index = source.index * PROBE_CELLS + cell_of_direction(local);
#ifdef SIDE_CACHE
    if source.cached { return side_cells[index]; }
#endif
    return probe_cells[index];
}

// What `source` knows of the light that reaches `position` from `direction`.
fn borrow(source: Source, position: vec3f, direction: vec3f) -> ProbeCell {
    let basis = basis_around(unpack_direction(source.probe.normal));
    let parallel = look(source, direction * basis);
    if params.parallax == 0u || parallel.reach == 0.0 { return parallel; }

    // The parallel ray tells how far away the surface is, and so where the source must look to see our hit.
    let offset = position - source.probe.position;
    let reach = parallel.reach - dot(offset, direction);
    if reach <= 0.0 { return ProbeCell(); }
    let towards = normalize(offset + direction * reach);
    let seen = look(source, towards * basis);
    let hit = towards * seen.reach - offset;
    if seen.reach == 0.0 || dot(hit, direction) <= WITHIN_A_CELL * length(hit) { return ProbeCell(); }
    return ProbeCell(seen.radiance, length(hit));
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) cell: u32) {
    if group.x >= arrayLength(&spawns) || spawns[group.x].pixel == 0u { return; }
    let spawn = spawns[group.x];
    let normal = unpack_direction(spawn.normal);
    let cell_size = cell_size_at(view_depth(spawn.position));
    seed_random(vec2u(group.x, cell), 101u);
    let direction = basis_around(normal) * direction_in_cell(cell, random_pair());

    let near = near_reach(cell_size);
    var sum = Gathered();
    for (var i = 0; i < 9; i++) {
        let tile = tile_of(spawn.pixel) + vec2i(i % 3, i / 3) - 1;
        if !is_inside(tile, tile_counts()) { continue; }
        var source = Source(probe_at(tile), tile_index(tile), false);
        for (var slot = 0u; slot <= SIDE_LIST_LENGTH; slot++) {
            if is_reusable(source.probe, spawn.position, normal, cell_size) {
                let found = borrow(source, spawn.position, direction);
                let apart = params.history_falloff * distance(source.probe.position, spawn.position) / cell_size;
                let weight = 1.0 / (1.0 + apart * apart);
                if found.reach > near { sum = gather(sum, found, weight); }
            }
#ifdef SIDE_CACHE
            if slot == SIDE_LIST_LENGTH { break; }
            let entry = listed_entry(tile_index(tile), slot);
            // The list is newest first, and what was stored before the light changed is of no use.
            if entry == NO_ENTRY || f32(entry_age(side_probes[entry])) > settled_frames() { break; }
            source = Source(side_probes[entry], entry, true);
#else
            break;
#endif
        }
    }
    var result = ProbeCell();
    if sum.weight > 0.0 { result = ProbeCell(pack_radiance(sum.radiance / sum.weight), sum.weight / sum.nearness); }
    history[group.x * PROBE_CELLS + cell] = result;
}
