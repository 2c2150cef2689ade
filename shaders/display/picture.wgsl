// Makes a display-encoded texture an opaque 8-bit picture, alone or over the lit one.

struct Params { opacity: f32 }

var<uniform> params: Params;
var source: texture_2d<f32>;
var under: texture_2d<f32>;
var picture: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(8, 8)
fn alone(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(picture)) { return; }
    textureStore(picture, id.xy, vec4f(textureLoad(source, id.xy, 0).rgb, 1.0));
}

@compute @workgroup_size(8, 8)
fn overlaid(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(picture);
    if any(id.xy >= size) { return; }
    let view = saturate(textureLoad(source, id.xy * textureDimensions(source) / size, 0));
    let lit = textureLoad(under, id.xy, 0).rgb;
    textureStore(picture, id.xy, vec4f(mix(lit, view.rgb, view.a * params.opacity), 1.0));
}
