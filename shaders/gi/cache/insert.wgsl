// Finds or makes tiles in the world cache, and lists those that are used in this frame.
#import gi::cache::key::{CellKey, cache_info, probed_slot}
#import gi::cache::tile::{NO_TILE, TILES_PER_BUCKET}

// `CacheTile`, for threads that race.
struct SharedTile {
    fingerprint: atomic<u32>,
    used: atomic<u32>,
    used_before: u32,
    born: u32,
}

struct TouchedTiles {
    count: atomic<u32>,
    // Rays that found their bucket full.
    overflows: atomic<u32>,
    slots: array<u32>,
}

var<storage, read_write> shared_tiles: array<SharedTile>;
var<storage, read_write> touched: TouchedTiles;

// Resets a tile's decay. False if there is no such tile.
fn touch_tile(slot: u32) -> bool {
    if slot >= arrayLength(&shared_tiles) || atomicLoad(&shared_tiles[slot].fingerprint) == 0u { return false; }
    if atomicLoad(&shared_tiles[slot].used) != cache_info.clock {
        let before = atomicExchange(&shared_tiles[slot].used, cache_info.clock);
        if before != cache_info.clock {
            shared_tiles[slot].used_before = before;
            touched.slots[atomicAdd(&touched.count, 1u)] = slot;
        }
    }
    return true;
}

// Decay leaves gaps, so a free slot does not end the search.
fn find_shared_tile(key: CellKey) -> u32 {
    for (var turn = 0u; turn < TILES_PER_BUCKET; turn++) {
        let slot = probed_slot(key, turn, arrayLength(&shared_tiles));
        if atomicLoad(&shared_tiles[slot].fingerprint) == key.fingerprint { return slot; }
    }
    return NO_TILE;
}

// Threads with one key try the same slots in the same order, and so agree on one.
fn claim_tile(key: CellKey) -> u32 {
    var turn = 0u;
    while turn < TILES_PER_BUCKET {
        let slot = probed_slot(key, turn, arrayLength(&shared_tiles));
        let swap = atomicCompareExchangeWeak(&shared_tiles[slot].fingerprint, 0u, key.fingerprint);
        if swap.exchanged { shared_tiles[slot].born = cache_info.clock; }
        if swap.exchanged || swap.old_value == key.fingerprint { return slot; }
        // A weak exchange may fail on a free slot, which is then tried again.
        turn += u32(swap.old_value != 0u);
    }
    atomicAdd(&touched.overflows, 1u);
    return NO_TILE;
}

// NO_TILE if the bucket is full.
fn insert_tile(key: CellKey) -> u32 {
    var slot = find_shared_tile(key);
    if slot == NO_TILE { slot = claim_tile(key); }
    touch_tile(slot);
    return slot;
}
