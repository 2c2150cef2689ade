#import gbuffer::read::{geometry_at, ray_origin}
#import lightlab::debug::print_f32
#import lightlab::frame::frame
#import lightlab::random::{random_pair, seed_random}
#import lightlab::sampling::sample_cosine
#import lightlab::scene::scene_info
#import lightlab::trace::is_occluded

struct Params { reach: f32, rays: u32, strength: f32 }

var<uniform> params: Params;
var lit: texture_2d<f32>;
var indirect: texture_2d<f32>;
var openness: texture_storage_2d<rgba16float, write>;
var result: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= frame.size) { return; }
    seed_random(id.xy, 1000u);
    let geometry = geometry_at(vec2i(id.xy));

    var open = 1.0;
    for (var ray = 0u; ray < params.rays && geometry.depth > 0.0; ray++) {
        let direction = sample_cosine(geometry.geometric_normal, random_pair());
        open -= f32(is_occluded(ray_origin(geometry), direction, params.reach * scene_info.size)) / f32(params.rays);
    }
    print_f32(open);

    let lost = textureLoad(indirect, id.xy, 0).rgb * (1.0 - open) * params.strength;
    textureStore(openness, id.xy, vec4f(vec3f(open), 1.0));
    textureStore(result, id.xy, vec4f(max(textureLoad(lit, id.xy, 0).rgb - lost, vec3f(0.0)), 1.0));
}
