// Moves this frame's sums into the running means, and builds the mips (section 2.2.3). A workgroup for each used tile.
#import gi::cache::key::cache_info
#import gi::cache::tile::{CacheTile, CacheValue, CellSums, TILE_CELLS, TILE_VALUES, fixed_point_peak}
#import gi::lights::settled::settled_frames

struct Params {
    cache_history: f32,
    change_detection: u32,
}

struct TouchedTiles {
    count: u32,
    overflows: u32,
    slots: array<u32>,
}

var<uniform> params: Params;
var<storage, read> touched: TouchedTiles;
var<storage, read> tiles: array<CacheTile>;
var<storage, read_write> sums: array<CellSums>;
var<storage, read_write> values: array<CacheValue>;

// Light times weight, and weight.
var<workgroup> weighted: array<vec4f, 64>;

// Each bounce lags by one history, so after a change the history stays this many times shorter than the time since.
const AGE_PER_HISTORY: f32 = 12.0;
// An old value is still better than none.
const LEAST_WEIGHT: f32 = 1e-4;

fn kept_share(tile: CacheTile) -> f32 {
    var history = params.cache_history;
    if params.change_detection != 0u {
        history = min(history, min(settled_frames(), f32(cache_info.clock - tile.born)) / AGE_PER_HISTORY);
    }
    return pow(1.0 - 1.0 / max(history, 1.25), f32(min(cache_info.clock - tile.used_before, 256u)));
}

fn updated_value(slot: u32, lane: u32) -> CacheValue {
    var value = values[slot * TILE_VALUES + lane];
    if value.weight > 0.0 { value.weight = max(value.weight * kept_share(tiles[slot]), LEAST_WEIGHT); }
    let cell = slot * TILE_CELLS + lane;
    let count = atomicLoad(&sums[cell].count);
    if count == 0u { return value; }

    let whole = vec3u(atomicLoad(&sums[cell].red), atomicLoad(&sums[cell].green), atomicLoad(&sums[cell].blue));
    let mean = vec3f(whole) / (fixed_point_peak(count) * f32(count)) * bitcast<f32>(atomicLoad(&sums[cell].peak));
    atomicStore(&sums[cell].count, 0u);
    atomicStore(&sums[cell].peak, 0u);
    atomicStore(&sums[cell].red, 0u);
    atomicStore(&sums[cell].green, 0u);
    atomicStore(&sums[cell].blue, 0u);
    let weight = value.weight + f32(count);
    return CacheValue(mix(value.light, mean, f32(count) / weight), weight);
}

fn store_mip(index: u32, sum: vec4f) {
    values[index] = CacheValue(sum.rgb / max(sum.w, LEAST_WEIGHT), sum.w);
}

fn sum_of_four(first: u32) -> vec4f {
    return weighted[first] + weighted[first + 1u] + weighted[first + 2u] + weighted[first + 3u];
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let has_tile = group.x < touched.count;
    var slot = 0u;
    if has_tile {
        slot = touched.slots[group.x];
        let value = updated_value(slot, lane);
        if value.weight > 0.0 { values[slot * TILE_VALUES + lane] = value; }
        weighted[lane] = vec4f(value.light, 1.0) * value.weight;
    }
    workgroupBarrier();
    if !has_tile || lane >= 5u { return; }

    // Four threads take a quarter of the tile each, and the fifth takes the whole.
    let mips = slot * TILE_VALUES + TILE_CELLS;
    let is_whole = lane == 4u;
    var total = vec4f(0.0);
    for (var i = 0u; i < select(4u, 16u, is_whole); i++) {
        let block = lane % 4u * 4u + i;
        let sum = sum_of_four(block * 4u);
        if !is_whole { store_mip(mips + block, sum); }
        total += sum;
    }
    store_mip(mips + 16u + lane, total);
}
