struct Params { factor: f32 }

var<uniform> params: Params;
var source: texture_2d<f32>;
var result: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(result)) { return; }
    textureStore(result, id.xy, vec4f(textureLoad(source, id.xy, 0).rgb * params.factor, 1.0));
}

@compute @workgroup_size(8, 8)
fn white(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(result)) { return; }
    textureStore(result, id.xy, vec4f(1.0));
}
