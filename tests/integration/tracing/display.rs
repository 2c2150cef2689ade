//! Exposure and anti-aliasing.

use super::kernel::{assert_close, evaluate};
use crate::support::{Picture, Scratch};

#[test]
fn exposure_is_the_same_from_the_first_frame_at_any_brightness_and_can_be_set() {
    let scratch = Scratch::new();
    scratch.write("nothing.ron", "(version: 1)");
    // A ramp beside a small, very bright lamp and a pixel of NaN.
    let show = |brightness: &str, flags: &str| {
        let source = format!(
            "fn value(pixel: vec2u) -> vec4f {{
                if all(pixel == vec2u(40u)) {{ return vec4f(bitcast<f32>(0x7fc00000u + pixel.x)); }}
                return vec4f(select((f32(pixel.x) + 0.5) / 64.0, 1e4, all(pixel < vec2u(6u))) * {brightness});
            }}"
        );
        evaluate(&scratch, &source, "--scene nothing.ron --size 1x1");
        scratch.run(&format!("render kernel.ron --scene nothing.ron --size 64x64 --out shown.png {flags}"));
        Picture::read(&scratch.path("shown.png")).at(31, 50)[1]
    };
    let middle = show("1.0", "");
    assert!((0.45..0.65).contains(&middle), "{middle}");
    for (brightness, flags) in [("1e-6", ""), ("1e9", ""), ("1.0", "--frames 20")] {
        assert_close(show(brightness, flags), middle, 0.01, brightness);
    }
    let manual = "--set tonemap.auto_exposure=false --set tonemap.exposure=-1 --set tonemap.tone_curve=clip";
    assert_close(show("1.0", manual), 1.055 * (31.5_f64 / 128.0).powf(1.0 / 2.4) - 0.055, 0.01, "manual");
}

/// Emission alone, anti-aliased.
fn write_graph(scratch: &Scratch) {
    scratch.write(
        "glow.wgsl",
        "#import gbuffer::read::emission_at
        var color: texture_storage_2d<rgba32float, write>;
        @compute @workgroup_size(8, 8)
        fn main(@builtin(global_invocation_id) id: vec3u) { textureStore(color, id.xy, vec4f(emission_at(vec2i(id.xy)), 1.0)); }",
    );
    scratch.write(
        "smooth.ron",
        r#"(version: 1, outputs: { "radiance": "smooth.radiance" }, nodes: {
            "g": Subgraph(graph: "gbuffer.ron"),
            "glow": Compute(shader: "glow.wgsl", threads: "screen", inputs: { "gbuffer_material": "g.material" },
                outputs: { "color": Texture(size: "screen") }),
            "smooth": Subgraph(graph: "display/antialias.ron",
                inputs: { "radiance": "glow.color", "geometry": "g.geometry", "motion": "g.motion" }),
        })"#,
    );
}

/// A glowing strip, in a picture where a unit is a pixel.
fn write_strip(scratch: &Scratch, width: f64, placing: &str) {
    let scene = format!(
        r#"(version: 1,
            cameras: {{ "front": (at: (0, 0, 50), look_at: (0, 0, 0), orthographic_height: 32) }},
            materials: {{ "glow": (emission: (65536, 65536, 65536)) }},
            objects: [(shape: Box(size: ({width}, 100, 0.1)), material: "glow", {placing})])"#
    );
    scratch.write("strip.ron", scene);
}

#[test]
fn anti_aliasing_keeps_the_energy_of_a_strip_thinner_than_a_pixel() {
    let scratch = Scratch::new();
    write_graph(&scratch);
    for placing in ["at: (0.5, 0, 0)", "at: (0.1, 0, 0)"] {
        write_strip(&scratch, 0.4, placing);
        let picture = scratch.render("smooth.ron --scene strip.ron --size 32x32 --frames 60");
        assert_close(picture.mean(), 65536.0 * 0.4 / 32.0, 0.1, placing);
    }
}

#[test]
fn a_moving_strip_leaves_no_trail() {
    let scratch = Scratch::new();
    write_graph(&scratch);
    write_strip(&scratch, 6.0, "motion: [(time: 0, at: (-12, 0, 0)), (time: 1, at: (66, 0, 0))]");
    let picture = scratch.render("smooth.ron --scene strip.ron --size 32x32 --frames 16");
    assert_close(picture.mean(), 65536.0 * 6.0 / 32.0, 0.06, "energy");
    assert!((0..19).all(|x| picture.at(x, 16)[0] == 0.0) && picture.at(23, 16)[0] > 65000.0);
}
