//! Letting resources that are never in use together share memory.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexSet;

use super::{Life, Resource};
use crate::data::{Shape, TextureShape};

/// A small buffer does not tie up a free one that is more than this many times its size.
const LARGEST_WASTE: u64 = 4;

/// What is made anew each frame takes over the memory of a transient that is no longer in use: a texture of its
/// own shape, or the smallest buffer that holds it. `steps` lists the resources that each step touches.
pub fn share_memory(resources: &mut [Resource], steps: &[IndexSet<usize>]) {
    let mut last_use = vec![0; resources.len()];
    for (step, touched) in steps.iter().enumerate() {
        touched.iter().for_each(|resource| last_use[*resource] = step);
    }
    // By kind, then by size and owner.
    let mut free: HashMap<Option<TextureShape>, BTreeSet<(u64, usize)>> = HashMap::new();
    let kind = |shape: &Shape| if let Shape::Texture(texture) = shape { Some(*texture) } else { None };
    let mut is_placed = vec![false; resources.len()];
    for (step, touched) in steps.iter().enumerate() {
        for index in touched.iter().copied().filter(|index| !std::mem::replace(&mut is_placed[*index], true)) {
            let resource = &mut resources[index];
            let (bytes, pool) = (resource.shape.bytes(), free.entry(kind(&resource.shape)).or_default());
            let fitting = pool.range((bytes, 0)..=(bytes.saturating_mul(LARGEST_WASTE), usize::MAX)).next().copied();
            if let (Life::Transient | Life::Kept, Some(taken)) = (&resource.life, fitting) {
                pool.remove(&taken);
                resource.memory = taken.1;
            }
        }
        for index in
            touched.iter().filter(|index| last_use[**index] == step && resources[**index].life == Life::Transient)
        {
            let owner = &resources[resources[*index].memory];
            free.entry(kind(&owner.shape)).or_default().insert((owner.shape.bytes(), owner.memory));
        }
    }
}
