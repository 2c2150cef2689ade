// Finds the picture's typical brightness, in one workgroup.
#import display::metering::Metering
#import lightlab::color::luminance

const BLOCKS_ACROSS: u32 = 8u;
const BLOCKS: u32 = BLOCKS_ACROSS * BLOCKS_ACROSS;
const SAMPLES_ACROSS: u32 = 8u;
// A block counts as at most this much brighter than the geometric mean, so that a lamp does not darken its room.
const HIGHLIGHT_LIMIT: f32 = 4.0;
const SUDDEN_STOPS: f32 = 3.0;

struct Settings {
    adaptation: f32,
}

var<uniform> settings: Settings;
var radiance: texture_2d<f32>;
var<storage, read_write> metering: Metering;
var<workgroup> block_means: array<f32, BLOCKS>;

// Black is left out, so that an object in a void is exposed for itself.
fn mean_of_block(block: vec2u, limit: f32) -> f32 {
    let spacing = vec2f(textureDimensions(radiance)) / f32(BLOCKS_ACROSS * SAMPLES_ACROSS);
    var total = vec2f(0.0);
    for (var index = 0u; index < SAMPLES_ACROSS * SAMPLES_ACROSS; index++) {
        let place = block * SAMPLES_ACROSS + vec2u(index % SAMPLES_ACROSS, index / SAMPLES_ACROSS);
        let light = luminance(textureLoad(radiance, vec2u((vec2f(place) + 0.5) * spacing), 0).rgb);
        // By its bits, since a GPU may assume that no NaN is compared: positive and finite.
        if bitcast<u32>(light) - 1u < 0x7e000000u {
            total += vec2f(min(light, limit), 1.0);
        }
    }
    return total.x / max(total.y, 1.0);
}

// The geometric and the arithmetic mean of the blocks that hold light.
fn means_of_blocks() -> vec2f {
    var total = vec3f(0.0);
    for (var block = 0u; block < BLOCKS; block++) {
        if block_means[block] > 1e-30 {
            total += vec3f(log2(block_means[block]), block_means[block], 1.0);
        }
    }
    return select(vec2f(0.0), vec2f(exp2(total.x / total.z), total.y / total.z), total.z > 0.0);
}

@compute @workgroup_size(BLOCKS_ACROSS, BLOCKS_ACROSS)
fn main(@builtin(local_invocation_id) block: vec3u, @builtin(local_invocation_index) index: u32) {
    block_means[index] = mean_of_block(block.xy, 1e35);
    workgroupBarrier();
    let limit = HIGHLIGHT_LIMIT * means_of_blocks().x;
    workgroupBarrier();
    block_means[index] = mean_of_block(block.xy, limit);
    workgroupBarrier();
    if index != 0u {
        return;
    }
    let measured = means_of_blocks().y;
    if measured > 0.0 {
        let stops = log2(measured) - log2(max(metering.brightness, 1e-37));
        metering.frames = select(min(metering.frames + 1u, 1024u), 1u, abs(stops) > SUDDEN_STOPS);
        let rate = max(settings.adaptation, 1.0 / f32(metering.frames));
        metering.brightness = measured * exp2(-stops * (1.0 - rate));
    }
}
