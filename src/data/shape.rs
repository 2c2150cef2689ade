//! The size and type of a resource.

use std::fmt;

use glam::UVec3;
use wgpu::TextureViewDimension;

use super::format;
use crate::shader::DataType;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Texture(TextureShape),
    Buffer(BufferShape),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureShape {
    /// Width, height, and depth or layers.
    pub size: UVec3,
    pub mips: u32,
    pub format: wgpu::TextureFormat,
    pub dimension: TextureViewDimension,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BufferShape {
    pub ty: DataType,
    /// Of the runtime-sized array; 1 if there is none.
    pub count: u64,
}

impl Shape {
    pub fn bytes(&self) -> u64 {
        match self {
            Self::Texture(texture) => {
                let texels =
                    |mip| texture.mip_size(mip).to_array().map(u64::from).into_iter().fold(1, u64::saturating_mul);
                let total = (0..texture.mips).map(texels).fold(0, u64::saturating_add);
                total.saturating_mul(format::texel_size(texture.format) as u64)
            }
            // Copies and clears move whole words.
            Self::Buffer(buffer) => buffer.ty.size(buffer.count).checked_next_multiple_of(4).unwrap_or(u64::MAX),
        }
    }

    pub fn holds_floats(&self) -> bool {
        match self {
            Self::Texture(texture) => format::is_float(texture.format),
            Self::Buffer(buffer) => buffer.ty.holds_floats(),
        }
    }

    /// Whether contents of one shape still mean the same in the other.
    pub fn has_layout_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Buffer(ours), Self::Buffer(theirs)) => {
                ours.count == theirs.count && ours.ty.has_layout_of(&theirs.ty)
            }
            _ => self == other,
        }
    }
}

impl TextureShape {
    pub fn flat(size: glam::UVec2, format: wgpu::TextureFormat) -> Self {
        Self { size: size.extend(1), mips: 1, format, dimension: TextureViewDimension::D2 }
    }

    pub fn of(texture: &wgpu::Texture) -> Self {
        let layers = texture.depth_or_array_layers();
        let dimension = match texture.dimension() {
            wgpu::TextureDimension::D1 => TextureViewDimension::D1,
            wgpu::TextureDimension::D2 if layers == 1 => TextureViewDimension::D2,
            wgpu::TextureDimension::D2 => TextureViewDimension::D2Array,
            wgpu::TextureDimension::D3 => TextureViewDimension::D3,
        };
        let size = UVec3::new(texture.width(), texture.height(), layers);
        Self { size, mips: texture.mip_level_count(), format: texture.format(), dimension }
    }

    pub fn mip_size(&self, mip: u32) -> UVec3 {
        let halved = (self.size >> mip.min(31)).max(UVec3::ONE);
        if self.dimension == TextureViewDimension::D3 { halved } else { halved.with_z(self.size.z) }
    }

    pub fn extent(&self, mip: u32) -> wgpu::Extent3d {
        let size = self.mip_size(mip);
        wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: size.z }
    }

    pub fn row_bytes(&self, mip: u32) -> u32 {
        self.mip_size(mip).x * format::texel_size(self.format) as u32
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Texture(TextureShape { size, mips, format, .. }) => {
                let depth = if size.z == 1 { String::new() } else { format!("x{}", size.z) };
                let mips = if *mips == 1 { String::new() } else { format!(", {mips} mips") };
                write!(out, "{}x{}{depth} {}{mips}", size.x, size.y, format::format_name(*format))
            }
            Self::Buffer(BufferShape { ty, count }) if ty.runtime_array().is_some() => write!(out, "{ty} of {count}"),
            Self::Buffer(buffer) => buffer.ty.fmt(out),
        }
    }
}
