// Where probe rays and bounce rays end. One buffer holds the former, then the latter.
#import lightlab::environment::environment_radiance
#import lightlab::packing::{pack_direction, pack_radiance, whole_part}
#import lightlab::scene::scene_info
#import gi::lights::split::{emitter_direct_share, environment_for_probes}
#import gi::rays::follow_ray

struct Vertex {
    position: vec3f,
    normal: u32,
    direction: u32,
    // The ray's length; 0 if there was no ray.
    reach: f32,
    // Ten bits a channel, below SURFACE_BIT.
    albedo: u32,
    // The part of the emission, or of the sky, that this ray accounts for (`pack_radiance`).
    emitted: u32,
}

// Where a bounce ray began.
struct Origin {
    cell: u32,
    albedo: u32,
}

const SURFACE_BIT: u32 = 0x40000000u;
// In scene sizes: far enough to have no parallax, near enough to be squared.
const SKY_REACH: f32 = 1000.0;

fn has_surface(vertex: Vertex) -> bool {
    return vertex.albedo != 0u;
}

fn reflects_light(vertex: Vertex) -> bool {
    return vertex.albedo > SURFACE_BIT;
}

fn unpack_albedo(bits: u32) -> vec3f {
    return vec3f((vec3u(bits) >> vec3u(0u, 10u, 20u)) & vec3u(1023u)) / 1023.0;
}

// With `sees_lights` false, the ray leaves all emission and sky to light sampling.
fn trace_vertex(origin: vec3f, direction: vec3f, sees_lights: bool) -> Vertex {
    let landing = follow_ray(origin, direction);
    var vertex = Vertex(origin, 0u, pack_direction(direction), SKY_REACH * scene_info.size, 0u, 0u);
    var emitted = vec3f(0.0);
    if landing.found {
        let albedo = whole_part(vec4f(saturate(landing.albedo) * 1023.0 + 0.5, 0.0)).rgb << vec3u(0u, 10u, 20u);
        vertex.position = landing.position;
        vertex.normal = pack_direction(landing.normal);
        vertex.reach = max(landing.reach, 1e-9 * scene_info.size);
        vertex.albedo = SURFACE_BIT | albedo.r | albedo.g | albedo.b;
        emitted = landing.emission * (1.0 - emitter_direct_share(landing.area, vertex.reach));
    } else {
        emitted = environment_for_probes(environment_radiance(direction));
    }
    vertex.emitted = pack_radiance(emitted * f32(sees_lights));
    return vertex;
}
