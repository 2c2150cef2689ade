//! What a graph costs: its frame, its rays, its memory, and the wait after a start or an edit.

use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use glam::UVec2;
use indexmap::IndexMap;
use serde::Serialize;

use super::measure::PassTimes;
use super::rig::{Progress, tell_notices};
use super::statistics::{median, median_interval};
use super::{FRAMES_PER_SECOND, tracer_name};
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Files, write_atomic};
use crate::gpu::{FrameInput, Gpu, GpuOptions, Tracer};
use crate::graph::{GraphName, Picture};
use crate::live::{Event, Live, Setup, Stage, Watching};
use crate::scene::SceneSource;

const VERSION: u32 = 1;
const RAY_GRAPH: &str = "lab/rays";
const RAY_FRAMES: u32 = 5;
const EDITS: usize = 5;
const LONGEST_RELOAD: Duration = Duration::from_secs(60);
/// For passes that name no profiler group.
const NO_GROUP: &str = "other";

pub struct Bench<'a> {
    pub setup: Setup,
    /// If not given, 1080p on a GPU and less in software.
    pub size: Option<UVec2>,
    pub source: SceneSource,
    pub camera: Option<String>,
    pub time: Option<f32>,
    pub seed: u32,
    pub warm_up: u32,
    pub frames: u32,
    pub gpu: GpuOptions,
    pub progress: &'a dyn Progress,
}

/// Times are medians, in milliseconds.
#[derive(Default, Serialize)]
pub struct Figures {
    version: u32,
    pub adapter: String,
    pub tracer: &'static str,
    pub size: [u32; 2],
    pub frames: u32,
    pub triangles: usize,
    /// Wall time until the frame is finished.
    pub frame_ms: f64,
    pub frame_ms_interval: Option<[f64; 2]>,
    /// CPU time to record and submit it.
    pub record_ms: f64,
    /// GPU time by profiler group, and by pass. Both are empty on an adapter with no timers.
    pub groups: IndexMap<String, f64>,
    pub passes: IndexMap<String, f64>,
    pub counters: IndexMap<String, f64>,
    /// By tracer, and then by kind of ray.
    pub rays: IndexMap<&'static str, IndexMap<String, RayRate>>,
    pub graph_bytes: u64,
    pub scene_bytes: u64,
    pub load: Load,
    pub reload: Reload,
}

#[derive(Serialize)]
pub struct RayRate {
    pub per_frame: f64,
    pub per_second: Option<f64>,
}

#[derive(Default, Serialize)]
pub struct Load {
    pub device_ms: f64,
    pub scene_ms: f64,
    pub graph_ms: f64,
    pub first_frame_ms: f64,
    pub pipelines: usize,
}

#[derive(Default, Serialize)]
pub struct Reload {
    /// From saving the shader of a one-pass graph until its new picture is finished.
    pub one_pass_ms: f64,
    /// From an edit of one of the graph's own shaders until its pipelines are ready: the median over some shaders.
    pub shader_ms: f64,
    /// The most that one of those edits rebuilt.
    pub pipelines: usize,
}

impl Bench<'_> {
    pub fn run(&self) -> Result<Figures> {
        self.progress.begin("timing the graph", u64::from(self.warm_up) + u64::from(self.frames));
        let (gpu, device_ms) = timed(|| Gpu::open(&self.gpu))?;
        let size = self.size.unwrap_or(if gpu.is_software() { UVec2::new(512, 288) } else { UVec2::new(1920, 1080) });
        let (mut stage, scene_ms) = timed(|| self.stage(&gpu))?;
        tell_notices(self.progress, stage.poll());
        let setup = Setup { size, measure: true, picture: Picture::Display, ..self.setup.clone() };
        let (mut live, graph_ms) = timed(|| start(&gpu, &stage, setup, Watching::Off))?;
        tell_notices(self.progress, live.poll(&stage));
        let ((), first_frame_ms) = timed(|| self.frame(&gpu, &mut stage, &mut live).map(drop))?;
        let scene = stage.scene();
        let mut figures = Figures {
            version: VERSION,
            adapter: gpu.name(),
            tracer: tracer_name(gpu.tracer),
            size: size.into(),
            frames: self.frames,
            triangles: scene.instances.iter().map(|instance| scene.meshes[instance.mesh].triangles.len()).sum(),
            graph_bytes: live.bytes(),
            scene_bytes: stage.bytes(),
            load: Load { device_ms, scene_ms, graph_ms, first_frame_ms, pipelines: live.compiled_pipelines() },
            ..Figures::default()
        };
        (1..self.warm_up).try_for_each(|_| self.frame(&gpu, &mut stage, &mut live).map(drop))?;
        self.time_frames(&gpu, &mut stage, &mut live, self.frames, &mut figures)?;

        self.progress.begin("timing reloads", 2 * EDITS as u64);
        figures.reload = Reload {
            one_pass_ms: self.time_one_pass_reload(&gpu, &mut stage, size)?,
            ..self.time_edits(&stage, live)?
        };

        figures.rays.insert(figures.tracer, self.ray_rates(&gpu, &mut stage, size)?);
        drop((stage, gpu));
        let other = if figures.tracer == tracer_name(Tracer::Compute) { Tracer::RayQuery } else { Tracer::Compute };
        match Gpu::open(&GpuOptions { tracer: Some(other), ..self.gpu.clone() }) {
            Ok(gpu) => _ = figures.rays.insert(tracer_name(other), self.ray_rates(&gpu, &mut self.stage(&gpu)?, size)?),
            Err(error) => {
                self.progress.tell(&Diagnostic::notice(format!("one tracer is not timed: {}", error.message())))
            }
        }
        Ok(figures)
    }

    fn stage(&self, gpu: &Gpu) -> Result<Stage> {
        let mut stage = Stage::open(gpu, self.source.clone(), Watching::Off);
        stage.wait().map(|()| stage)
    }

    /// Returns the milliseconds until the frame was submitted, and until it was finished.
    fn frame(&self, gpu: &Gpu, stage: &mut Stage, live: &mut Live) -> Result<(f64, f64)> {
        let time = self.time.unwrap_or(live.frames() as f32 / FRAMES_PER_SECOND);
        let input = FrameInput::new(stage.scene().camera(self.camera.as_deref(), time)?, self.seed);
        let times = timed(|| {
            stage.advance(time);
            let ((), record_ms) = timed(|| live.render(stage, &input))?;
            gpu.wait().map(|()| record_ms)
        });
        self.progress.step();
        times
    }

    fn time_frames(
        &self,
        gpu: &Gpu,
        stage: &mut Stage,
        live: &mut Live,
        frames: u32,
        into: &mut Figures,
    ) -> Result<()> {
        let (mut times, mut passes) = ((Vec::new(), Vec::new()), PassTimes::default());
        live.take_reports();
        for _ in 0..frames {
            times.extend([self.frame(gpu, stage, live)?]);
            for report in live.take_reports() {
                passes.add(&report);
                into.counters = report.counters.into_iter().collect();
            }
        }
        (into.record_ms, into.frame_ms, into.frame_ms_interval) =
            (median(&times.0), median(&times.1), median_interval(&times.1));
        into.passes = passes.medians();
        for pass in live.plan().iter().flat_map(|plan| &plan.passes) {
            if let Some(ms) = into.passes.get(&pass.name) {
                *into.groups.entry(pass.group.clone().unwrap_or_else(|| NO_GROUP.into())).or_default() += ms;
            }
        }
        Ok(())
    }

    /// Each counter of the ray graph counts the rays of the pass with its name.
    fn ray_rates(&self, gpu: &Gpu, stage: &mut Stage, size: UVec2) -> Result<IndexMap<String, RayRate>> {
        self.progress.begin(&format!("timing the {} tracer", tracer_name(gpu.tracer)), u64::from(RAY_FRAMES) + 1);
        let name = GraphName::parse(RAY_GRAPH, &crate::files::library::path("graphs"))?;
        let setup = Setup { measure: true, show: ["radiance".into()].into(), ..Setup::new(name, size) };
        let (mut live, mut figures) = (start(gpu, stage, setup, Watching::Off)?, Figures::default());
        self.frame(gpu, stage, &mut live)?;
        self.time_frames(gpu, stage, &mut live, RAY_FRAMES, &mut figures)?;
        let rate = |(kind, per_frame): (String, f64)| {
            let per_second = figures.passes.get(&kind).filter(|ms| **ms > 0.0).map(|ms| per_frame / ms * 1e3);
            (kind, RayRate { per_frame, per_second })
        };
        Ok(figures.counters.into_iter().map(rate).collect())
    }

    /// The edits are unsaved drafts, so the user's files stay as they are.
    fn time_edits(&self, stage: &Stage, mut live: Live) -> Result<Reload> {
        let is_shader = |file: &&std::path::PathBuf| file.extension().is_some_and(|kind| kind == "wgsl");
        let read = |file: &std::path::PathBuf| Some((file.clone(), Files::default().read_text(file).ok()?.content));
        let mut shaders: Vec<_> = live.files().iter().filter(is_shader).filter_map(read).collect();
        shaders.retain(|(_, text)| ["@compute", "@fragment"].iter().any(|stage| text.contains(stage)));
        let (mut times, mut pipelines) = (Vec::new(), 0);
        for (file, text) in shaders.iter().step_by(shaders.len().div_ceil(EDITS).max(1)) {
            let mut setup = live.setup().clone();
            setup.drafts.insert(file.clone(), format!("{text}\nfn added_by_the_bench() {{}}\n").into());
            let edit = || {
                live.set_setup(setup);
                live.wait(stage)
            };
            times.push(timed(edit)?.1);
            pipelines = pipelines.max(live.compiled_pipelines());
            self.progress.step();
        }
        Ok(Reload { shader_ms: median(&times), pipelines, ..Reload::default() })
    }

    fn time_one_pass_reload(&self, gpu: &Gpu, stage: &mut Stage, size: UVec2) -> Result<f64> {
        let folder =
            tempfile::tempdir().map_err(|error| Diagnostic::error(format!("cannot make a folder: {error}")))?;
        let copy = |name: &str, from: &str| -> Result<String> {
            let text = Files::default().read_text(&crate::files::library::path(from))?.content;
            write_atomic(&folder.path().join(name), text.as_bytes()).map(|()| text)
        };
        copy("graph.ron", "graphs/lab/one_pass.ron")?;
        let shader = copy("lab/one_pass.wgsl", "shaders/lab/one_pass.wgsl")?;
        let name = GraphName::parse("graph.ron", folder.path())?;
        let mut live =
            start(gpu, stage, Setup { picture: Picture::Display, ..Setup::new(name, size) }, Watching::Events)?;
        live.poll(stage);
        let input = FrameInput::new(stage.scene().camera(None, 0.0)?, self.seed);
        live.render(stage, &input).and_then(|()| gpu.wait())?;
        let mut save = || -> Result<f64> {
            // A constant that no driver has in its cache.
            let fresh = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
            let edited = shader.replace("STRIPES: u32 = 8u", &format!("STRIPES: u32 = {}u", fresh + 9));
            write_atomic(&folder.path().join(Path::new("lab/one_pass.wgsl")), edited.as_bytes())?;
            let saved = Instant::now();
            while !live.poll(stage).contains(&Event::Loaded) {
                if saved.elapsed() > LONGEST_RELOAD {
                    return Err(Diagnostic::error("a saved shader was not reloaded within a minute"));
                }
                std::thread::sleep(Duration::from_millis(1));
            }
            live.render(stage, &input).and_then(|()| gpu.wait())?;
            self.progress.step();
            Ok(saved.elapsed().as_secs_f64() * 1e3)
        };
        Ok(median(&(0..EDITS).map(|_| save()).collect::<Result<Vec<_>>>()?))
    }
}

fn start(gpu: &Gpu, stage: &Stage, setup: Setup, watching: Watching) -> Result<Live> {
    let mut live = Live::new(gpu, stage, setup, watching);
    live.wait(stage).map(|()| live)
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let started = Instant::now();
    work().map(|value| (value, started.elapsed().as_secs_f64() * 1e3))
}
