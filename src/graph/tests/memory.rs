//! What the shipped graphs allocate.

use crate::files::{Files, library};
use crate::graph::{Compiler, Picture, Request};

#[test]
fn gi_at_1080p_takes_at_most_400_mb_in_a_scene_that_needs_every_pass() {
    let kinds = ["SPECULAR", "ALPHA_MASKS", "DIRECTIONAL_LIGHTS", "LOCAL_LIGHTS", "TRIANGLE_LIGHTS", "ENVIRONMENT_MAP"];
    // The G-buffer of the first is rasterised, and that of the second traced.
    for triangles in [100, 100_000_000] {
        let sizes = [("TRIANGLES", triangles), ("TREE_DEPTH", 16)];
        let defines = kinds.map(|kind| (kind, 1)).into_iter().chain(sizes);
        let request = Request {
            graph: library::path("graphs/gi.ron"),
            size: glam::uvec2(1920, 1080),
            show: ["radiance".to_owned()].into(),
            picture: Picture::Display,
            counters: true,
            defines: defines.map(|(name, value)| (format!("SCENE_{name}"), value)).collect(),
            ..Request::default()
        };
        let plan = Compiler::default().plan(&Files::default(), &request).unwrap();
        let runs = |name: &str| plan.passes.iter().any(|pass| pass.name == name);
        assert!(runs("reflections.sample") && runs("direct.tint") && runs("direct.scout"));
        assert_eq!((runs("gbuffer.opaque"), runs("gbuffer.traced")), (triangles == 100, triangles != 100));
        assert!(plan.bytes() <= 400_000_000, "{} bytes", plan.bytes());
    }
}
