//! The window.

mod app;
mod background;
mod bars;
mod camera;
mod clock;
mod dock;
mod editor;
mod export;
mod external;
mod inspect;
mod keys;
mod lab;
mod measurements;
mod notices;
mod pacer;
mod pane;
mod panels;
mod panes;
mod param_widget;
mod pictures;
mod readings;
mod scene;
mod session;
mod settings;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod theme;
mod window;

use dock::Tab;
use pane::Pane;
use session::Session;
pub use window::run;

use crate::gpu::GpuOptions;
use crate::live::{Setup, Watching};
use crate::scene::SceneSource;

/// What the command line asks of the window.
pub struct Options {
    pub setup: Setup,
    /// A fixed render size, in place of one that follows the viewport.
    pub size: Option<glam::UVec2>,
    pub scene: SceneSource,
    pub camera: Option<String>,
    /// Holds the animation there.
    pub time: Option<f32>,
    pub seed: u32,
    pub gpu: GpuOptions,
    pub watching: Watching,
}
