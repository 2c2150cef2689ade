// Frees the tiles that no ray has used for a while (section 2.2.1).
#import gi::cache::key::cache_info
#import gi::cache::tile::{CacheTile, CacheValue, TILE_VALUES}

struct Params { tile_lifetime: u32 }

struct Counts { live: atomic<u32> }

var<uniform> params: Params;
var<storage, read_write> tiles: array<CacheTile>;
var<storage, read_write> direct: array<CacheValue>;
var<storage, read_write> bounced: array<CacheValue>;
var<storage, read_write> counts: Counts;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&tiles) || tiles[id.x].fingerprint == 0u { return; }
    if cache_info.clock - tiles[id.x].used <= params.tile_lifetime {
        atomicAdd(&counts.live, 1u);
        return;
    }
    tiles[id.x] = CacheTile();
    for (var index = id.x * TILE_VALUES; index < (id.x + 1u) * TILE_VALUES; index++) {
        direct[index] = CacheValue();
        if cache_info.multi_bounce != 0u { bounced[index] = CacheValue(); }
    }
}
