//! What the runner remembers from frame to frame, and when a pass restarts.

use std::collections::HashMap;

use super::{FrameInput, SceneState};
use crate::graph::Plan;
use crate::graph::document::Restart;
use crate::scene::Camera;

#[derive(Clone, Default)]
pub struct Timeline {
    pub frames: u32,
    camera: Option<Camera>,
    seed: u32,
    scene_revision: u64,
    /// By pass: its fingerprint, and the frames that it started and last ran in.
    runs: HashMap<String, Run>,
}

#[derive(Clone, Copy)]
struct Run {
    fingerprint: u64,
    first_frame: u32,
    last_frame: u32,
}

/// The facts of one frame.
pub struct Tick {
    pub index: u32,
    pub parity: usize,
    pub previous_camera: Camera,
    /// For each pass, its `frames_since_restart`.
    pub ages: Vec<u32>,
}

impl Timeline {
    /// That of the last frame.
    pub fn parity(&self) -> usize {
        self.frames as usize % 2
    }

    pub fn advance(&mut self, plan: &Plan, scene: SceneState, input: &FrameInput) -> Tick {
        let index = self.frames;
        let previous_camera = self.camera.replace(input.camera).unwrap_or(input.camera);
        let scene_changed = std::mem::replace(&mut self.scene_revision, scene.revision) != scene.revision;
        let seed_changed = std::mem::replace(&mut self.seed, input.seed) != input.seed;
        let has_changed = |cause: &Restart| match cause {
            Restart::Camera => previous_camera != input.camera,
            Restart::Scene => scene_changed,
            Restart::Upstream => seed_changed,
        };
        let ages = plan.passes.iter().map(|pass| {
            let fresh = Run { fingerprint: pass.fingerprint, first_frame: index, last_frame: index };
            let Some(run) = self.runs.get_mut(&pass.name) else {
                self.runs.insert(pass.name.clone(), fresh);
                return 0;
            };
            let goes_on = run.fingerprint == pass.fingerprint && !pass.restart.iter().any(has_changed);
            *run = if goes_on { Run { last_frame: index, ..*run } } else { fresh };
            index.wrapping_sub(run.first_frame)
        });
        let ages = ages.collect();
        self.runs.retain(|_, run| run.last_frame == index);
        self.frames = index.wrapping_add(1);
        Tick { index, parity: self.parity(), previous_camera, ages }
    }
}
