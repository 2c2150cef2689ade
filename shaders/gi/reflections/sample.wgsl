// One visible-normal sample a pixel. A smooth surface traces it; a rough one looks it up in the probes.
#import gbuffer::read::{geometry_at, is_on_screen, material_at, pixel_size_at, ray_origin}
#import gi::light_filter::texels::{EXACT, NOISY, NO_SAMPLE, pack_sample}
#import gi::probes::lookup::probe_radiance
#import gi::reflections::follow::{Followed, follow_reflection}
#import gi::reflections::share::traced_share
#import lightlab::brdf::{ggx_alpha, sample_specular, specular_albedo}
#import lightlab::color::max_channel
#import lightlab::random::{pixel_noise, random, seed_random}

var samples: texture_storage_2d<r32uint, write>;

fn sample_pixel(pixel: vec2i) -> vec4u {
    let geometry = geometry_at(pixel);
    let material = material_at(pixel);
    if geometry.depth == 0.0 || material.grazing == 0.0 {
        return pack_sample(vec3f(0.0), EXACT);
    }
    let lobe = sample_specular(material, geometry.normal, geometry.to_viewer, pixel_noise(vec2u(pixel), 205u));
    if dot(lobe.direction, geometry.geometric_normal) <= 0.0 {
        return pack_sample(vec3f(0.0), NOISY);
    }
    seed_random(vec2u(pixel), 206u);
    var found = Followed(vec3f(0.0), vec3f(1.0));
    let is_traced = random() < traced_share(material);
    if is_traced {
        let spread = pixel_size_at(geometry.depth) / geometry.depth + 0.25 * ggx_alpha(material);
        found = follow_reflection(ray_origin(geometry), lobe, spread);
    }
    if max_channel(found.unknown) > 0.0 {
        let probed = probe_radiance(pixel, geometry, lobe.direction);
        if probed.w == 0.0 && !is_traced {
            return pack_sample(vec3f(0.0), NO_SAMPLE);
        }
        found.radiance += found.unknown * probed.rgb;
    }
    // The surface's colour is taken out for the filter, and put back afterwards.
    let tint = specular_albedo(material, dot(geometry.normal, geometry.to_viewer));
    return pack_sample(found.radiance * lobe.weight / max(tint, vec3f(1e-4)), NOISY);
}

@compute @workgroup_size(4, 16)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if is_on_screen(vec2i(id.xy)) {
        textureStore(samples, id.xy, sample_pixel(vec2i(id.xy)));
    }
}
