//! Typed data: strided, sparse and quantised.

use super::container::Container;
use super::invalid;
use super::schema::{Accessor, item};
use crate::diagnostic::Result;

#[derive(Clone, Copy, PartialEq)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn from_code(code: u32) -> Result<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(invalid(format!("{code} is not a component type"))),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    fn bits(self, bytes: &[u8]) -> u32 {
        match self.size() {
            1 => bytes[0].into(),
            2 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            _ => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
        }
    }

    fn value(self, bits: u32) -> f32 {
        match self {
            Self::I8 => (bits as i8).into(),
            Self::I16 => (bits as i16).into(),
            Self::U8 | Self::U16 | Self::U32 => bits as f32,
            Self::F32 => f32::from_bits(bits),
        }
    }
}

/// Scales whole numbers to fractions, if the accessor says that they are.
pub fn normalize(accessor: &Accessor, values: &mut [f32]) {
    let one = match Component::from_code(accessor.component_type) {
        _ if !accessor.normalized => return,
        Ok(Component::I8) => 127.0,
        Ok(Component::U8) => 255.0,
        Ok(Component::I16) => 32767.0,
        Ok(Component::U16) => 65535.0,
        _ => return,
    };
    values.iter_mut().for_each(|value| *value = (*value / one).max(-1.0));
}

impl Container<'_> {
    pub fn accessor(&self, index: usize) -> Result<&Accessor> {
        item(&self.document.accessors, index, "accessor")
    }

    /// All components in a row. Each element must have `width` of them.
    pub fn floats(&self, index: usize, width: usize) -> Result<Vec<f32>> {
        let (component, bits) = self.bits(index, width)?;
        let mut values: Vec<f32> = bits.into_iter().map(|bits| component.value(bits)).collect();
        normalize(self.accessor(index)?, &mut values);
        Ok(values)
    }

    /// For data that cannot be mended, such as keys and matrices.
    pub fn finite_floats(&self, index: usize, width: usize) -> Result<Vec<f32>> {
        let values = Some(self.floats(index, width)?).filter(|values| values.iter().all(|value| value.is_finite()));
        values.ok_or_else(|| invalid(format!("accessor {index} holds NaN or infinity")))
    }

    pub fn indices(&self, index: usize) -> Result<Vec<u32>> {
        match self.bits(index, 1)? {
            (Component::F32, _) => Err(invalid(format!("accessor {index} holds indices, which cannot be floats"))),
            (_, indices) => Ok(indices),
        }
    }

    fn bits(&self, index: usize, width: usize) -> Result<(Component, Vec<u32>)> {
        let accessor = self.accessor(index)?;
        if accessor.shape as usize != width {
            let found = accessor.shape as usize;
            return Err(invalid(format!("accessor {index} has {found} components, where its use needs {width}")));
        }
        let (component, count) = (Component::from_code(accessor.component_type)?, accessor.count as usize);
        let run = |view: usize, offset: u32, count: usize, component: Component, width: usize| -> Result<Vec<u32>> {
            let (bytes, size) = (self.view(view)?, component.size());
            let stride = self.document.buffer_views[view].byte_stride.filter(|stride| *stride > 0);
            let stride = stride.map_or(size * width, |stride| stride as usize);
            let length = count.checked_sub(1).map_or(0, |last| last * stride + size * width);
            let bytes = bytes.get(offset as usize..).and_then(|rest| rest.get(..length));
            let bytes = bytes.filter(|_| stride >= size * width);
            let bytes = bytes.ok_or_else(|| invalid(format!("accessor {index} does not fit in buffer view {view}")))?;
            let mut values = Vec::with_capacity(count * width);
            for element in bytes.chunks(stride) {
                values.extend(element[..size * width].chunks_exact(size).map(|bytes| component.bits(bytes)));
            }
            Ok(values)
        };
        let mut values = match accessor.buffer_view {
            Some(view) => run(view, accessor.byte_offset, count, component, width)?,
            None => vec![0; count * width],
        };
        if let Some(sparse) = &accessor.sparse {
            let (places, count) = (&sparse.indices, count.min(sparse.count as usize));
            let places =
                run(places.buffer_view, places.byte_offset, count, Component::from_code(places.component_type)?, 1)?;
            let changes = run(sparse.values.buffer_view, sparse.values.byte_offset, count, component, width)?;
            for (place, change) in places.into_iter().zip(changes.chunks(width)) {
                let element = values.chunks_mut(width).nth(place as usize);
                let outside =
                    || invalid(format!("sparse accessor {index} has the index {place}, which is out of range"));
                element.ok_or_else(outside)?.copy_from_slice(change);
            }
        }
        Ok((component, values))
    }
}
