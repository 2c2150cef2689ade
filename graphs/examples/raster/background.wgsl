@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    return vec4f(0.0, 0.0, uv.y, 1.0);
}
