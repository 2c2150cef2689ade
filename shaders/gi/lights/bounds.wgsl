// Fits the light grid around the hit points: `measure` finds their bounds, and `fit` lays out the cells.
#import lightlab::frame::frame
#import lightlab::environment::sample_environment
#import lightlab::lights::light_count
#import lightlab::random::sobol
#import lightlab::scene::scene_info
#import gi::cache::vertex::{Vertex, has_surface}
#import gi::lights::grid_layout::LightGrid
#import gi::lights::split::environment_probe_share
#import gi::probes::probe::{PROBE_CELLS, Spawn}

struct Params {
    use_grid: u32,
    grid_resolution: u32,
    lights_per_cell: u32,
    // Whether anything samples the sky, and not just its sun.
    samples_sky: u32,
}

var<uniform> params: Params;
var<storage, read> spawns: array<Spawn>;
var<storage, read> vertices: array<Vertex>;
// The maxima of x, y, z, -x, -y and -z, as `ordered` bits; 0 before the first point.
var<storage, read_write> extremes: array<atomic<u32>, 6>;
var<storage, read_write> grid: LightGrid;

// The grid grows at once but shrinks only this often, so that a stray ray does not shake it.
const SHRINK_PERIOD = 64u;
const SUN_SAMPLES = 64u;

fn ordered(value: f32) -> u32 {
    let bits = bitcast<u32>(value);
    return select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
}

fn extreme(index: u32) -> f32 {
    let bits = atomicLoad(&extremes[index]);
    return bitcast<f32>(select(~bits, bits & 0x7fffffffu, bits >= 0x80000000u));
}

@compute @workgroup_size(32)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&spawns) || spawns[id.x].pixel == 0u { return; }
    // Primary hits draw lights from the grid too.
    var low = spawns[id.x].position;
    var high = low;
    for (var index = id.x * PROBE_CELLS; index < (id.x + 1u) * PROBE_CELLS; index++) {
        if !has_surface(vertices[index]) { continue; }
        low = min(low, vertices[index].position);
        high = max(high, vertices[index].position);
    }
    for (var axis = 0u; axis < 3u; axis++) {
        atomicMax(&extremes[axis], ordered(high[axis]));
        atomicMax(&extremes[axis + 3u], ordered(-low[axis]));
    }
}

fn sampled_share_of_environment() -> f32 {
    if params.samples_sky != 0u { return 1.0; }
    var share = 0.0;
#ifdef SCENE_ENVIRONMENT_MAP
    for (var i = 0u; i < SUN_SAMPLES; i++) { share += 1.0 - environment_probe_share(sample_environment(sobol(i, 1u)).radiance); }
#endif
    return share / f32(SUN_SAMPLES);
}

@compute @workgroup_size(1)
fn fit() {
    var shape = grid.shape;
    var low = scene_info.bounds_min;
    var high = scene_info.bounds_max;
    if atomicLoad(&extremes[0]) != 0u {
        low = -vec3f(extreme(3u), extreme(4u), extreme(5u));
        high = vec3f(extreme(0u), extreme(1u), extreme(2u));
    }
    let far_corner = shape.corner + vec3f(shape.extent) * shape.cell_size;
    let is_laid_out = max(shape.extent.x, max(shape.extent.y, shape.extent.z)) == params.grid_resolution;
    let may_shrink = !is_laid_out || frame.index % SHRINK_PERIOD == 0u;
    if may_shrink || any(low < shape.corner) || any(high > far_corner) {
        if !may_shrink {
            low = min(low, max(shape.corner, scene_info.bounds_min));
            high = max(high, min(far_corner, scene_info.bounds_max));
        }
        let size = max(high - low, vec3f(1e-4 * scene_info.size)) * 1.02;
        shape.cell_size = max(size.x, max(size.y, size.z)) / f32(params.grid_resolution);
        shape.extent = clamp(vec3u(ceil(size / shape.cell_size)), vec3u(1u), vec3u(params.grid_resolution));
        shape.corner = 0.5 * (low + high - vec3f(shape.extent) * shape.cell_size);
    }
    shape.slots = min(params.lights_per_cell, light_count()) * params.use_grid;
    shape.environment = sampled_share_of_environment();
    grid.shape = shape;
}
