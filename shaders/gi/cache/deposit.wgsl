// Adds samples to their cells. There are no float atomics, so `measure` first finds a scale for each cell.
#import lightlab::color::max_channel
#import gi::cache::tile::{CacheSample, CellSums, NO_CELL, fixed_point_peak}

var<storage, read> samples: array<CacheSample>;
var<storage, read_write> sums: array<CellSums>;

// One infinity or NaN would spread through the whole cache, and stay.
fn is_usable(item: CacheSample) -> bool {
    return item.cell != NO_CELL && all((bitcast<vec3u>(item.light) & vec3u(0x7fffffffu)) < vec3u(0x7f000000u));
}

@compute @workgroup_size(64)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&samples) { return; }
    let item = samples[id.x];
    if !is_usable(item) { return; }
    atomicAdd(&sums[item.cell].count, 1u);
    let peak = max_channel(item.light);
    // Positive floats are ordered as their bits are.
    if peak > 1e-30 { atomicMax(&sums[item.cell].peak, bitcast<u32>(peak)); }
}

@compute @workgroup_size(64)
fn add(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&samples) { return; }
    let item = samples[id.x];
    if !is_usable(item) || max_channel(item.light) <= 1e-30 { return; }
    let share = max(item.light, vec3f(0.0)) / bitcast<f32>(atomicLoad(&sums[item.cell].peak));
    let whole = vec3u(share * fixed_point_peak(atomicLoad(&sums[item.cell].count)) + 0.5);
    atomicAdd(&sums[item.cell].red, whole.r);
    atomicAdd(&sums[item.cell].green, whole.g);
    atomicAdd(&sums[item.cell].blue, whole.b);
}
