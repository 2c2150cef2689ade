// Adds the sun, which has no noise and is never blurred, to the filtered light of everything else.
#import gbuffer::read::{Geometry, geometry_at, is_on_screen, material_at, pixel_size_at}
#import gi::direct::sun::{sees_sun, square_of_thread, sunlight}
#import gi::light_filter::texels::unpack_estimate
#import lightlab::brdf::{evaluate_specular, specular_albedo}
#import lightlab::packing::pack_radiance
#import lightlab::sampling::PI

var diffuse_estimates: texture_storage_2d<rgba32uint, read>;
var specular_estimates: texture_storage_2d<rgba32uint, read>;
var sun_seen: texture_storage_2d<r32float, read>;
// Irradiance / pi, and reflected radiance; both from `pack_radiance`.
var diffuse: texture_storage_2d<r32uint, write>;
var specular: texture_storage_2d<r32uint, write>;

fn sun_seen_at(pixel: vec2i) -> f32 {
    return textureLoad(sun_seen, vec2i(pixel.x >> 1u, pixel.y)).r;
}

// A pixel whose ray went to another light asks its four neighbours, preferring those on its own surface.
fn sun_from_chessboard(pixel: vec2i, here: Geometry) -> f32 {
    if square_of_thread(vec2u(vec2i(pixel.x >> 1u, pixel.y)), 0u).x == pixel.x {
        return sun_seen_at(pixel);
    }
    var sum = vec2f(0.0);
    for (var side = 0; side < 4; side++) {
        let place = pixel + vec2i(i32(side == 0) - i32(side == 1), i32(side == 2) - i32(side == 3));
        let other = geometry_at(place);
        let off_plane = dot(other.position - here.position, here.geometric_normal) / pixel_size_at(here.depth);
        let likeness = (1.001 + dot(other.geometric_normal, here.geometric_normal)) / (0.01 + off_plane * off_plane);
        sum += select(0.0, likeness, other.depth > 0.0) * vec2f(sun_seen_at(place), 1.0);
    }
    return sum.x / max(sum.y, 1e-30) * f32(dot(here.geometric_normal, sunlight().direction) > 0.0);
}

@compute @workgroup_size(4, 16)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = vec2i(id.xy);
    if !is_on_screen(pixel) {
        return;
    }
    let here = geometry_at(pixel);
    var diffuse_light = vec3f(0.0);
    var sun = vec3f(0.0);
#ifdef OTHER_LIGHTS
    diffuse_light = unpack_estimate(textureLoad(diffuse_estimates, pixel)).light;
#endif
#ifdef SCENE_DIRECTIONAL_LIGHTS
#ifdef OTHER_LIGHTS
    sun = sunlight().irradiance * sun_from_chessboard(pixel, here);
#else
    sun = sunlight().irradiance * f32(sees_sun(here));
#endif
    diffuse_light += sun * (saturate(dot(here.normal, sunlight().direction)) / PI);
#endif
    textureStore(diffuse, pixel, vec4u(pack_radiance(diffuse_light)));

#ifdef SCENE_SPECULAR
    let material = material_at(pixel);
    var specular_light = vec3f(0.0);
#ifdef OTHER_LIGHTS
    let tint = specular_albedo(material, dot(here.normal, here.to_viewer));
    specular_light = tint * unpack_estimate(textureLoad(specular_estimates, pixel)).light;
#endif
#ifdef SCENE_DIRECTIONAL_LIGHTS
    specular_light += sun * evaluate_specular(material, here.normal, here.to_viewer, sunlight().direction);
#endif
    textureStore(specular, pixel, vec4u(pack_radiance(specular_light)));
#endif
}
