// Shades each pixel from the light that the other nodes found.
#import lightlab::frame::frame
#import lightlab::camera::camera_ray_direction
#import lightlab::environment::environment_radiance
#import lightlab::packing::{pack_noted_light, unpack_radiance}
#import gbuffer::read::{emission_at, geometry_at, material_at}
#import gi::irradiance::texel::unpack_irradiance
#import gi::lights::settled::settled_frames
#import gi::lit::pack_lit

// Both are irradiance / pi.
var indirect_diffuse: texture_storage_2d<rg32uint, read>;
var direct_diffuse: texture_storage_2d<r32uint, read>;
var direct_specular: texture_storage_2d<r32uint, read>;
var indirect_specular: texture_storage_2d<r32uint, read>;
// For anti-aliasing, which takes the note as the most frames to average.
var shaded: texture_storage_2d<rg32uint, write>;
var color: texture_storage_2d<rgba32float, write>;
// For `gi::lit`, in the next frame.
var reflected: texture_storage_2d<r32uint, write>;

fn indirect_light(pixel: vec2i, albedo: vec3f) -> vec3f {
    var light = albedo * unpack_irradiance(textureLoad(indirect_diffuse, pixel)).light;
#ifdef SCENE_SPECULAR
    light += unpack_radiance(textureLoad(indirect_specular, pixel).x);
#endif
    return light;
}

fn direct_light(pixel: vec2i, albedo: vec3f) -> vec3f {
    var light = albedo * unpack_radiance(textureLoad(direct_diffuse, pixel).x);
#ifdef SCENE_SPECULAR
    light += unpack_radiance(textureLoad(direct_specular, pixel).x);
#endif
    return light;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    var radiance = vec3f(0.0);
    var kept = 0u;
    if geometry_at(pixel).depth > 0.0 {
        let albedo = material_at(pixel).albedo;
        let light = direct_light(pixel, albedo) + indirect_light(pixel, albedo);
        radiance = emission_at(pixel) + light;
        kept = pack_lit(light);
    } else {
        radiance = environment_radiance(camera_ray_direction(frame.camera, (vec2f(pixel) + 0.5) / vec2f(frame.size)));
    }
    // Anti-aliasing must not remember light that has since changed.
    textureStore(shaded, pixel, vec4u(pack_noted_light(radiance, u32(2.0 + settled_frames() / 3.0), 0.5), 0u, 0u));
    textureStore(reflected, pixel, vec4u(kept));
}

@compute @workgroup_size(64)
fn only_indirect(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    let light = select(vec3f(0.0), indirect_light(pixel, material_at(pixel).albedo), geometry_at(pixel).depth > 0.0);
    textureStore(color, pixel, vec4f(light, 1.0));
}

@compute @workgroup_size(64)
fn only_direct(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    let light = select(vec3f(0.0), direct_light(pixel, material_at(pixel).albedo), geometry_at(pixel).depth > 0.0);
    textureStore(color, pixel, vec4f(light, 1.0));
}
