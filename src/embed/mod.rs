//! The library's whole public interface: any graph, on the host's own device.

mod config;
mod world;

pub use config::Config;
pub use world::{Camera, Light, LightId, Material, Matrix, Mesh, MeshId, ObjectId, World};

use crate::diagnostic::{Diagnostic, Result};
use crate::gpu::{FrameInput, Gpu};
use crate::live::{Event, Live, Stage, Watching};
use crate::scene::Pose;

/// One running graph, with its scene and its history.
pub struct Renderer {
    stage: Stage,
    live: Live,
    pose: Pose,
    seed: u32,
}

impl Renderer {
    /// A request for a device that can run the shipped graphs. wgpu's default limits are too low for them.
    pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
        Gpu::descriptor(adapter)
    }

    /// Uploads the world and compiles the graph. Ray queries are used if the device was made with them.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, world: &World, config: &Config) -> Result<Self> {
        let gpu = Gpu::on_device(device.clone(), queue.clone());
        let mut stage = Stage::idle(&gpu, Watching::Off);
        stage.set_scene(world.to_scene()?)?;
        let mut live = Live::new(&gpu, &stage, config.to_setup()?, Watching::Off);
        live.wait(&stage)?;
        Ok(Self { pose: stage.scene().pose(0.0), stage, live, seed: config.seed })
    }

    /// Changes the graph, size, parameters, inputs or outputs. Only what changed is rebuilt, and history that still
    /// fits is kept. After an error the earlier configuration goes on.
    pub fn configure(&mut self, config: &Config) -> Result<()> {
        let earlier = self.live.setup().clone();
        self.live.set_setup(config.to_setup()?);
        let outcome = self.live.wait(&self.stage);
        match outcome {
            Ok(()) => self.seed = config.seed,
            Err(_) => self.live.set_setup(earlier),
        }
        self.live.wait(&self.stage).and(outcome)
    }

    /// Replaces the whole scene. To move things, [`Self::move_object`] and [`Self::set_light`] cost far less.
    pub fn set_world(&mut self, world: &World) -> Result<()> {
        self.stage.set_scene(world.to_scene()?)?;
        self.pose = self.stage.scene().pose(0.0);
        self.live.wait(&self.stage)
    }

    /// Takes effect in the next frame, with motion vectors.
    pub fn move_object(&mut self, object: ObjectId, transform: Matrix) -> Result<()> {
        let (transform, place) = (glam::Mat4::from_cols_array_2d(&transform), self.pose.transforms.get_mut(object.0));
        let place = place.filter(|_| transform.is_finite());
        *place.ok_or_else(|| Diagnostic::error("the object is not in this world, or its transform is not finite"))? =
            transform;
        Ok(())
    }

    /// Takes effect in the next frame. The light must stay of its kind.
    pub fn set_light(&mut self, id: LightId, light: Light) -> Result<()> {
        let kind = |light: &crate::scene::Light| std::mem::discriminant(&light.kind);
        let place = self.pose.lights.get_mut(id.0).filter(|old| kind(old) == kind(&light.0) && light.is_usable());
        *place
            .ok_or_else(|| Diagnostic::error("the light is not in this world, changes its kind, or is not finite"))? =
            light.0;
        Ok(())
    }

    /// Submits one frame to the queue and returns without waiting. `time` is `frame.time`, in seconds.
    pub fn render(&mut self, camera: &Camera, time: f32) -> Result<()> {
        let input = FrameInput::new(camera.checked()?, self.seed);
        self.stage.advance_to(time, self.pose.clone());
        self.live.render(&self.stage, &input)
    }

    /// A texture asked for with [`Config::output`], as the last frame left it. It can be sampled and copied from.
    /// Ask again after each frame: an output with history alternates between two textures.
    pub fn output(&self, name: &str) -> Option<&wgpu::Texture> {
        self.live.resource(name)?.texture()
    }

    /// What was repaired, reduced or cleared since the last call.
    pub fn take_notices(&mut self) -> Vec<Diagnostic> {
        let events = self.stage.poll().into_iter().chain(self.live.poll(&self.stage));
        events.filter_map(|event| if let Event::Notice(notice) = event { Some(notice) } else { None }).collect()
    }
}
