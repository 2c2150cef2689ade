// Follows a reflection's ray to light that is already known: on the screen, or in the world cache.
#import gi::cache::lookup::cached_radiance
#import gi::lights::split::{emitter_direct_share, environment_probe_share}
#import gi::lit::lit_at
#import gi::previous::{PREVIOUS_DEPTH_ERROR, previous_surface_at}
#import gi::reflections::share::{is_mostly_specular, light_sampling_weight, traced_share}
#import lightlab::brdf::{BrdfSample, sample_specular, specular_albedo}
#import lightlab::camera::{picture_height_at, project}
#import lightlab::color::luminance
#import lightlab::environment::{environment_pdf, environment_radiance}
#import lightlab::frame::frame
#import lightlab::random::{random, random_pair}
#import lightlab::scene::{FAR, offset_position}
#import lightlab::surface::{Surface, surface_at}
#import lightlab::trace::{hit_found, trace_closest}

// Rays that go on past the first hit are not shared with light sampling, and take all the emission that they find.
const NOT_SHARED: f32 = 1e30;

struct Following {
    mirror_bounces: u32,
}

var<uniform> following: Following;

fn light_on_screen(surface: Surface) -> vec4f {
    let seen = project(frame.previous_camera, surface.position);
    if seen.z <= 0.0 || any(seen.xy < vec2f(0.0)) || any(seen.xy >= vec2f(1.0)) {
        return vec4f(0.0);
    }
    let pixel = vec2i(seen.xy * vec2f(frame.size));
    let before = previous_surface_at(pixel);
    let tolerance = picture_height_at(frame.previous_camera, seen.z) / f32(frame.size.y) + PREVIOUS_DEPTH_ERROR * seen.z;
    let is_same = before.depth > 0.0 && dot(before.geometric_normal, surface.geometric_normal) > 0.9
        && abs(dot(before.position - surface.position, surface.geometric_normal)) < tolerance;
    return select(vec4f(0.0), lit_at(pixel), is_same);
}

// What the surface reflects; w is 0 if nothing knows.
fn known_light(surface: Surface, direction: vec3f, reach: f32) -> vec4f {
    // What a metal shows the camera is not what it shows this ray.
    if !is_mostly_specular(surface.material) {
        let seen = light_on_screen(surface);
        if seen.a > 0.0 {
            return seen;
        }
    }
    let albedo = surface.material.albedo + specular_albedo(surface.material, -dot(surface.normal, direction));
    if luminance(albedo) == 0.0 {
        return vec4f(0.0, 0.0, 0.0, 1.0);
    }
    let position = offset_position(surface.position, surface.geometric_normal);
    return cached_radiance(position, surface.geometric_normal, albedo, direction, reach, random());
}

struct Followed {
    radiance: vec3f,
    // What still has to be multiplied by a guess, because the ray ended where no light is known.
    unknown: vec3f,
}

// `spread` is the ray's width per distance.
fn follow_reflection(start: vec3f, first: BrdfSample, spread: f32) -> Followed {
    var origin = start;
    var direction = first.direction;
    var lobe_pdf = first.pdf;
    var throughput = vec3f(1.0);
    var gathered = vec3f(0.0);
    var surface: Surface;
    var reach = 0.0;
    for (var bounce = 0u; ; bounce++) {
        let hit = trace_closest(origin, direction, FAR);
        if !hit_found(hit) {
            let sky = environment_radiance(direction);
            let sun_share = 1.0 - environment_probe_share(sky);
            let sampled = sun_share * light_sampling_weight(environment_pdf(direction), lobe_pdf);
            return Followed(gathered + throughput * sky * (1.0 - sampled), vec3f(0.0));
        }
        reach = hit.distance;
        surface = surface_at(hit, direction, reach * spread);
        let light_pdf = reach * reach / max(-surface.area * dot(surface.geometric_normal, direction), 1e-30);
        let sampled = emitter_direct_share(surface.area, reach) * light_sampling_weight(light_pdf, lobe_pdf);
        gathered += throughput * surface.emission * (1.0 - sampled);

        let is_mirror = is_mostly_specular(surface.material) && traced_share(surface.material) > 0.5;
        if !is_mirror || bounce == following.mirror_bounces {
            break;
        }
        let next = sample_specular(surface.material, surface.normal, -direction, random_pair());
        if dot(next.direction, surface.geometric_normal) <= 0.0 {
            return Followed(gathered, vec3f(0.0));
        }
        throughput *= next.weight;
        origin = offset_position(surface.position, surface.geometric_normal);
        direction = next.direction;
        lobe_pdf = NOT_SHARED;
    }
    let known = known_light(surface, direction, reach);
    return Followed(gathered + throughput * known.rgb * known.w, throughput * (1.0 - known.w));
}
