// One path, with next-event estimation, multiple importance sampling and Russian roulette.
#import lightlab::brdf::{brdf_pdf, evaluate_brdf, sample_brdf}
#import lightlab::color::max_channel
#import lightlab::environment::{environment_pdf, environment_radiance}
#import lightlab::lights::{pick_light, sample_light}
#import lightlab::random::sobol
#import lightlab::sampling::power_heuristic
#import lightlab::scene::{FAR, offset_position, scene_info}
#import lightlab::surface::{Surface, surface_at}
#import lightlab::trace::{hit_found, is_occluded, trace_closest}

// Even a path that loses nothing must end.
const HIGHEST_SURVIVAL: f32 = 0.95;

struct PathSettings {
    bounces: u32,
    roulette_start: u32,
    sample_lights: u32,
}

var<uniform> path_settings: PathSettings;
var<private> sample_index: u32;
var<private> dimension_key: u32;
var<private> roulette_key: u32;

// Threads with the same `group_key` end their paths at about the same bounce, so that few wait for the longest.
fn start_sequence(index: u32, key: u32, group_key: u32) {
    roulette_key = group_key;
    sample_index = index;
    dimension_key = key;
}

// Each pair of dimensions is a Sobol sequence of its own.
fn next_pair() -> vec2f {
    dimension_key += 0x9e3779b9u;
    return sobol(sample_index, dimension_key);
}

fn direct_light(surface: Surface, origin: vec3f, to_viewer: vec3f) -> vec3f {
    let pick = pick_light(next_pair().x);
    let light = sample_light(pick.index, origin, next_pair());
    let reflected = light.irradiance * evaluate_brdf(surface.material, surface.normal, to_viewer, light.direction);
    let is_above = dot(light.direction, surface.geometric_normal) > 0.0;
    let matters = is_above && pick.probability > 0.0 && max_channel(reflected) > 0.0;
    if !matters || is_occluded(origin, light.direction, light.distance) {
        return vec3f(0.0);
    }
    let other_pdf = brdf_pdf(surface.material, surface.normal, to_viewer, light.direction);
    let weight = select(1.0, power_heuristic(light.pdf * pick.probability, other_pdf), light.pdf > 0.0);
    return reflected * (weight / pick.probability);
}

// The weight of light that a scattered ray has found. A `scatter_pdf` of 0 means that no light sample could have.
fn weight_of_finding(scatter_pdf: f32, light_pdf: f32) -> f32 {
    return select(1.0, power_heuristic(scatter_pdf, light_pdf), scatter_pdf > 0.0);
}

fn follow_path(start: vec3f, first_direction: vec3f) -> vec3f {
    var origin = start;
    var direction = first_direction;
    var throughput = vec3f(1.0);
    var scatter_pdf = 0.0;
    var gathered = vec3f(0.0);
    for (var bounce = 0u; ; bounce++) {
        let hit = trace_closest(origin, direction, FAR);
        if !hit_found(hit) {
            let sky_pdf = scene_info.environment_probability * environment_pdf(direction);
            gathered += throughput * environment_radiance(direction) * weight_of_finding(scatter_pdf, sky_pdf);
            break;
        }
        let surface = surface_at(hit, direction, 0.0);
        let cosine = max(-dot(direction, surface.geometric_normal), 1e-10);
        let emitter_pdf = surface.light_density * hit.distance * hit.distance / cosine;
        gathered += throughput * surface.emission * weight_of_finding(scatter_pdf, emitter_pdf);
        if bounce > path_settings.bounces {
            break;
        }

        origin = offset_position(surface.position, surface.geometric_normal);
        if path_settings.sample_lights != 0u {
            gathered += throughput * direct_light(surface, origin, -direction);
        }
        let scattered = sample_brdf(surface.material, surface.normal, -direction, next_pair());
        throughput *= scattered.weight;
        let is_safe = bounce < path_settings.roulette_start;
        let survival = select(min(max_channel(throughput), HIGHEST_SURVIVAL), 1.0, is_safe);
        let fate = sobol(sample_index, roulette_key + bounce).x;
        let is_above = dot(scattered.direction, surface.geometric_normal) > 0.0;
        if !(is_above && max_channel(throughput) > 0.0 && fate < survival) {
            break;
        }
        throughput /= survival;
        direction = scattered.direction;
        scatter_pdf = scattered.pdf * f32(path_settings.sample_lights);
    }
    return gathered;
}
