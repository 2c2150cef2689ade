// Light from infinitely far away.
#import lightlab::sampling::{PI, TAU, sample_sphere}
#import lightlab::scene::{choice_probability, choose, scene_info}

var scene_environment: texture_2d<f32>;
var scene_environment_sampler: sampler;

struct EnvironmentSample {
    direction: vec3f,
    pdf: f32,
    radiance: vec3f,
}

fn environment_uv(direction: vec3f) -> vec2f {
    // atan2(0, 0) is undefined.
    let azimuth = atan2(direction.z, select(direction.x, 1e-20, direction.x == 0.0));
    return vec2f(0.5 + azimuth / TAU, atan2(length(direction.xz), direction.y) / PI);
}

fn environment_map_at(uv: vec2f) -> vec3f {
    return textureSampleLevel(scene_environment, scene_environment_sampler, uv, 0.0).rgb * scene_info.environment_color;
}

fn environment_radiance(direction: vec3f) -> vec3f {
#ifdef SCENE_ENVIRONMENT_MAP
    return environment_map_at(environment_uv(direction));
#else
    return scene_info.environment_color;
#endif
}

// The table of rows comes first, then a table for each row.
fn table_of_row(row: u32) -> u32 {
    return scene_info.environment_choices + scene_info.environment_cells.y + row * scene_info.environment_cells.x;
}

fn density_of_cell(probability: f32, sine: f32) -> f32 {
    let cells = vec2f(scene_info.environment_cells);
    return probability * cells.x * cells.y / (TAU * PI * max(sine, 1e-6));
}

fn environment_pdf(direction: vec3f) -> f32 {
#ifdef SCENE_ENVIRONMENT_MAP
    let cells = scene_info.environment_cells;
    let cell = min(vec2u(environment_uv(direction) * vec2f(cells)), cells - 1u);
    let of_row = choice_probability(scene_info.environment_choices, cell.y);
    return density_of_cell(of_row * choice_probability(table_of_row(cell.y), cell.x), length(direction.xz));
#else
    return 0.25 / PI;
#endif
}

fn sample_environment(u: vec2f) -> EnvironmentSample {
#ifdef SCENE_ENVIRONMENT_MAP
    let cells = scene_info.environment_cells;
    let row = choose(scene_info.environment_choices, cells.y, u.y);
    let column = choose(table_of_row(row.index), cells.x, u.x);
    let uv = vec2f(f32(column.index) + column.rest, f32(row.index) + row.rest) / vec2f(cells);
    let azimuth = TAU * (uv.x - 0.5);
    let sine = sin(PI * uv.y);
    let direction = vec3f(sine * cos(azimuth), cos(PI * uv.y), sine * sin(azimuth));
    let pdf = density_of_cell(row.probability * column.probability, sine);
    return EnvironmentSample(direction, pdf, environment_map_at(uv));
#else
    return EnvironmentSample(sample_sphere(u), 0.25 / PI, scene_info.environment_color);
#endif
}
