#import gi::probes::octahedral::{direction_from_square, square_from_direction}

struct Point {
    direction: vec3f,
    back: vec2f,
}

var<storage, read_write> points: array<Point>;

@compute @workgroup_size(65)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let direction = direction_from_square(vec2f(vec2u(id.x % 65u, id.x / 65u)) / 64.0);
    points[id.x] = Point(direction, square_from_direction(direction));
}
