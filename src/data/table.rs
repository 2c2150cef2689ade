//! A buffer as tables of numbers, typed from the shader's own struct.

use super::BufferData;
use crate::shader::{DataType, Scalar};

/// An array with more numbers than this, in a struct at the top, is a table of its own.
const WIDEST_INLINE_ARRAY: u64 = 16;

#[derive(Clone, Debug)]
pub struct Table<'a> {
    /// The member of the buffer's struct that this is; empty for the whole buffer or its loose members.
    pub name: String,
    pub rows: usize,
    pub columns: Vec<Column>,
    bytes: &'a [u8],
    stride: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// A path such as `light.position.x` or `weights[2]`.
    pub name: String,
    pub scalar: Scalar,
    offset: usize,
}

impl BufferData {
    /// One table for an array. A struct gives one row of its small members, then a table for each large array.
    pub fn tables(&self) -> Vec<Table<'_>> {
        let table = |name: &str, start: u32, ty: &DataType| {
            let (element, rows, stride) = match ty {
                DataType::Array { element, count, stride } => {
                    (&**element, count.map_or(self.shape.count, u64::from) as usize, *stride as usize)
                }
                single => (single, 1, 0),
            };
            let mut columns = Vec::new();
            add_columns(element, "", 0, &mut columns);
            Table { name: name.to_owned(), rows, columns, bytes: &self.bytes[start as usize..], stride }
        };
        let DataType::Struct { members, .. } = &self.shape.ty else { return vec![table("", 0, &self.shape.ty)] };
        let (large, small): (Vec<_>, Vec<_>) = members.iter().partition(|member| {
            matches!(member.ty, DataType::Array { .. }) && member.ty.size(u32::MAX.into()) > 4 * WIDEST_INLINE_ARRAY
        });
        let mut columns = Vec::new();
        for member in small {
            add_columns(&member.ty, &member.name, member.offset as usize, &mut columns);
        }
        let loose = Table { name: String::new(), rows: 1, columns, bytes: &self.bytes, stride: 0 };
        let arrays = large.into_iter().map(|member| table(&member.name, member.offset, &member.ty));
        (!loose.columns.is_empty()).then_some(loose).into_iter().chain(arrays).collect()
    }
}

fn add_columns(ty: &DataType, path: &str, offset: usize, columns: &mut Vec<Column>) {
    let member_path = |name: &str| if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") };
    match ty {
        DataType::Scalar(scalar) => {
            columns.push(Column {
                name: if path.is_empty() { "value" } else { path }.to_owned(),
                scalar: *scalar,
                offset,
            });
        }
        DataType::Vector { scalar, length } => {
            for (index, axis) in ["x", "y", "z", "w"].into_iter().take(*length as usize).enumerate() {
                columns.push(Column {
                    name: member_path(axis),
                    scalar: *scalar,
                    offset: offset + index * scalar.size(),
                });
            }
        }
        DataType::Array { element, count, stride } => {
            for index in 0..count.unwrap_or(0) as usize {
                add_columns(element, &format!("{path}[{index}]"), offset + index * *stride as usize, columns);
            }
        }
        DataType::Struct { members, .. } => {
            for member in members {
                add_columns(&member.ty, &member_path(&member.name), offset + member.offset as usize, columns);
            }
        }
    }
}

impl Table<'_> {
    pub fn value(&self, row: usize, column: &Column) -> f64 {
        column.scalar.read(self.cell(row, column))
    }

    pub fn bits(&self, row: usize, column: &Column) -> u64 {
        column.scalar.bits(self.cell(row, column))
    }

    /// The shortest text that reads back as the same value.
    pub fn text(&self, row: usize, column: &Column) -> String {
        match column.scalar {
            Scalar::F16 | Scalar::F32 => format!("{:?}", self.value(row, column) as f32),
            Scalar::F64 => format!("{:?}", self.value(row, column)),
            Scalar::I32 => (self.bits(row, column) as i32).to_string(),
            Scalar::I64 => (self.bits(row, column) as i64).to_string(),
            Scalar::U32 | Scalar::U64 => self.bits(row, column).to_string(),
        }
    }

    fn cell(&self, row: usize, column: &Column) -> &[u8] {
        &self.bytes[row * self.stride + column.offset..]
    }
}
