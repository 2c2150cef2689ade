#import lightlab::frame::frame
#import lightlab::debug::{print_u32, assert}

struct Params { scale: f32, poisoned_frame: i32, negate: u32 }

var<uniform> params: Params;
var ramp: texture_storage_2d<rgba32float, write>;
var ids: texture_storage_2d<r32uint, write>;
var source: texture_2d<f32>;
var before: texture_2d<f32>;
var total: texture_storage_2d<rgba32float, write>;
var view: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(8, 8)
fn fill(@builtin(global_invocation_id) id: vec3u) {
    let index = id.x + 100u * id.y;
    print_u32(index);
    assert(id.x != 3u);
    var blue = select(0.25, -0.25, params.negate != 0u);
    if i32(frame.index) == params.poisoned_frame && index == 705u {
        blue = bitcast<f32>(0x7fc00000u | index);
    }
    textureStore(ramp, id.xy, vec4f(f32(id.x), f32(id.y) * params.scale, blue, 1.0));
    textureStore(ids, id.xy, vec4u(4000000000u + index));
}

@compute @workgroup_size(8, 8)
fn sum(@builtin(global_invocation_id) id: vec3u) {
    textureStore(total, id.xy, textureLoad(source, id.xy, 0) + textureLoad(before, id.xy, 0));
}

@compute @workgroup_size(8, 8)
fn halves(@builtin(global_invocation_id) id: vec3u) {
    textureStore(view, id.xy, select(vec4f(0.0, 0.0, 1.0, 0.0), vec4f(1.0, 0.0, 0.0, 1.0), 2u * id.x < frame.size.x));
}
