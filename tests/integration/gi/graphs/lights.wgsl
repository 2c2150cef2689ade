#import lightlab::frame::frame
#import lightlab::packing::pack_direction
#import gi::cache::tile::CacheInfo
#import gi::cache::vertex::Vertex
#import gi::probes::probe::Spawn

var<storage, read_write> spawns: array<Spawn>;
var<storage, read_write> vertices: array<Vertex>;
var<storage, read_write> cells: array<u32>;
var<storage, read_write> info: CacheInfo;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    // White, and facing up.
    vertices[id.x] = Vertex(vec3f(0.7, 0.5, -1.3), pack_direction(vec3f(0.0, 1.0, 0.0)), 0u, 1.0, 0x7fffffffu, 0u);
    cells[id.x] = 0u;
    if id.x == 0u {
        spawns[0] = Spawn(vec3f(-4.0, 0.0, -4.0), 0u, 1u, 1u);
        spawns[1] = Spawn(vec3f(4.0, 3.0, 4.0), 0u, 1u, 1u);
        info.clock = frame.index + 1u;
        info.smallest = 1.0;
        info.largest = 1.0;
        info.surface_cells = 1u;
    }
}
