struct Params { tint: vec3f }

var<uniform> params: Params;
var picture: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(picture)) { return; }
#ifdef COLOR_RED
    let color = vec3f(1.0, 0.0, 0.0);
#else ifdef COLOR_DEEP_BLUE
    let color = vec3f(0.0, 0.0, 0.5);
#else
    let color = params.tint;
#endif
    textureStore(picture, id.xy, vec4f(color, 1.0));
}
