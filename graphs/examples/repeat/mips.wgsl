var fine: texture_2d<f32>;
var coarse: texture_storage_2d<rgba32float, write>;

fn store(texel: vec2u, value: f32) {
    if all(texel < textureDimensions(coarse)) {
        textureStore(coarse, texel, vec4f(vec3f(value), 1.0));
    }
}

@compute @workgroup_size(8, 8)
fn ramp(@builtin(global_invocation_id) id: vec3u) {
    store(id.xy, (f32(id.x) + 0.5) / f32(textureDimensions(coarse).x));
}

@compute @workgroup_size(8, 8)
fn shrink(@builtin(global_invocation_id) id: vec3u) {
    var sum = 0.0;
    for (var corner = 0u; corner < 4u; corner++) {
        sum += textureLoad(fine, 2u * id.xy + vec2u(corner % 2u, corner / 2u), 0).r;
    }
    store(id.xy, sum / 4.0);
}

@compute @workgroup_size(8, 8)
fn spread(@builtin(global_invocation_id) id: vec3u) {
    store(id.xy, textureLoad(fine, vec2u(0u), textureNumLevels(fine) - 1u).r);
}

@compute @workgroup_size(8, 8)
fn twice(@builtin(global_invocation_id) id: vec3u) {
    store(id.xy, 2.0 * textureLoad(fine, id.xy, 0).r);
}
