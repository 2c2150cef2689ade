//! The panes that work for any graph.

mod counters;
mod debugger;
mod nan_hunt;
mod parameters;
mod picks;
mod problems;
mod profiler;
mod render_size;
mod viewport;
mod views;

pub use counters::Counters;
pub use debugger::Debugger;
pub use parameters::Parameters;
pub use problems::Problems;
pub use profiler::Profiler;
pub use render_size::RenderSize;
pub use viewport::Viewport;
