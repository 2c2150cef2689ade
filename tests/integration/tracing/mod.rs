//! The scene on the device, the shader library, and the graphs that stand directly on them.

mod direct;
mod display;
mod gbuffer;
mod kernel;
mod model;
mod path_tracer;
mod samplers;
mod textures;
mod tracers;
