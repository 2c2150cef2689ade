//! Drawing egui's output on the window's surface.

use std::collections::HashMap;
use std::sync::Arc;

use egui::epaint::{ImageDelta, textures::TexturesDelta};
use egui::mutex::Mutex;
use wgpu::CurrentSurfaceTexture;
use winit::window::Window;

use crate::diagnostic::{Diagnostic, Result};
use crate::gpu::{Gpu, GpuOptions};
use crate::ui::pictures::SharedRenderer;

/// Set to 1 or 0 to say whether the window draws on the graph's device. By default it does, except on a software driver.
const SHARE_DEVICE: &str = "LIGHTLAB_SHARE_DEVICE";

pub struct Painter {
    /// For the graph.
    pub graph_gpu: Gpu,
    gpu: Gpu,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    is_surface_lost: bool,
    renderer: SharedRenderer,
    shares_device: bool,
}

/// egui sends each texture once, so a copy is kept for the device that follows a lost one.
#[derive(Default)]
pub struct Textures {
    all: HashMap<egui::TextureId, Vec<ImageDelta>>,
}

impl Painter {
    pub fn new(window: &Arc<Window>, options: &GpuOptions, textures: &Textures) -> Result<Self> {
        let instance = Gpu::instance();
        let surface = (instance.create_surface(window.clone()))
            .map_err(|error| Diagnostic::error(format!("cannot draw in the window: {error}")));
        // With no driver there is no surface either, and the adapter's message says what to install.
        let adapter = Gpu::choose_adapter(&instance, surface.as_ref().ok(), options)?;
        let surface = surface?;
        let graph_gpu = Gpu::on_adapter(&adapter, options)?;
        let shares_device = std::env::var(SHARE_DEVICE).map_or(!graph_gpu.is_software(), |value| value != "0");
        let gpu = if shares_device { graph_gpu.clone() } else { Gpu::on_adapter(&adapter, &GpuOptions::default())? };
        let mut configuration = (surface.get_default_config(&adapter, 1, 1))
            .ok_or_else(|| Diagnostic::error(format!("{} cannot draw in the window", gpu.name())))?;
        let formats = surface.get_capabilities(&adapter).formats;
        configuration.format = egui_wgpu::preferred_framebuffer_format(&formats).unwrap_or(configuration.format);
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        // Dithering would change the values of the pictures on show.
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let mut renderer = egui_wgpu::Renderer::new(&gpu.device, configuration.format, options);
        for (id, deltas) in &textures.all {
            deltas.iter().for_each(|delta| renderer.update_texture(&gpu.device, &gpu.queue, *id, delta));
        }
        let renderer = Arc::new(Mutex::new(renderer));
        Ok(Self {
            graph_gpu,
            gpu,
            surface,
            configuration,
            is_configured: false,
            is_surface_lost: false,
            renderer,
            shares_device,
        })
    }

    pub fn shared_renderer(&self) -> Option<SharedRenderer> {
        self.shares_device.then(|| self.renderer.clone())
    }

    pub fn is_lost(&self) -> bool {
        self.is_surface_lost || self.gpu.is_lost() || self.graph_gpu.is_lost()
    }

    pub fn largest_texture(&self) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d
    }

    /// Returns false if nothing reached the screen, and another try is worth it.
    pub fn paint(
        &mut self,
        window: &Window,
        shapes: &[egui::ClippedPrimitive],
        pixels_per_point: f32,
        mut changes: TexturesDelta,
        textures: &mut Textures,
    ) -> bool {
        let (set, free) = (std::mem::take(&mut changes.set), std::mem::take(&mut changes.free));
        for (id, deltas) in &set {
            let kept = textures.all.entry(*id).or_default();
            for delta in deltas {
                kept.retain(|_| !delta.is_whole());
                kept.push(delta.clone());
            }
        }
        textures.all.retain(|id, _| !free.contains(id));
        for (id, deltas) in &set {
            let mut renderer = self.renderer.lock();
            deltas.iter().for_each(|delta| renderer.update_texture(&self.gpu.device, &self.gpu.queue, *id, delta));
        }
        let frame = self.next_frame(window);
        let is_shown = frame.is_some();
        if let Some(frame) = frame {
            self.draw(&frame.texture, shapes, pixels_per_point);
            window.pre_present_notify();
            self.gpu.queue.present(frame);
        }
        free.iter().for_each(|id| self.renderer.lock().free_texture(id));
        is_shown
    }

    fn next_frame(&mut self, window: &Window) -> Option<wgpu::SurfaceTexture> {
        let size = <[u32; 2]>::from(window.inner_size()).map(|side| side.clamp(1, self.largest_texture()));
        if !self.is_configured || size != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size;
            // It fails when the window changes size again meanwhile.
            self.is_configured =
                self.gpu.catch(|| self.surface.configure(&self.gpu.device, &self.configuration)).is_ok();
        }
        if !self.is_configured || self.is_lost() {
            return None;
        }
        let status = self.surface.get_current_texture();
        self.is_surface_lost = matches!(status, CurrentSurfaceTexture::Lost);
        self.is_configured = matches!(
            status,
            CurrentSurfaceTexture::Success(_) | CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded
        );
        match status {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => Some(frame),
            _ => None,
        }
    }

    fn draw(&self, target: &wgpu::Texture, shapes: &[egui::ClippedPrimitive], pixels_per_point: f32) {
        let Gpu { device, queue, .. } = &self.gpu;
        let screen =
            egui_wgpu::ScreenDescriptor { size_in_pixels: [target.width(), target.height()], pixels_per_point };
        let mut renderer = self.renderer.lock();
        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("window") });
        let uploads = renderer.update_buffers(device, queue, &mut encoder, shapes, &screen);
        let view = target.create_view(&Default::default());
        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store };
        let attachment = wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops };
        let pass = wgpu::RenderPassDescriptor {
            label: Some("window"),
            color_attachments: &[Some(attachment)],
            ..Default::default()
        };
        renderer.render(&mut encoder.begin_render_pass(&pass).forget_lifetime(), shapes, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
    }
}
