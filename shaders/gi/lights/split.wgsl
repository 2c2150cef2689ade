// Who counts which light. Light sampling takes punctual lights, emitters that look small, and the sun of an
// environment map. Probe rays and bounce rays take the rest. The two shares of any light add up to 1.
#import lightlab::color::luminance
#import lightlab::lights::{LIGHT_ENVIRONMENT, LIGHT_TRIANGLE, LightSample}
#import lightlab::scene::scene_info

struct SplitSettings {
    split_lights: u32,
    small_emitter: f32,
    sun_threshold: f32,
}

var<uniform> split_settings: SplitSettings;

// The share of an emissive triangle that is left to light sampling, at a point `reach` away.
fn emitter_direct_share(triangle_area: f32, reach: f32) -> f32 {
    if split_settings.split_lights == 0u { return 0.0; }
    return 1.0 - smoothstep(1.0, 3.0, triangle_area / max(split_settings.small_emitter * reach * reach, 1e-30));
}

fn environment_probe_share(radiance: vec3f) -> f32 {
    let ceiling = split_settings.sun_threshold * luminance(scene_info.environment_mean);
    let brightness = luminance(radiance);
    return select(1.0, ceiling / brightness, split_settings.split_lights != 0u && brightness > ceiling);
}

fn environment_for_probes(radiance: vec3f) -> vec3f {
    return radiance * environment_probe_share(radiance);
}

// The share of a light sample that no probe ray or bounce ray counts.
fn direct_share(incoming: LightSample) -> f32 {
    if incoming.kind == LIGHT_TRIANGLE { return emitter_direct_share(incoming.area, incoming.distance); }
    if incoming.kind == LIGHT_ENVIRONMENT { return 1.0 - environment_probe_share(incoming.irradiance * incoming.pdf); }
    return 1.0;
}
