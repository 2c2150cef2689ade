//! A long session of good and bad saves and resizes. Too slow for every run: `./dev soak`.

use std::time::{Duration, Instant};

use super::*;
use crate::files::library;
use crate::graph::Picture;
use crate::scene::SceneSource;

const RELOADS: u32 = 1000;
/// Caches and the allocator fill up in the first of them.
const WARM_UP: u32 = 200;

fn resident_kib() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}

#[test]
#[ignore = "takes minutes; run it with ./dev soak"]
fn a_thousand_reloads_leave_memory_flat() {
    let folder = tempfile::tempdir().unwrap();
    let originals = ["graphs/gi.ron", "shaders/display/tonemap.wgsl", "assets/scenes/cornell.ron"].map(|file| {
        let (text, copy) = (
            std::fs::read_to_string(library::path(file)).unwrap(),
            folder.path().join(file.trim_start_matches("graphs/")),
        );
        crate::files::write_atomic(&copy, text.as_bytes()).unwrap();
        (copy, text)
    });
    let gpu = Gpu::for_tests();
    let source = SceneSource { scene: Some(originals[2].0.display().to_string()), env: None };
    let mut stage = Stage::open(&gpu, source, Watching::Events);
    stage.wait().unwrap();
    let setup = Setup {
        graph: originals[0].0.clone(),
        size: glam::uvec2(32, 32),
        picture: Picture::Display,
        ..Setup::default()
    };
    let mut live = Live::new(&gpu, &stage, setup, Watching::Events);
    live.wait(&stage).unwrap();

    let mut random = fastrand::Rng::with_seed(1);
    let (mut memory, mut broken) = (Vec::new(), None);
    for reload in 0..RELOADS {
        let file = broken.take().unwrap_or_else(|| random.usize(..originals.len()));
        let (path, text) = &originals[file];
        let is_good = reload + 1 == RELOADS || random.u8(..3) != 0;
        broken = (!is_good).then_some(file);
        // Each good shader is different code, so that the driver compiles it.
        let changed = text.replace("vec3f(1e6)", &format!("vec3f(1{reload}e6)")) + &format!("// {reload}\n");
        stage.poll();
        live.poll(&stage);
        std::fs::write(path, if is_good { changed } else { changed + "oops(" }).unwrap();

        let started = Instant::now();
        let is_answer =
            |event: &Event| if is_good { *event == Event::Loaded } else { matches!(event, Event::Failed(_)) };
        while !stage.poll().iter().chain(&live.poll(&stage)).any(is_answer) {
            assert!(started.elapsed() < Duration::from_secs(120), "reload {reload} of {} was not seen", path.display());
            std::thread::sleep(Duration::from_millis(2));
        }
        if random.u8(..4) == 0 {
            live.set_setup(Setup { size: glam::uvec2(random.u32(1..64), random.u32(1..64)), ..live.setup().clone() });
            _ = live.wait(&stage);
        }
        stage.advance(0.0);
        live.render(&stage, &FrameInput::new(stage.scene().camera(None, 0.0).unwrap(), 0)).unwrap();
        live.read(PICTURE).unwrap().wait().unwrap();
        memory.push(resident_kib() / 1024.0);
    }
    let mean = |reloads: &[f64]| reloads.iter().sum::<f64>() / reloads.len() as f64;
    let (early, late) = (mean(&memory[WARM_UP as usize..][..100]), mean(&memory[memory.len() - 100..]));
    println!("{RELOADS} reloads on {}: {early:.1} MiB after the warm-up, {late:.1} MiB at the end", gpu.name());
    assert!(late < 1.05 * early);
}
