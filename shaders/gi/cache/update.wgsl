// Moves this frame's sums into the running means, and builds the mips (section 2.2.3).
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

// The mean of a cell's samples in this frame. It leaves the sums as zeros.
fn take_mean(cell: u32, count: u32) -> vec3f {
    let whole = vec3u(atomicLoad(&sums[cell].red), atomicLoad(&sums[cell].green), atomicLoad(&sums[cell].blue));
    let mean = vec3f(whole) / (fixed_point_peak(count) * f32(count)) * bitcast<f32>(atomicLoad(&sums[cell].peak));
    atomicStore(&sums[cell].count, 0u);
    atomicStore(&sums[cell].peak, 0u);
    atomicStore(&sums[cell].red, 0u);
    atomicStore(&sums[cell].green, 0u);
    atomicStore(&sums[cell].blue, 0u);
    return mean;
}

fn update_cell(slot: u32, place: u32, kept: f32) -> CacheValue {
    let index = slot * TILE_VALUES + place;
    let count = atomicLoad(&sums[slot * TILE_CELLS + place].count);
    let before = values[index].weight;
    if count == 0u && before == 0.0 { return CacheValue(); }
    var value = CacheValue(values[index].light, max(before * kept + f32(count), LEAST_WEIGHT));
    if count != 0u {
        value.light = mix(value.light, take_mean(slot * TILE_CELLS + place, count), f32(count) / value.weight);
        values[index].light = value.light;
    }
    values[index].weight = value.weight;
    return value;
}

fn as_sum(value: CacheValue) -> vec4f {
    return vec4f(value.light, 1.0) * value.weight;
}

fn store_mip(index: u32, sum: vec4f) {
    if sum.w > 0.0 { values[index] = CacheValue(sum.rgb / sum.w, sum.w); }
}

// 16 threads for each used tile: 2x2 cells each, and the mip above them.
@compute @workgroup_size(64)
fn cells(@builtin(global_invocation_id) id: vec3u) {
    if id.x / 16u >= touched.count { return; }
    let slot = touched.slots[id.x / 16u];
    let block = id.x % 16u;
    let kept = kept_share(tiles[slot]);
    var sum = vec4f(0.0);
    for (var place = block * 4u; place < block * 4u + 4u; place++) { sum += as_sum(update_cell(slot, place, kept)); }
    store_mip(slot * TILE_VALUES + TILE_CELLS + block, sum);
}

// One thread for each used tile: its two coarsest mips.
@compute @workgroup_size(64)
fn mips(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= touched.count { return; }
    let blocks = touched.slots[id.x] * TILE_VALUES + TILE_CELLS;
    var whole = vec4f(0.0);
    for (var quarter = 0u; quarter < 4u; quarter++) {
        var sum = vec4f(0.0);
        for (var block = 0u; block < 4u; block++) { sum += as_sum(values[blocks + quarter * 4u + block]); }
        store_mip(blocks + 16u + quarter, sum);
        whole += sum;
    }
    store_mip(blocks + 20u, whole);
}
