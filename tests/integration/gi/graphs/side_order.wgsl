#import lightlab::frame::frame
#import lightlab::random::{random, seed_random}
#import gi::probes::side_cache::{NO_ENTRY, SidePlan}

var<storage, read> previous_order: array<u32>;
var<storage, read_write> before: array<u32>;
var<storage, read_write> claims: array<u32>;
var<storage, read_write> plans: array<SidePlan>;

// The demand grows with each frame, until the cache cannot meet it.
@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
    seed_random(id.xy, 0u);
    let demand = 0.1 * f32(frame.index + 1u);
    before[id.x] = previous_order[id.x];
    claims[id.x] = u32(random() < demand);
    if id.x < arrayLength(&plans) {
        plans[id.x].evicted.pixel = u32(random() < demand);
        plans[id.x].evicted_entry = select(NO_ENTRY, 5u, random() < 0.1);
        plans[id.x].created_rank = NO_ENTRY;
    }
}
