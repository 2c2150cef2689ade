#import lightlab::frame::frame

struct Tile { column: i32, row: i32 }

var source: texture_2d<f32>;
var picture: texture_storage_2d<rgba32float, write>;
var<storage, read_write> tile: Tile;

@compute @workgroup_size(8, 8)
fn board(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    textureStore(picture, id.xy, vec4f(vec3f(f32((id.x / 8u + id.y / 8u) % 2u)), 1.0));
}

@compute @workgroup_size(8, 8)
fn mark_odd(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    textureStore(picture, id.xy, vec4f(1.0, 0.0, 0.0, 1.0) * textureLoad(source, id.xy, 0).r);
}

@compute @workgroup_size(1)
fn pick() {
    tile = Tile(frame.cursor.x / 8, frame.cursor.y / 8);
}
