// The persistent side cache (section 2.1.8): probes that were evicted from the screen, kept for later.
#import lightlab::frame::frame
#import gi::probes::probe::{Probe, ProbeCell}

// The most entries that are listed for one tile.
const SIDE_LIST_LENGTH: u32 = 4u;
const SIDE_ENTRY_BITS: u32 = 22u;
const NO_ENTRY: u32 = 0xffffffffu;

// Here a probe's `pixel` is 1 + the frame in which it was stored; 0 is an entry that was never used.
var<storage, read> side_probes: array<Probe>;
var<storage, read> side_cells: array<ProbeCell>;
// For each tile, the newest entries that fall into it: recency above 1 + the entry's index.
var<storage, read> side_lists: array<u32>;

// What a spawn will write to the cache. Each is NO_ENTRY if it does not apply.
struct SidePlan {
    // The probe that it evicts from its tile.
    evicted: Probe,
    // The entry that matches the evicted probe.
    evicted_entry: u32,
    // If none matches: the rank, in the new order, of the entry made for it.
    created_rank: u32,
    // The entry that matches the spawn itself.
    own_entry: u32,
}

fn listed_entry(tile: u32, slot: u32) -> u32 {
    return (side_lists[tile * SIDE_LIST_LENGTH + slot] & ((1u << SIDE_ENTRY_BITS) - 1u)) - 1u;
}

fn entry_age(entry: Probe) -> u32 {
    return frame.index + 1u - entry.pixel;
}

// Of the spawns that want to write an entry, the one with the highest ticket does.
fn claim_ticket(spawn: u32, for_evicted: bool) -> u32 {
    return spawn * 2u + u32(for_evicted) + 1u;
}
