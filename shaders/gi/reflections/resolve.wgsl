// Gives the filtered reflections their surface's colour back.
#import gbuffer::read::{geometry_at, is_on_screen, material_at}
#import gi::light_filter::texels::unpack_estimate
#import lightlab::brdf::specular_albedo

var estimates: texture_storage_2d<rgba32uint, read>;
var specular: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = vec2i(id.xy);
    if is_on_screen(pixel) {
        let geometry = geometry_at(pixel);
        let tint = specular_albedo(material_at(pixel), dot(geometry.normal, geometry.to_viewer));
        textureStore(specular, pixel, vec4f(tint * unpack_estimate(textureLoad(estimates, pixel)).light, 1.0));
    }
}
