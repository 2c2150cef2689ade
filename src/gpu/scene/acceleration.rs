//! The driver's acceleration structures, for ray queries.

use glam::{Mat4, Vec3};
use wgpu::util::DeviceExt;
use wgpu::{AccelerationStructureFlags, AccelerationStructureGeometryFlags, AccelerationStructureUpdateMode};

use super::geometry::Geometry;
use super::parts::{Part, is_visible};
use crate::gpu::Gpu;

/// A part's opaque and masked triangles, as `lightlab::tracers::ray_query` expects them.
struct Bottom {
    blas: wgpu::Blas,
    /// Each with its first index.
    geometries: Vec<(wgpu::BlasTriangleGeometrySizeDescriptor, u32)>,
}

pub struct Acceleration {
    positions: wgpu::Buffer,
    indices: wgpu::Buffer,
    /// None for an empty part.
    bottoms: Vec<Option<Bottom>>,
    /// The parts whose triangles have changed since the last build.
    stale: Vec<usize>,
    pub top: wgpu::Tlas,
}

impl Acceleration {
    pub fn new(gpu: &Gpu, geometry: &Geometry) -> Self {
        let input = |label, contents| {
            let usage = wgpu::BufferUsages::BLAS_INPUT | wgpu::BufferUsages::COPY_DST;
            gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: Some(label), contents, usage })
        };
        let positions = input("scene positions", bytemuck::cast_slice(&geometry.positions));
        let indices = input("scene triangles", bytemuck::cast_slice(&geometry.triangles));
        let top = gpu.device.create_tlas(&wgpu::CreateTlasDescriptor {
            label: Some("scene_acceleration"),
            max_instances: geometry.parts.instances.len() as u32,
            flags: AccelerationStructureFlags::PREFER_FAST_TRACE,
            update_mode: AccelerationStructureUpdateMode::Build,
        });
        let parts = &geometry.parts.list;
        let bottoms = parts.iter().map(|part| (!part.triangles.is_empty()).then(|| Bottom::new(gpu, part))).collect();
        Self { positions, indices, bottoms, stale: (0..parts.len()).collect(), top }
    }

    pub fn deform(&mut self, gpu: &Gpu, geometry: &Geometry, part: usize) {
        let vertices = geometry.parts.list[part].vertices.clone();
        let offset = (vertices.start * size_of::<Vec3>()) as u64;
        gpu.queue.write_buffer(&self.positions, offset, bytemuck::cast_slice(&geometry.positions[vertices]));
        self.stale.push(part);
    }

    pub fn place_instances(&mut self, gpu: &Gpu, geometry: &Geometry, transforms: &[Mat4]) {
        for (index, (instance, transform)) in geometry.parts.instances.iter().zip(transforms).enumerate() {
            let rows = bytemuck::cast([0, 1, 2].map(|row| transform.row(row)));
            let bottom = self.bottoms[instance.part].as_ref().filter(|_| is_visible(*transform));
            self.top[index] = bottom.map(|bottom| wgpu::TlasInstance::new(&bottom.blas, rows, index as u32, 0xff));
        }
        let stale = std::mem::take(&mut self.stale);
        let stale = stale.into_iter().filter_map(|part| self.bottoms[part].as_ref());
        let builds: Vec<_> = stale.map(|bottom| bottom.build_entry(&self.positions, &self.indices)).collect();
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.build_acceleration_structures(&builds, [&self.top]);
        gpu.queue.submit([encoder.finish()]);
    }

    /// The driver does not say what the structures themselves take.
    pub fn bytes(&self) -> u64 {
        self.positions.size() + self.indices.size()
    }
}

impl Bottom {
    fn new(gpu: &Gpu, part: &Part) -> Self {
        let runs = [
            (part.opaque_triangles(), AccelerationStructureGeometryFlags::OPAQUE),
            (part.masked_triangles(), AccelerationStructureGeometryFlags::empty()),
        ];
        // With no opaque triangles the masked ones are geometry 0, and both runs start at the same triangle.
        let geometries = runs.into_iter().filter(|(triangles, _)| !triangles.is_empty()).map(|(triangles, flags)| {
            let size = wgpu::BlasTriangleGeometrySizeDescriptor {
                vertex_format: wgpu::VertexFormat::Float32x3,
                vertex_count: part.vertices.end as u32,
                index_format: Some(wgpu::IndexFormat::Uint32),
                index_count: Some(3 * triangles.len() as u32),
                flags,
            };
            (size, 3 * triangles.start as u32)
        });
        let geometries: Vec<_> = geometries.collect();
        let flags = match part.deformed {
            Some(_) => AccelerationStructureFlags::PREFER_FAST_BUILD,
            None => AccelerationStructureFlags::PREFER_FAST_TRACE,
        };
        let update_mode = AccelerationStructureUpdateMode::Build;
        let descriptors = geometries.iter().map(|(size, _)| size.clone()).collect();
        let blas = gpu.device.create_blas(
            &wgpu::CreateBlasDescriptor { label: Some("scene part"), flags, update_mode },
            wgpu::BlasGeometrySizeDescriptors::Triangles { descriptors },
        );
        Self { blas, geometries }
    }

    fn build_entry<'a>(&'a self, positions: &'a wgpu::Buffer, indices: &'a wgpu::Buffer) -> wgpu::BlasBuildEntry<'a> {
        let geometries = self.geometries.iter().map(|(size, first_index)| wgpu::BlasTriangleGeometry {
            size,
            vertex_buffer: positions,
            first_vertex: 0,
            vertex_stride: size_of::<Vec3>() as u64,
            index_buffer: Some(indices),
            first_index: Some(*first_index),
            transform_buffer: None,
            transform_buffer_offset: None,
        });
        let geometry = wgpu::BlasGeometries::TriangleGeometries(geometries.collect());
        wgpu::BlasBuildEntry { blas: &self.blas, geometry }
    }
}
