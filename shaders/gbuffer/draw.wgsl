// Rasterises the scene into the G-buffer.
#import gbuffer::encoding::{JITTERED, jitter_of_frame, pack_albedo, pack_specular}
#import lightlab::camera::clip_position
#import lightlab::frame::frame
#import lightlab::geometry::{
    attributes_at, handedness, normal_to_world, normalize_or, vertex_at, vertex_normal, vertex_tangent, world_from_object,
}
#import lightlab::material::{
    HAS_NORMAL_TEXTURE, MASKED, Paint, apply_normal_map, emission_of, face_viewer, is_cut_out, material_header, material_of,
}
#import lightlab::packing::{pack_direction, pack_radiance}
#import lightlab::raster::{SceneVertex, previous_world_position, world_position}
#import lightlab::textures::TexturePoint

// Jitter spreads the samples over the pixel, so each may cover less of the texture.
const JITTERED_SAMPLE_AREA: f32 = 0.5;

struct Settings {
    jitter: u32,
}

var<uniform> settings: Settings;

struct Fragment {
    @builtin(position) clip: vec4f,
    // Relative to the camera, which stays precise far from the origin.
    @location(0) offset: vec3f,
    @location(1) previous_offset: vec3f,
    @location(2) normal: vec3f,
    @location(3) tangent: vec4f,
    @location(4) uv: vec4f,
    @location(5) color: vec4f,
    @location(6) @interpolate(flat) material: u32,
    @location(7) @interpolate(flat) mirrored: u32,
}

struct Targets {
    @location(0) geometry: vec4u,
    @location(1) material: vec2u,
    @location(2) motion: vec4f,
}

@vertex
fn place(vertex: SceneVertex) -> Fragment {
    let position = world_position(vertex);
    let attributes = attributes_at(vertex.index);
    let transform = world_from_object(vertex.instance);
    let shift = jitter_of_frame(frame.index) * vec2f(-2.0, 2.0) / vec2f(frame.size) * f32(settings.jitter);
    let clip = clip_position(frame.camera, position);

    var out: Fragment;
    out.clip = vec4f(clip.xy + shift * clip.w, clip.zw);
    out.offset = position - frame.camera.position;
    out.previous_offset = previous_world_position(vertex) - frame.previous_camera.position;
    out.normal = normal_to_world(vertex.instance, vertex_normal(vertex_at(vertex.index)));
#ifdef SCENE_NORMAL_TEXTURES
    let tangent = vertex_tangent(attributes);
    out.tangent = vec4f(vec4f(tangent.xyz, 0.0) * transform, tangent.w * handedness(transform));
#endif
    out.uv = attributes.uv;
    out.color = attributes.color;
    out.material = attributes.material;
    out.mirrored = u32(handedness(transform) < 0.0);
    return out;
}

fn motion_of(fragment: Fragment, depth: f32) -> vec4f {
    var camera = frame.camera;
    var previous_camera = frame.previous_camera;
    camera.position = vec3f(0.0);
    previous_camera.position = vec3f(0.0);
    let now = clip_position(camera, fragment.offset);
    let before = clip_position(previous_camera, fragment.previous_offset);
    // What was behind the camera lands far outside the picture.
    let moved = select(vec2f(4.0), before.xy / before.w - now.xy / now.w, before.w > 0.0);
    let pixels = moved * vec2f(0.5, -0.5) * vec2f(frame.size);
    let growth = dot(fragment.previous_offset, previous_camera.forward) / depth - 1.0;
    return clamp(vec4f(pixels, growth, 0.0), vec4f(-3e4), vec4f(3e4));
}

@fragment
fn shade(fragment: Fragment, @builtin(front_facing) is_counter_clockwise: bool) -> Targets {
    let uv_right = dpdx(fragment.uv);
    let uv_down = dpdy(fragment.uv);
    let spanned = cross(dpdy(fragment.offset), dpdx(fragment.offset));
    let header = material_header(fragment.material);
#ifdef SCENE_ALPHA_MASKS
    if (header.flags & MASKED) != 0u && is_cut_out(header, fragment.uv, fragment.color.a) {
        discard;
    }
#endif
    let sample_area = select(1.0, JITTERED_SAMPLE_AREA, settings.jitter != 0u);
    let uv_area = abs(uv_right.xz * uv_down.yw - uv_right.yw * uv_down.xz) * sample_area;
    let paint = Paint(TexturePoint(fragment.uv, uv_area), fragment.color);

    let to_viewer = -select(normalize(fragment.offset), frame.camera.forward, frame.camera.orthographic != 0u);
    let geometric_normal = normalize_or(select(spanned, -spanned, dot(spanned, to_viewer) < 0.0), to_viewer);
    let is_front = is_counter_clockwise != (fragment.mirrored != 0u);
    var normal = normalize_or(fragment.normal, select(-geometric_normal, geometric_normal, is_front));
#ifdef SCENE_NORMAL_TEXTURES
    if (header.flags & HAS_NORMAL_TEXTURE) != 0u {
        normal = apply_normal_map(header, paint.point, normal, fragment.tangent);
    }
#endif
    normal = face_viewer(normal, geometric_normal, to_viewer);
    let material = material_of(header, paint, dot(normal, to_viewer), true);
    let emission = emission_of(header, paint, is_front).radiance;

    let depth = dot(fragment.offset, frame.camera.forward);
    let flat_normal = (pack_direction(geometric_normal) & ~JITTERED) | settings.jitter;
    return Targets(
        vec4u(bitcast<u32>(depth), pack_direction(normal), flat_normal, pack_specular(material)),
        vec2u(pack_albedo(material), pack_radiance(emission)),
        motion_of(fragment, depth),
    );
}
