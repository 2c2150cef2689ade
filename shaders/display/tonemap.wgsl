// From linear light to sRGB-encoded values.
#import display::metering::Metering
#import lightlab::color::{max_channel, srgb_from_linear}

const MIDDLE_GREY: f32 = 0.18;
// Where automatic exposure puts the picture's typical brightness.
const TYPICAL_LEVEL: f32 = 0.28;
const CONTRAST: f32 = 1.25;
// How much of the brightest channel leaks into the others, so that even pure colours burn out to white.
const CROSSTALK: f32 = 0.01;
const CURVE_CLIP: u32 = 1u;

struct Settings {
    auto_exposure: u32,
    exposure: f32,
    tone_curve: u32,
    keep_alpha: u32,
}

var<uniform> settings: Settings;
var light: texture_2d<f32>;
var<storage> metering: Metering;
var display: texture_storage_2d<rgba8unorm, write>;

// An S-curve that leaves middle grey where it is.
fn filmic(color: vec3f) -> vec3f {
    let mixed = mix(color, vec3f(max_channel(color)), CROSSTALK);
    let raised = pow(max(mixed / MIDDLE_GREY, vec3f(1e-10)), vec3f(CONTRAST));
    return raised / (raised + (1.0 / MIDDLE_GREY - 1.0));
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(display)) {
        return;
    }
    let texel = textureLoad(light, id.xy, 0);
    let is_metered = settings.auto_exposure != 0u && metering.brightness > 0.0;
    let gain = exp2(settings.exposure) * select(1.0, TYPICAL_LEVEL / metering.brightness, is_metered);
    let exposed = clamp(texel.rgb * gain, vec3f(0.0), vec3f(1e6));
    let mapped = select(filmic(exposed), saturate(exposed), settings.tone_curve == CURVE_CLIP);
    textureStore(display, id.xy, vec4f(srgb_from_linear(mapped), select(1.0, texel.a, settings.keep_alpha != 0u)));
}
