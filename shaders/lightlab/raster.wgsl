// Drawing the scene. Vertices are read from the scene's table, so a draw needs no vertex buffer.
#import lightlab::geometry::{instance_at, previous_world_from_object, vertex_at, world_from_object}
#import lightlab::scene::scene_floats

struct SceneVertex {
    @builtin(vertex_index) index: u32,
    @builtin(instance_index) instance: u32,
}

fn world_position(vertex: SceneVertex) -> vec3f {
    return vec4f(vertex_at(vertex.index).position, 1.0) * world_from_object(vertex.instance);
}

fn previous_world_position(vertex: SceneVertex) -> vec3f {
#ifdef SCENE_INSTANCES
    let position = scene_floats(instance_at(vertex.instance).previous_positions + vertex.index).xyz;
    return vec4f(position, 1.0) * previous_world_from_object(vertex.instance);
#else
    return world_position(vertex);
#endif
}
