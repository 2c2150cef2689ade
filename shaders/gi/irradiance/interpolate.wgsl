// Gives each pixel the irradiance of four probes (section 2.4.1), joined with the near field (section 3.1).
#import lightlab::frame::frame
#import lightlab::packing::unpack_direction
#import lightlab::random::pixel_noise
#import gbuffer::read::{Geometry, geometry_at}
#import gi::irradiance::harmonics::{cone_lobe, radiance_in_lobe}
#import gi::irradiance::trust::RELAXED
#import gi::probes::atlas::probe_at
#import gi::probes::lookup::{probe_weight, surrounding_probes}
#import gi::probes::probe::{Probe, TILE_PIXELS, tile_of, unpack_pixel}
#import gi::probes::reuse::{cell_size_at, distance_from_plane, is_behind_wall}

struct Params {
    jitter_pixels: f32,
    sharpness: f32,
    relaxed_hint: u32,
    window: f32,
}

var<uniform> params: Params;
// The bent normal, and the visibility.
var cone: texture_2d<f32>;
var near_light: texture_2d<f32>;
// Irradiance / pi, and how far the denoiser should trust it: 1 at best, RELAXED or less if no probe fitted.
var interpolated: texture_storage_2d<rgba32float, write>;

// The jitter is cancelled if it leaves the pixel's plane.
fn jittered(pixel: vec2i, here: Geometry, cell_size: f32) -> vec2i {
    if params.jitter_pixels == 0.0 { return pixel; }
    let moved = pixel + vec2i(round((pixel_noise(vec2u(pixel), 109u) * 2.0 - 1.0) * params.jitter_pixels));
    let there = geometry_at(moved);
    return select(pixel, moved, there.depth > 0.0 && distance_from_plane(there.position, here.position, here.geometric_normal) < 0.5 * cell_size);
}

// Probes land on other pixels in every round. Favouring the nearest lets the denoiser's history resolve detail that
// is finer than their spacing. At a sharpness of 0 all count alike, as in the paper.
fn closeness(probe: Probe, pixel: vec2i, here: Geometry, cell_size: f32) -> f32 {
    let off_plane = 4.0 * distance_from_plane(probe.position, here.position, here.geometric_normal) / cell_size;
    let apart = params.sharpness * vec3f(vec2f(unpack_pixel(probe.pixel) - pixel) / f32(TILE_PIXELS), off_plane);
    let falloff = 1.0 / (1.0 + dot(apart, apart));
    return falloff * falloff;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    let pixel = vec2i(id.xy);
    let here = geometry_at(pixel);
    if here.depth == 0.0 {
        textureStore(interpolated, pixel, vec4f(0.0));
        return;
    }
#ifdef SSGI
    let open = textureLoad(cone, pixel, 0);
    let lobe = cone_lobe(normalize(open.xyz), open.w, params.window);
#else
    let lobe = cone_lobe(here.normal, 1.0, 0.0);
#endif

    let cell_size = cell_size_at(here.depth);
    let pixels = surrounding_probes(jittered(pixel, here, cell_size));
    var fitting = vec4f(0.0);
    var relaxed = vec4f(0.0);
    for (var i = 0; i < 4; i++) {
        if pixels[i] == 0u { continue; }
        let probe = probe_at(tile_of(pixels[i]));
        let light = vec4f(radiance_in_lobe(tile_of(pixels[i]), unpack_direction(probe.normal), lobe), 1.0);
        fitting += light * probe_weight(probe, here.position, here.geometric_normal) * closeness(probe, pixel, here, cell_size);
        relaxed += light * select(1.0, 1e-4, is_behind_wall(probe, here.position));
    }

    var result = vec4f(0.0);
    if fitting.w > 1e-6 {
        result = vec4f(fitting.rgb / fitting.w, clamp(fitting.w * (1.0 + params.sharpness * params.sharpness), 2.0 * RELAXED, 1.0));
    } else if relaxed.w > 0.0 {
        result = vec4f(relaxed.rgb / relaxed.w, RELAXED * min(relaxed.w, 1.0));
    }
    if params.relaxed_hint == 0u { result.w = 1.0; }
#ifdef SSGI
    result = vec4f(result.rgb * open.w + textureLoad(near_light, pixel, 0).rgb, result.w);
#endif
    textureStore(interpolated, pixel, result);
}
