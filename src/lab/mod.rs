//! Measuring graphs against each other and against a reference.

mod camera_path;

pub use camera_path::{CameraPath, FRAMES_PER_SECOND};
