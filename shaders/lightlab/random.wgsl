// Random and low-discrepancy numbers.
#import lightlab::frame::frame

var<private> random_state: u32;

// One step of the PCG generator with its output permutation.
fn hash(x: u32) -> u32 {
    let state = x * 747796405u + 2891336453u;
    let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

fn hash_combine(a: u32, b: u32) -> u32 {
    return hash(hash(a) + b);
}

fn unit_float(bits: u32) -> f32 {
    return f32(i32(bits >> 8u)) * (1.0 / 16777216.0);
}

fn seed_random(id: vec2u, stream: u32) {
    let of_pass = hash_combine(hash_combine(frame.seed, stream), frame.index);
    random_state = hash_combine(of_pass + id.y, id.x);
}

fn random_u32() -> u32 {
    random_state = random_state * 747796405u + 2891336453u;
    return hash(random_state);
}

fn random() -> f32 {
    return unit_float(random_u32());
}

fn random_pair() -> vec2f {
    let first = random();
    return vec2f(first, random());
}

fn halton(index: u32, base: u32) -> f32 {
    var sum = 0.0;
    var place = 1.0;
    for (var rest = index; rest > 0u; rest /= base) {
        place /= f32(base);
        sum += place * f32(rest % base);
    }
    return sum;
}

// Each bit is flipped by a hash of the bits below it: Owen scrambling, on reversed bits.
fn scramble_upwards(bits: u32, key: u32) -> u32 {
    var x = bits ^ (bits * 0x3d20adeau);
    x = (x + key) * ((key >> 16u) | 1u);
    x ^= x * 0x05526c56u;
    return x ^ (x * 0x53a22864u);
}

fn sobol_bits(index: u32, scramble: u32) -> vec2u {
    let key = hash(scramble);
    let shuffled = reverseBits(scramble_upwards(reverseBits(index), key));
    // The second dimension's matrix is Pascal's triangle modulo 2, which factors into five steps.
    var second = shuffled ^ ((shuffled >> 1u) & 0x55555555u);
    second ^= (second >> 2u) & 0x33333333u;
    second ^= (second >> 4u) & 0x0f0f0f0fu;
    second ^= (second >> 8u) & 0x00ff00ffu;
    second ^= second >> 16u;
    let next_key = hash(key);
    return reverseBits(vec2u(scramble_upwards(shuffled, next_key), scramble_upwards(second, hash(next_key))));
}

// Sobol's first two dimensions, shuffled and scrambled, so that sequences with different scrambles are independent.
fn sobol(index: u32, scramble: u32) -> vec2f {
    let bits = sobol_bits(index, scramble);
    return vec2f(unit_float(bits.x), unit_float(bits.y));
}

fn morton_code(pixel: vec2u) -> u32 {
    var v = (pixel | (pixel << vec2u(8u))) & vec2u(0x00ff00ffu);
    v = (v | (v << vec2u(4u))) & vec2u(0x0f0f0f0fu);
    v = (v | (v << vec2u(2u))) & vec2u(0x33333333u);
    v = (v | (v << vec2u(1u))) & vec2u(0x55555555u);
    return v.x | (v.y << 1u);
}

// Aligned squares of pixels hold stratified points, and each pixel walks on from its own in irrational steps.
fn pixel_noise(pixel: vec2u, stream: u32) -> vec2f {
    let start = sobol_bits(morton_code(pixel), hash_combine(frame.seed, stream));
    // No step is a rational multiple of another, which keeps four streams in a row independent over time.
    let is_odd = (stream & 1u) != 0u;
    let first_two = select(vec2u(3242174889u, 2447445413u), vec2u(3144134277u, 2773480763u), is_odd);
    let last_two = select(vec2u(1300411463u, 1930543745u), vec2u(1663981513u, 1359893119u), is_odd);
    let bits = start + frame.index * select(first_two, last_two, (stream & 2u) != 0u);
    return vec2f(unit_float(bits.x), unit_float(bits.y));
}

// The same for all pixels, and evenly spread over the frames.
fn frame_dither() -> f32 {
    return unit_float(frame.index * 2654435769u);
}
