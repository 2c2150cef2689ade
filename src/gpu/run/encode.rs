//! Recording one frame.

use std::sync::PoisonError;

use super::timeline::Tick;
use super::{FrameInput, Runner};
use crate::diagnostic::Result;
use crate::gpu::pipelines::PipelineKind;
use crate::gpu::scene::{Frustum, GpuScene, SceneDraw};
use crate::graph::plan::{Attachment, Geometry, Step, Work};

impl Runner {
    pub(super) fn encode_frame(
        &mut self,
        mut encoder: wgpu::CommandEncoder,
        scene: &GpuScene,
        tick: &Tick,
        input: &FrameInput,
    ) -> Result<()> {
        let (gpu, plan) = (&self.gpu, &self.built.plan);
        let frustum = Frustum::new(&input.camera, plan.size);
        let restarted = plan.passes.iter().zip(&tick.ages).filter(|(pass, age)| **age == 0 && !pass.restart.is_empty());
        for slot in restarted.flat_map(|(pass, _)| &pass.cleared_on_restart) {
            self.memory.clear(gpu, &mut encoder, *slot, tick.parity);
        }
        self.reporter.begin_frame(&mut encoder);
        for step in &plan.steps {
            match *step {
                Step::Clear(slot) => self.memory.clear(gpu, &mut encoder, slot, tick.parity),
                Step::Copy { from, to } => self.memory.copy(&mut encoder, from, to, tick.parity),
                Step::Run(index) => {
                    match &self.built.pipelines[index].kind {
                        PipelineKind::Compute(pipeline) => self.dispatch(&mut encoder, index, pipeline, tick.parity),
                        PipelineKind::Render(pipeline) => {
                            self.draw(&mut encoder, index, pipeline, tick.parity, scene, &frustum)
                        }
                    }
                    if let Some(running) = &input.running_pass {
                        running.lock().unwrap_or_else(PoisonError::into_inner).clone_from(&plan.passes[index].name);
                        let next = gpu.device.create_command_encoder(&Default::default());
                        gpu.queue.submit([std::mem::replace(&mut encoder, next).finish()]);
                        gpu.wait()?;
                        running.lock().unwrap_or_else(PoisonError::into_inner).clear();
                    }
                }
            }
        }
        self.reporter.submit_frame(gpu, encoder, &self.memory, tick);
        Ok(())
    }

    fn dispatch(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        index: usize,
        pipeline: &wgpu::ComputePipeline,
        parity: usize,
    ) {
        let (planned, bindings) = (&self.built.plan.passes[index], &self.bindings.0[index]);
        let timestamp_writes =
            self.reporter.timestamps(index).map(|(query_set, start)| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(start),
                end_of_pass_write_index: Some(start + 1),
            });
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(&planned.name), timestamp_writes });
        if let Some(indirect) = &bindings.indirect {
            indirect.prepare(&mut pass, parity);
        }
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings.by_parity[parity].group, &[]);
        match (&bindings.indirect, &planned.work) {
            (Some(indirect), _) => pass.dispatch_workgroups_indirect(&indirect.arguments, 0),
            (None, Work::Dispatch { groups, .. }) => pass.dispatch_workgroups(groups.x, groups.y, groups.z),
            (None, _) => unreachable!("a compute pass dispatches"),
        }
    }

    fn draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        index: usize,
        pipeline: &wgpu::RenderPipeline,
        parity: usize,
        scene: &GpuScene,
        frustum: &Frustum,
    ) {
        let (planned, bind) = (&self.built.plan.passes[index], &self.bindings.0[index].by_parity[parity]);
        let Work::Draw { geometry, targets, depth, .. } = &planned.work else { unreachable!("a raster pass draws") };
        let colours: Vec<_> = (targets.iter().zip(&bind.targets))
            .map(|(target, view)| {
                let ops = operations(target.as_ref()?, wgpu::Color::TRANSPARENT);
                Some(wgpu::RenderPassColorAttachment {
                    view: view.as_ref()?,
                    depth_slice: None,
                    resolve_target: None,
                    ops,
                })
            })
            .collect();
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(&planned.name),
            color_attachments: &colours,
            depth_stencil_attachment: depth.as_ref().zip(bind.depth.as_ref()).map(|(depth, view)| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: depth.is_written.then(|| operations(depth, 0.0)),
                    stencil_ops: None,
                }
            }),
            timestamp_writes: self.reporter.timestamps(index).map(|(query_set, start)| {
                wgpu::RenderPassTimestampWrites {
                    query_set,
                    beginning_of_pass_write_index: Some(start),
                    end_of_pass_write_index: Some(start + 1),
                }
            }),
            ..Default::default()
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bind.group, &[]);
        match *geometry {
            Geometry::Instances { vertices, count, .. } => pass.draw(0..vertices, 0..count),
            Geometry::Scene { opaque, masked, culled } => {
                let which = match (opaque, masked) {
                    (true, true) => SceneDraw::All,
                    (true, false) => SceneDraw::Opaque,
                    (false, _) => SceneDraw::Masked,
                };
                scene.draw(&mut pass, which, culled.then_some(frustum));
            }
        }
    }
}

fn operations<V>(attachment: &Attachment, zero: V) -> wgpu::Operations<V> {
    let load = if attachment.is_cleared { wgpu::LoadOp::Clear(zero) } else { wgpu::LoadOp::Load };
    wgpu::Operations { load, store: wgpu::StoreOp::Store }
}
