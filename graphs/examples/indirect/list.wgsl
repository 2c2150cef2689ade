#import lightlab::frame::frame

struct List {
    count: atomic<u32>,
    pixels: array<vec2u>,
}

var<storage, read_write> list: List;
var picture: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn gather(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) || id.x % 3u != 0u { return; }
    list.pixels[atomicAdd(&list.count, 1u)] = id.xy;
}

@compute @workgroup_size(64)
fn paint(@builtin(global_invocation_id) id: vec3u) {
    // The last workgroup has spare threads.
    if id.x >= atomicLoad(&list.count) { return; }
    textureStore(picture, list.pixels[id.x], vec4f(1.0));
}
