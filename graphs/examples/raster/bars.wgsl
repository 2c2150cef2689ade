const CORNERS = array(vec2f(0.0, 0.0), vec2f(1.0, 0.0), vec2f(0.0, 1.0), vec2f(0.0, 1.0), vec2f(1.0, 0.0), vec2f(1.0, 1.0));

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) red: f32,
}

@vertex
fn place(@builtin(vertex_index) vertex: u32, @builtin(instance_index) bar: u32) -> Corner {
    let number = f32(bar + 1u);
    let corner = CORNERS[vertex] * vec2f(number / 4.0, 1.0);
    // Depth is reversed: nearer is greater.
    return Corner(vec4f(2.0 * corner - 1.0, 1.0 / (number + 1.0), 1.0), number);
}

@fragment
fn paint(corner: Corner) -> @location(0) vec4f {
    return vec4f(corner.red, 0.0, 0.0, 1.0);
}
