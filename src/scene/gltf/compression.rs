//! `EXT_meshopt_compression` and `KHR_draco_mesh_compression`.

use bytemuck::cast_slice_mut;
use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};

use super::invalid;
use super::schema::Meshopt;
use crate::diagnostic::Result;

/// The view's bytes, as words so that the filters find them aligned. `None` if they are corrupt.
pub fn meshopt(view: &Meshopt, bytes: &[u8]) -> Option<Vec<u32>> {
    let (count, stride) = (view.count as usize, view.byte_stride as usize);
    // The densest encoding spends 2 bits on 256 bytes.
    if count * stride > bytes.len().saturating_mul(1024) {
        return None;
    }
    let indices = match view.mode.as_str() {
        "ATTRIBUTES" => return filtered(vertices(bytes, count, stride)?, view.filter.as_deref(), stride),
        "TRIANGLES" if count.is_multiple_of(3) => meshopt::decode_index_buffer::<u32>(bytes, count).ok()?,
        "INDICES" => meshopt::decode_index_sequence::<u32>(bytes, count).ok()?,
        _ => return None,
    };
    match stride {
        4 => Some(indices),
        2 => Some(indices.chunks(2).map(|pair| (pair[0] & 0xffff) | (pair.get(1).unwrap_or(&0) << 16)).collect()),
        _ => None,
    }
}

/// The safe decoder takes the stride from a type, so there is one for each stride that the extension allows.
fn vertices(bytes: &[u8], count: usize, stride: usize) -> Option<Vec<u32>> {
    #[derive(Clone)]
    struct Vertex<const WORDS: usize>([u32; WORDS]);
    impl<const WORDS: usize> Default for Vertex<WORDS> {
        fn default() -> Self {
            Self([0; WORDS])
        }
    }
    fn decode<const WORDS: usize>(bytes: &[u8], count: usize) -> Option<Vec<u32>> {
        let vertices = meshopt::decode_vertex_buffer::<Vertex<WORDS>>(bytes, count).ok()?;
        let mut words = Vec::with_capacity(count * WORDS);
        vertices.iter().for_each(|vertex| words.extend_from_slice(&vertex.0));
        Some(words)
    }
    macro_rules! by_words {
        ($($words:literal)*) => {
            match (stride / 4, stride % 4) {
                $(($words, 0) => decode::<$words>(bytes, count),)*
                _ => None,
            }
        };
    }
    by_words!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38
        39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64)
}

fn filtered(mut words: Vec<u32>, filter: Option<&str>, stride: usize) -> Option<Vec<u32>> {
    match (filter.unwrap_or("NONE"), stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(&mut words)),
        ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(&mut words)),
        ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(&mut words)),
        ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(&mut words)),
        ("COLOR", 4) => meshopt::decode_filter_color::<u8>(cast_slice_mut(&mut words)),
        ("COLOR", 8) => meshopt::decode_filter_color::<u16>(cast_slice_mut(&mut words)),
        _ => return None,
    }
    Some(words)
}

/// The stream may not be much larger than the accessors say, since their sizes are what was checked.
pub fn draco(bytes: &[u8], stated_vertices: usize, stated_corners: usize) -> Result<draco_core::Mesh> {
    let most = 2 * stated_vertices.max(stated_corners) as u64 + 1024;
    let limits = DecodeLimits::default().with_max_points(most).with_max_faces(most);
    let mut mesh = draco_core::Mesh::new();
    let decoded = MeshDecoder::new().decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh);
    decoded.map_err(|error| invalid(format!("the Draco data is corrupt: {error}")))?;
    Ok(mesh)
}
