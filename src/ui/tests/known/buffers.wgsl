#import lightlab::frame::frame

struct Inner { place: vec2f }
struct Item { triple: u32, rare: u32, inner: Inner }
struct Tally { threads: atomic<u32> }
struct Picked { index: i32 }

var<storage, read_write> items: array<Item>;
var<storage, read_write> tally: Tally;
var<storage, read_write> picked: Picked;

@compute @workgroup_size(64)
fn list(@builtin(global_invocation_id) id: vec3u) {
    items[id.x] = Item(3u * id.x, u32(id.x == 123456u), Inner(vec2f(f32(id.x) + 0.5, -1.0)));
}

@compute @workgroup_size(1)
fn count() {
    atomicAdd(&tally.threads, 1u);
}

@compute @workgroup_size(1)
fn point() {
    picked.index = frame.cursor.x + 100 * frame.cursor.y;
}
