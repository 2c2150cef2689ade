// Drawing the scene. Vertices are read from the scene's table, so a draw needs no vertex buffer.
#import lightlab::geometry::{triangle_at, vertex_at, world_from_object}

// A triangle's first corner is drawn as 2 × triangle + 1, and the others as 2 × vertex. So a flat output
// can name the triangle on any adapter, and most vertices are still shared.
struct SceneVertex {
    @builtin(vertex_index) index: u32,
    @builtin(instance_index) instance: u32,
}

// For `vertex_at` and `attributes_at`.
fn vertex_number(vertex: SceneVertex) -> u32 {
    if (vertex.index & 1u) != 0u {
        return triangle_at(vertex.index >> 1u).corners.x;
    }
    return vertex.index >> 1u;
}

// Pass it on with `@interpolate(flat)`: only the first corner knows it.
fn triangle_number(vertex: SceneVertex) -> u32 {
    return vertex.index >> 1u;
}

fn world_position(vertex: SceneVertex) -> vec3f {
    return vec4f(vertex_at(vertex_number(vertex)).position, 1.0) * world_from_object(vertex.instance);
}
