// From a hit to the surface there.
#import lightlab::brdf::Material
#import lightlab::geometry::{
    Hit, attributes_at, handedness, normal_to_world, normalize_or, triangle_at, vertex_at, vertex_normal,
    vertex_tangent, world_from_object,
}
#import lightlab::material::{
    HAS_NORMAL_TEXTURE, apply_normal_map, emission_of, face_viewer, keep_reflection_above, material_header,
    material_of, paint_at,
}
#import lightlab::scene::{rounding_error, scene_info}

struct Surface {
    position: vec3f,
    geometric_normal: vec3f,
    normal: vec3f,
    material: Material,
    emission: vec3f,
    area: f32,
    light_density: f32,
}

fn tangent_at(corners: vec3u, weights: vec3f, transform: mat3x4f) -> vec4f {
    let tangent = weights.x * vertex_tangent(attributes_at(corners.x))
        + weights.y * vertex_tangent(attributes_at(corners.y))
        + weights.z * vertex_tangent(attributes_at(corners.z));
    return vec4f(vec4f(tangent.xyz, 0.0) * transform, tangent.w * handedness(transform));
}

fn resolve_hit(hit: Hit, direction: vec3f, footprint: f32, detailed: bool) -> Surface {
    let triangle = triangle_at(hit.triangle);
    let a = vertex_at(triangle.corners.x);
    let b = vertex_at(triangle.corners.y);
    let c = vertex_at(triangle.corners.z);
    let transform = world_from_object(hit.instance);
    let corner = vec4f(a.position, 1.0) * transform;
    let along = vec4f(b.position - a.position, 0.0) * transform;
    let across = vec4f(c.position - a.position, 0.0) * transform;
    let spanned = cross(along, across) * handedness(transform);
    let front = normalize_or(spanned, -direction);
    let is_front = dot(front, direction) <= 0.0;

    var surface: Surface;
    surface.area = 0.5 * dot(spanned, front);
    surface.geometric_normal = select(-front, front, is_front);
    surface.normal = surface.geometric_normal;
    // Lifted by this triangle's own rounding error, which `offset_position` cannot know.
    let lift = rounding_error(abs(corner) + 2.0 * (abs(along) + abs(across)), front);
    let within = hit.barycentrics.x * along + hit.barycentrics.y * across;
    surface.position = corner + (within + surface.geometric_normal * lift);

    let header = material_header(triangle.material);
    let paint = paint_at(triangle.corners, hit.barycentrics, footprint * footprint / max(surface.area, 1e-30));
    if detailed {
        let weights = vec3f(1.0 - hit.barycentrics.x - hit.barycentrics.y, hit.barycentrics);
        let blended = mat3x3f(vertex_normal(a), vertex_normal(b), vertex_normal(c)) * weights;
        var normal = normalize_or(normal_to_world(hit.instance, blended), front);
#ifdef SCENE_NORMAL_TEXTURES
        if (header.flags & HAS_NORMAL_TEXTURE) != 0u {
            normal = apply_normal_map(header, paint.point, normal, tangent_at(triangle.corners, weights, transform));
        }
#endif
        surface.normal = face_viewer(normal, surface.geometric_normal, -direction);
    }
    surface.material = material_of(header, paint, -dot(surface.normal, direction), detailed);
#ifdef SCENE_NORMAL_TEXTURES
    if detailed && surface.material.specular.g > surface.material.albedo.g {
        surface.normal = keep_reflection_above(surface.normal, surface.geometric_normal, -direction);
    }
#endif
    let emission = emission_of(header, paint, is_front);
    surface.emission = emission.radiance;
    surface.light_density = emission.exitance * scene_info.emitter_density;
    return surface;
}

fn surface_at(hit: Hit, direction: vec3f, footprint: f32) -> Surface {
    return resolve_hit(hit, direction, footprint, true);
}

fn coarse_surface_at(hit: Hit, direction: vec3f, footprint: f32) -> Surface {
    return resolve_hit(hit, direction, footprint, false);
}
