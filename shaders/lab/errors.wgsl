// The relative MSE of two pictures, as `lightlab diff` defines it. Each thread takes one column.

struct Totals { a: f32, b: f32 }

var reference: texture_2d<f32>;
var a: texture_2d<f32>;
var b: texture_2d<f32>;
var<storage, read_write> new_means: array<f32>;
var<storage> means: array<f32>;
var<storage, read_write> new_errors: array<vec2f>;
var<storage> errors: array<vec2f>;
var<storage, read_write> totals: Totals;

const THIRDS: vec3f = vec3f(1.0 / 3.0);

@compute @workgroup_size(64)
fn measure_brightness(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(reference);
    if id.x >= size.x { return; }
    var sum = 0.0;
    for (var y = 0u; y < size.y; y++) {
        sum += dot(textureLoad(reference, vec2u(id.x, y), 0).rgb, THIRDS);
    }
    new_means[id.x] = sum / f32(size.y);
}

@compute @workgroup_size(64)
fn measure_errors(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(reference);
    if id.x >= size.x { return; }
    var mean = 0.0;
    for (var x = 0u; x < size.x; x++) {
        mean += means[x] / f32(size.x);
    }
    let unit = select(mean, 1.0, mean == 0.0);
    var sum = vec2f(0.0);
    for (var y = 0u; y < size.y; y++) {
        let pixel = vec2u(id.x, y);
        let truth = textureLoad(reference, pixel, 0).rgb / unit;
        let off_a = textureLoad(a, pixel * textureDimensions(a) / size, 0).rgb / unit - truth;
        let off_b = textureLoad(b, pixel * textureDimensions(b) / size, 0).rgb / unit - truth;
        let weights = THIRDS / (truth * truth + 0.01);
        sum += vec2f(dot(off_a * off_a, weights), dot(off_b * off_b, weights));
    }
    new_errors[id.x] = sum / f32(size.y);
}

@compute @workgroup_size(1)
fn add_up() {
    var sum = vec2f(0.0);
    for (var x = 0u; x < arrayLength(&errors); x++) {
        sum += errors[x];
    }
    totals = Totals(sum.x / f32(arrayLength(&errors)), sum.y / f32(arrayLength(&errors)));
}
