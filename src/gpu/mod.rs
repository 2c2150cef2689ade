//! The device, and running a plan on it.

mod device;
pub mod scene;

pub use device::{Gpu, GpuOptions, Tracer};
