// Turns the picture grey. Change it and save: the window follows.
//
// Each global variable that `main` uses is a port of the node. The members of a `var<uniform>` struct are filled
// from the graph's parameters of the same names.

var source: texture_2d<f32>;
var result: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(result);
    if any(id.xy >= size) { return; }
    let color = textureLoad(source, id.xy * textureDimensions(source) / size, 0);
    let luminance = dot(color.rgb, vec3f(0.2126, 0.7152, 0.0722));
    textureStore(result, id.xy, vec4f(vec3f(luminance), color.a));
}
