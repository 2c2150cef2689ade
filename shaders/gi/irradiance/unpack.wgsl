// Irradiance as plain floats, for views and hosts: the light, and its weight in alpha.
#import gi::irradiance::texel::unpack_irradiance

var source: texture_storage_2d<rg32uint, read>;
var light: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(light)) { return; }
    let known = unpack_irradiance(textureLoad(source, id.xy));
    textureStore(light, id.xy, vec4f(known.light, known.weight));
}
