//! A bench for real-time rendering research.

mod cli;
mod data;
mod diagnostic;
mod files;
mod gpu;
mod graph;
mod lab;
mod live;
mod scene;
mod shader;
mod ui;

#[doc(hidden)]
pub use cli::main;
pub use diagnostic::{Diagnostic, Result};
