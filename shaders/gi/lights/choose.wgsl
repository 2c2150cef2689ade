// Resampled importance sampling: picks one light sample for each vertex, out of a few from the light grid.
#import lightlab::lights::light_count
#import lightlab::packing::unpack_direction
#import lightlab::random::{random, random_u32, seed_random}
#import gi::cache::vertex::{Vertex, reflects_light}
#import gi::lights::grid::pick_grid_light
#import gi::lights::reservoir::{Reservoir, Stream, finish, offer}

struct Params { candidates: u32 }

var<uniform> params: Params;
var<storage, read> vertices: array<Vertex>;
var<storage, read> fed_back: array<u32>;
var<storage, read_write> reservoirs: array<Reservoir>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&vertices) { return; }
    let vertex = vertices[id.x];
    var count = select(0u, min(params.candidates, light_count()), reflects_light(vertex));
#ifdef FEEDBACK_FILLS_CACHE
    if fed_back[id.x] != 0u { count = 0u; }
#endif
    seed_random(vec2u(id.x, 0u), 107u);
    let normal = unpack_direction(vertex.normal);
    let offset = random();
    var stream = Stream();
    for (var i = 0u; i < count; i++) {
        let pick = pick_grid_light(vertex.position, min((f32(i) + offset) / f32(count), 0.99999994));
        let weight = select(0.0, 1.0 / pick.probability, pick.probability > 0.0);
        stream = offer(stream, Reservoir(pick.index, random_u32(), weight, 1.0), vertex.position, normal);
    }
    reservoirs[id.x] = finish(stream);
}
