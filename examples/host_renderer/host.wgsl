struct Panel { corner: vec3f, across: vec3f, along: vec3f, color: vec3f }
struct Sun { direction: vec3f, irradiance: f32 }

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) normal_depth: vec4f,
    @location(1) color: vec3f,
}

struct GBuffer {
    @location(0) normal_depth: vec4f,
    @location(1) albedo: vec4f,
}

@group(0) @binding(0) var<uniform> clip_from_world: mat4x4f;
@group(0) @binding(1) var<storage> panels: array<Panel>;
@group(0) @binding(2) var normal_depth: texture_2d<f32>;
@group(0) @binding(3) var albedo: texture_2d<f32>;
@group(0) @binding(4) var indirect: texture_2d<f32>;
@group(0) @binding(5) var<uniform> sun: Sun;
@group(0) @binding(6) var<storage, read_write> picture: array<vec3f>;

@vertex
fn place(@builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Fragment {
    let panel = panels[index];
    let position = panel.corner + panel.across * f32(corner & 1u) + panel.along * f32(corner >> 1u);
    let clip = clip_from_world * vec4f(position, 1.0);
    return Fragment(clip, vec4f(normalize(cross(panel.across, panel.along)), clip.w), panel.color);
}

@fragment
fn fill(fragment: Fragment) -> GBuffer {
    return GBuffer(fragment.normal_depth, vec4f(fragment.color, 1.0));
}

@compute @workgroup_size(8, 8)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(albedo);
    if any(id.xy >= size) { return; }
    let facing = max(dot(textureLoad(normal_depth, id.xy, 0).xyz, -sun.direction), 0.0);
    let direct = textureLoad(albedo, id.xy, 0).rgb * sun.irradiance * facing / radians(180.0);
    picture[id.y * size.x + id.x] = direct + textureLoad(indirect, id.xy, 0).rgb;
}
