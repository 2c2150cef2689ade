struct Pair { older: u32, newer: u32 }

var<storage, read_write> pair: Pair;
var picture: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(1)
fn advance() {
    pair = Pair(pair.newer, max(pair.older + pair.newer, 1u));
}

@compute @workgroup_size(8, 8)
fn draw(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(picture)) { return; }
    textureStore(picture, id.xy, vec4f(vec3f(f32(pair.newer)), 1.0));
}
