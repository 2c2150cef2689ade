struct Params { step: f32 }

var<uniform> params: Params;
var before: texture_2d<f32>;
var after: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(after)) { return; }
    textureStore(after, id.xy, vec4f(textureLoad(before, id.xy, 0).rgb + params.step, 1.0));
}
