// From uniform numbers to points and directions.

const PI: f32 = 3.14159265359;
const TAU: f32 = 6.28318530718;

// Duff et al. 2017.
fn basis_around(normal: vec3f) -> mat3x3f {
    let side = select(-1.0, 1.0, normal.z >= 0.0);
    let a = -1.0 / (side + normal.z);
    let b = normal.x * normal.y * a;
    let tangent = vec3f(1.0 + side * normal.x * normal.x * a, side * b, -side * normal.x);
    return mat3x3f(tangent, vec3f(b, side + normal.y * normal.y * a, -normal.y), normal);
}

fn sample_disk(u: vec2f) -> vec2f {
    return sqrt(u.x) * vec2f(cos(TAU * u.y), sin(TAU * u.y));
}

fn sample_cosine(normal: vec3f, u: vec2f) -> vec3f {
    return basis_around(normal) * vec3f(sample_disk(u), sqrt(1.0 - u.x));
}

fn sample_sphere(u: vec2f) -> vec3f {
    let z = 1.0 - 2.0 * u.x;
    return vec3f(sample_disk(vec2f(max(1.0 - z * z, 0.0), u.y)), z);
}

// The weights of the second and third corner.
fn sample_triangle(u: vec2f) -> vec2f {
    return sqrt(u.x) * vec2f(1.0 - u.y, u.y);
}

// Written with a ratio, since the square of a density can overflow.
fn power_heuristic(pdf: f32, other_pdf: f32) -> f32 {
    let ratio = min(other_pdf / max(pdf, 1e-30), 1e15);
    return 1.0 / (1.0 + ratio * ratio);
}
