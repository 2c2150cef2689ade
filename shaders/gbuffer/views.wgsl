// Pictures of the G-buffer.
#import gbuffer::read::{geometry_at, is_on_screen, material_at, motion_at}
#import lightlab::color::{heat, srgb_from_linear}
#import lightlab::scene::scene_info

var picture: texture_storage_2d<rgba8unorm, write>;

fn show(pixel: vec2i, color: vec3f) {
    if is_on_screen(pixel) {
        textureStore(picture, pixel, vec4f(color * f32(geometry_at(pixel).depth > 0.0), 1.0));
    }
}

@compute @workgroup_size(8, 8)
fn albedo(@builtin(global_invocation_id) id: vec3u) {
    let material = material_at(vec2i(id.xy));
    show(vec2i(id.xy), srgb_from_linear(material.albedo + material.specular));
}

@compute @workgroup_size(8, 8)
fn normal(@builtin(global_invocation_id) id: vec3u) {
    show(vec2i(id.xy), 0.5 + 0.5 * geometry_at(vec2i(id.xy)).normal);
}

@compute @workgroup_size(8, 8)
fn roughness(@builtin(global_invocation_id) id: vec3u) {
    show(vec2i(id.xy), vec3f(geometry_at(vec2i(id.xy)).roughness));
}

@compute @workgroup_size(8, 8)
fn depth(@builtin(global_invocation_id) id: vec3u) {
    show(vec2i(id.xy), heat(1.0 + log2(geometry_at(vec2i(id.xy)).depth / scene_info.size + 1e-9) / 6.0));
}

@compute @workgroup_size(8, 8)
fn motion(@builtin(global_invocation_id) id: vec3u) {
    show(vec2i(id.xy), vec3f(0.5 - motion_at(vec2i(id.xy)).offset / 16.0, 0.5));
}
