#import lightlab::random::{random, random_pair, seed_random}
#import gi::probes::probe::{head_texel, pack_pixel, tile_index}
#import gi::probes::search::find_closest_probe

var heads: texture_storage_2d<rgba32uint, write>;
var<storage, read_write> pixels: array<u32>;
var<storage, read_write> found: array<u32>;

@compute @workgroup_size(1)
fn scatter(@builtin(global_invocation_id) id: vec3u) {
    let tile = vec2i(id.xy);
    seed_random(id.xy, 0u);
    let pixel = select(0u, pack_pixel(tile * 8 + vec2i(random_pair() * 8.0)), random() < 0.06);
    pixels[tile_index(tile)] = pixel;
    textureStore(heads, head_texel(tile, 1), vec4u(0u, 0u, 0u, pixel));
}

@compute @workgroup_size(1)
fn search(@builtin(global_invocation_id) id: vec3u) {
    let tile = vec2i(id.xy);
    for (var i = 0; i < 9; i++) {
        found[tile_index(tile) * 9u + u32(i)] = find_closest_probe(tile, (vec2i(i % 3, i / 3) - 1) * vec2i(1, 3));
    }
}
