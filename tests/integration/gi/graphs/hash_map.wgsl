#import lightlab::frame::frame
#import gi::cache::insert::insert_tile
#import gi::cache::key::cell_key
#import gi::cache::tile::{CacheInfo, CacheValue, NO_TILE, TILE_VALUES, pack_value, unpack_value}

struct Visit {
    // -1 if the bucket was full, and -2 if the key was not used in this frame.
    slot: i32,
    // How often the tile has been visited.
    visits: f32,
}

var<storage, read_write> info: CacheInfo;
var<storage, read_write> values: array<vec2u>;
// By frame, then by thread of the eight that share a key, then by key.
var<storage, read_write> log: array<Visit>;

@compute @workgroup_size(1)
fn begin() {
    info.clock = frame.index + 1u;
    info.surface_cells = 1u;
}

// Keys 0 to 15 fill the bucket, 16 comes too late, the odd ones lapse, and 17 to 24 come in frame 6.
fn is_used(key: u32) -> bool {
    if key < 16u { return frame.index == 0u || key % 2u == 0u; }
    if key == 16u { return frame.index == 1u; }
    return key <= 24u && frame.index >= 6u;
}

@compute @workgroup_size(32)
fn insert(@builtin(global_invocation_id) id: vec3u) {
    let key = id.x % 32u;
    var visit = Visit(-2, 0.0);
    if is_used(key) {
        // The eight threads land in different cells of one tile.
        let position = vec3f(f32(key) * 8.0 - 99.5, 0.5, f32(id.x / 32u) + 0.5);
        let slot = insert_tile(cell_key(position, vec3f(0.0, 1.0, 0.0), vec3f(0.0, -1.0, 0.0), 10.0, 0));
        visit.slot = bitcast<i32>(slot);
        if slot != NO_TILE {
            let index = slot * TILE_VALUES + id.x / 32u;
            visit.visits = unpack_value(values[index]).weight + 1.0;
            values[index] = pack_value(CacheValue(vec3f(0.0), visit.visits));
        }
    }
    log[frame.index * 256u + id.x] = visit;
}
