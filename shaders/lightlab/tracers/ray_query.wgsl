// The driver's ray queries. Each mesh has its opaque triangles as geometry 0 and its masked ones as geometry 1.
#import lightlab::geometry::{Hit, NO_TRIANGLE, instance_at}
#import lightlab::material::is_hole

var scene_acceleration: acceleration_structure;

fn triangle_index(instance_index: u32, geometry: u32, primitive: u32) -> u32 {
    let instance = instance_at(instance_index);
    return select(instance.first_opaque_triangle, instance.first_masked_triangle, geometry == 1u) + primitive;
}

fn find_hit(origin: vec3f, direction: vec3f, max_distance: f32, any_hit: bool) -> Hit {
    var query: ray_query;
    let flags = select(RAY_FLAG_NONE, RAY_FLAG_TERMINATE_ON_FIRST_HIT, any_hit);
    rayQueryInitialize(&query, scene_acceleration, RayDesc(flags, 0xffu, 0.0, max_distance, origin, direction));
    while rayQueryProceed(&query) {
#ifdef SCENE_ALPHA_MASKS
        let met = rayQueryGetCandidateIntersection(&query);
        let triangle = triangle_index(met.instance_custom_data, met.geometry_index, met.primitive_index);
        if !is_hole(triangle, met.barycentrics) {
            rayQueryConfirmIntersection(&query);
        }
#endif
    }
    let found = rayQueryGetCommittedIntersection(&query);
    if found.kind == RAY_QUERY_INTERSECTION_NONE {
        return Hit(max_distance, NO_TRIANGLE, 0u, vec2f(0.0));
    }
    let triangle = triangle_index(found.instance_custom_data, found.geometry_index, found.primitive_index);
    return Hit(found.t, triangle, found.instance_custom_data, found.barycentrics);
}
