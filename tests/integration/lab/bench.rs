use super::{assert_near, scratch};

#[test]
fn bench_reports_groups_rays_memory_and_waits() {
    let scratch = scratch();
    let printed = scratch.run("bench known.ron --scene floor.ron --size 32x24 --frames 3 --warm-up 1 --out bench.json");
    let printed = String::from_utf8_lossy(&printed.stdout);
    assert!(["painting", "total", "compute, diffuse"].iter().all(|word| printed.contains(word)), "{printed}");

    let figures = scratch.json("bench.json");
    assert_eq!(figures["groups"]["painting"], figures["passes"]["paint"]);
    assert_eq!((figures["triangles"].as_u64(), figures["reload"]["pipelines"].as_u64() > Some(0)), (Some(2), true));
    // The floor fills the picture, so every pixel has each kind of ray.
    for rates in figures["rays"].as_object().unwrap().values() {
        for kind in ["camera", "diffuse", "shadow"] {
            assert_near(&rates[kind]["per_frame"], 32.0 * 24.0, 0.0);
            assert!(rates[kind]["per_second"].as_f64().unwrap() > 0.0);
        }
    }
    assert!(figures["graph_bytes"].as_u64().unwrap() >= 32 * 24 * (16 + 2 * 4));
    for wait in
        ["/frame_ms", "/record_ms", "/load/scene_ms", "/load/graph_ms", "/reload/one_pass_ms", "/reload/shader_ms"]
    {
        assert!(figures.pointer(wait).unwrap().as_f64().unwrap() > 0.0, "{wait}");
    }
    assert_eq!(std::fs::read_to_string(scratch.path("known.wgsl")).unwrap(), include_str!("known.wgsl"));
}
