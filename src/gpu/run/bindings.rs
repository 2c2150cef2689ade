//! The bind groups and attachments of every pass, made once for each of the two parities.

use std::collections::HashMap;

use wgpu::{BindingResource, TextureViewDimension};

use super::indirect::Indirect;
use super::memory::Memory;
use super::reporter::{DEBUG_LOG, Reporter};
use super::uniforms::Uniforms;
use crate::diagnostic::{Diagnostic, Result};
use crate::gpu::scene::GpuScene;
use crate::gpu::{Built, Gpu};
use crate::graph::plan::{Attachment, Bound, Pass, View, Work};
use crate::shader::{Binding, BindingKind};

/// By pass.
pub struct Bindings(pub Vec<PassBindings>);

pub struct PassBindings {
    pub by_parity: [Bind; 2],
    pub indirect: Option<Indirect>,
}

pub struct Bind {
    pub group: wgpu::BindGroup,
    pub targets: Vec<Option<wgpu::TextureView>>,
    pub depth: Option<wgpu::TextureView>,
}

struct Binder<'a> {
    gpu: &'a Gpu,
    memory: &'a Memory,
    uniforms: &'a Uniforms,
    reporter: &'a Reporter,
    scene: &'a GpuScene,
    samplers: HashMap<&'a str, wgpu::Sampler>,
}

impl Bindings {
    pub fn new(
        gpu: &Gpu,
        built: &Built,
        memory: &Memory,
        uniforms: &Uniforms,
        reporter: &Reporter,
        scene: &GpuScene,
    ) -> Result<Self> {
        let mut binder = Binder { gpu, memory, uniforms, reporter, scene, samplers: HashMap::new() };
        for (binding, _) in
            built.plan.passes.iter().flat_map(|pass| &pass.bound).filter(|(_, bound)| matches!(bound, Bound::Sampler))
        {
            binder.samplers.entry(&binding.name).or_insert_with(|| sampler(gpu, binding));
        }
        let passes = built.plan.passes.iter().zip(&built.pipelines).enumerate().map(|(index, (pass, pipeline))| {
            let bind = |parity| binder.bind(index, pass, &pipeline.layout, parity);
            let made =
                gpu.catch(|| Ok(PassBindings { by_parity: [bind(0)?, bind(1)?], indirect: binder.indirect(pass) }));
            made.flatten().map_err(|error| pass.place.adopt(error, &[]))
        });
        Ok(Self(passes.collect::<Result<_>>()?))
    }
}

impl Binder<'_> {
    fn bind(&self, index: usize, pass: &Pass, layout: &wgpu::BindGroupLayout, parity: usize) -> Result<Bind> {
        let views: Vec<_> = (pass.bound.iter())
            .map(|(binding, bound)| match (&binding.kind, bound) {
                (
                    BindingKind::Texture { dimension, .. } | BindingKind::StorageTexture { dimension, .. },
                    Bound::Port(view),
                ) => self.view(*view, *dimension, parity),
                _ => None,
            })
            .collect();
        let entry = |((binding, bound), view): (&(Binding, Bound), _)| {
            let name = binding.name.as_str();
            let resource = match (bound, view) {
                (_, Some(view)) => Some(BindingResource::TextureView(view)),
                (Bound::Port(view), None) => self.memory.buffer_binding(view.slot, parity),
                (Bound::Sampler, _) => self.samplers.get(name).map(BindingResource::Sampler),
                (Bound::Host, _) if name == DEBUG_LOG => self.reporter.debug_log().map(wgpu::Buffer::as_entire_binding),
                (Bound::Host | Bound::Uniform(_), _) => {
                    self.uniforms.binding(index, binding.number).or_else(|| self.scene.binding(name))
                }
            };
            let resource =
                resource.ok_or_else(|| Diagnostic::error(format!("the runtime has nothing to bind as `{name}`")))?;
            Ok(wgpu::BindGroupEntry { binding: binding.number, resource })
        };
        let entries = pass.bound.iter().zip(views.iter().map(Option::as_ref)).map(entry).collect::<Result<Vec<_>>>()?;
        let group = self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(&pass.name),
            layout,
            entries: &entries,
        });

        let attach =
            |attachment: &Option<Attachment>| self.view(attachment.as_ref()?.view, TextureViewDimension::D2, parity);
        Ok(match &pass.work {
            Work::Draw { targets, depth, .. } => {
                Bind { group, targets: targets.iter().map(attach).collect(), depth: attach(depth) }
            }
            _ => Bind { group, targets: Vec::new(), depth: None },
        })
    }

    fn view(&self, view: View, dimension: TextureViewDimension, parity: usize) -> Option<wgpu::TextureView> {
        Some(self.memory.get(view.slot, parity).texture()?.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(dimension),
            base_mip_level: view.mip.unwrap_or(0),
            mip_level_count: view.mip.map(|_| 1),
            ..Default::default()
        }))
    }

    fn indirect(&self, pass: &Pass) -> Option<Indirect> {
        let Work::Indirect { source, offset, times, max } = pass.work else { return None };
        let sources = [self.memory.get(source, 0).buffer()?, self.memory.get(source, 1).buffer()?];
        let width = pass.program.entries().next()?.workgroup_size[0];
        Some(Indirect::new(self.gpu, sources, [(offset / 4) as u32, max, times, width]))
    }
}

fn sampler(gpu: &Gpu, binding: &Binding) -> wgpu::Sampler {
    let address =
        if binding.name.contains("repeat") { wgpu::AddressMode::Repeat } else { wgpu::AddressMode::ClampToEdge };
    let (filter, mipmap_filter) = match binding.name.contains("nearest") {
        true => (wgpu::FilterMode::Nearest, wgpu::MipmapFilterMode::Nearest),
        false => (wgpu::FilterMode::Linear, wgpu::MipmapFilterMode::Linear),
    };
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        label: Some(&binding.name),
        address_mode_u: address,
        address_mode_v: address,
        address_mode_w: address,
        mag_filter: filter,
        min_filter: filter,
        mipmap_filter,
        compare: (binding.kind == BindingKind::Sampler { comparison: true })
            .then_some(wgpu::CompareFunction::GreaterEqual),
        ..Default::default()
    })
}
