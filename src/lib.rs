//! A bench for real-time rendering research.

mod cli;
mod diagnostic;
mod files;
mod gpu;
mod graph;
mod lab;
mod scene;
mod ui;

pub use diagnostic::{Diagnostic, Result};
