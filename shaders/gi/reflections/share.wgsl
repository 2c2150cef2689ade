// Who counts a light that is seen in a reflection: light sampling, the reflection's ray, or the probes.
#import lightlab::sampling::power_heuristic

struct ReflectionShare {
    traced_roughness: f32,
}

var<uniform> reflection_share: ReflectionShare;

// The chance that a reflection is traced, and not looked up in the probes.
fn traced_share(roughness: f32) -> f32 {
    return saturate((reflection_share.traced_roughness - roughness) * 10.0);
}

// A narrow lobe finds an emitter more surely than light sampling finds the lobe. The chance of picking the light
// is left out of `light_pdf`, since a ray cannot know it; the two weights still add up to 1.
fn light_sampling_weight(light_pdf: f32, lobe_pdf: f32) -> f32 {
    return select(1.0, power_heuristic(light_pdf, lobe_pdf), light_pdf > 0.0);
}
