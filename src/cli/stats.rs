//! The figures that `--stats` writes.

use std::path::Path;

use serde_json::json;

use crate::diagnostic::Result;
use crate::files::write_atomic;
use crate::gpu::{FrameReport, Gpu, Tracer};
use crate::lab::measure::PassTimes;
use crate::lab::statistics::median;
use crate::live::{Live, Stage};

const VERSION: u32 = 1;

#[derive(Default)]
pub struct Stats {
    pub frame_ms: Vec<f64>,
    pass_times: PassTimes,
    counters: Vec<(String, f64)>,
}

impl Stats {
    pub fn add(&mut self, report: FrameReport) {
        self.pass_times.add(&report);
        self.counters = report.counters;
    }

    /// Times are medians over the frames, and counters are those of the last.
    pub fn write(&self, path: &Path, gpu: &Gpu, stage: &Stage, live: &Live) -> Result<()> {
        let number =
            |value: f64| if value.fract() == 0.0 && value.abs() < 1e15 { json!(value as i64) } else { json!(value) };
        let counters: serde_json::Map<_, _> =
            self.counters.iter().map(|(name, value)| (name.clone(), number(*value))).collect();
        let mut stats = json!({
            "version": VERSION,
            "adapter": gpu.name(),
            "tracer": if gpu.tracer == Tracer::Compute { "compute" } else { "ray-query" },
            "size": live.setup().size.to_array(),
            "frames": self.frame_ms.len(),
            "frame_ms": median(&self.frame_ms),
            "gpu_bytes": live.bytes() + stage.bytes(),
            "graph_bytes": live.bytes(),
            "scene_bytes": stage.bytes(),
            "passes": self.pass_times.medians(),
            "counters": counters,
        });
        for (name, value) in counters {
            if stats.get(&name).is_none() {
                stats[name] = value;
            }
        }
        write_atomic(path, format!("{stats:#}\n").as_bytes())
    }
}
