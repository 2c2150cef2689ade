// One interface to the two tracers.
#import lightlab::geometry::{Hit, NO_TRIANGLE}
#ifdef RAY_QUERY
#import lightlab::tracers::ray_query::find_hit
#else
#import lightlab::tracers::bvh::find_hit
#endif

// With `any_hit`, the first hit that is found, which need not be the nearest.
fn trace(origin: vec3f, direction: vec3f, max_distance: f32, any_hit: bool) -> Hit {
    if max_distance > 0.0 {
        return find_hit(origin, direction, max_distance, any_hit);
    }
    return Hit(max_distance, NO_TRIANGLE, 0u, vec2f(0.0));
}

fn hit_found(hit: Hit) -> bool {
    return hit.triangle != NO_TRIANGLE;
}

fn trace_closest(origin: vec3f, direction: vec3f, max_distance: f32) -> Hit {
    return trace(origin, direction, max_distance, false);
}

fn is_occluded(origin: vec3f, direction: vec3f, max_distance: f32) -> bool {
    return hit_found(trace(origin, direction, max_distance, true));
}
