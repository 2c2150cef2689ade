//! Letting resources that are never in use together share memory.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use indexmap::{IndexMap, IndexSet};

use super::{Life, Resource, Slot};
use crate::data::{Shape, TextureShape};

/// Bounds the search in a graph that keeps thousands of resources alive.
const HOMES_TRIED: usize = 64;
/// Later than any step.
const FRAME_END: usize = usize::MAX;

/// From one step of the frame to another, both included.
#[derive(Clone, Copy)]
struct Span {
    first: usize,
    last: usize,
}

/// An allocation, or one half of a history.
struct Home {
    memory: Slot,
    /// The last step of each span in which it is in use, by the first.
    busy: BTreeMap<usize, usize>,
}

impl Home {
    fn new(memory: Slot, span: Span) -> Self {
        Self { memory, busy: [(span.first, span.last)].into() }
    }

    fn is_idle(&self, span: Span) -> bool {
        self.busy.range(..=span.last).next_back().is_none_or(|(_, last)| *last < span.first)
    }
}

/// What is made anew each frame moves into memory that is idle for as long as it lives: a texture of its own shape,
/// or the smallest buffer that holds it. Last frame's half of a history is idle after its last use, and this frame's
/// until its first. `steps` lists what each step touches, and `kept` what must be intact when the frame ends.
pub fn share_memory(resources: &mut [Resource], steps: &[IndexSet<Slot>], kept: impl Iterator<Item = Slot>) {
    let mut spans = spans_of_use(steps, kept);
    // The largest go first, and the small fill the gaps that they leave.
    spans.sort_by_cached_key(|slot, span| (Reverse(resources[slot.resource].shape.bytes()), span.first));
    let kind = |shape: &Shape| if let Shape::Texture(texture) = shape { Some(*texture) } else { None };
    let mut homes: HashMap<Option<TextureShape>, Vec<Home>> = HashMap::new();
    for (slot, span) in spans.iter().filter(|(slot, _)| resources[slot.resource].life == Life::History) {
        let span = if slot.previous { Span { first: 0, ..*span } } else { Span { last: FRAME_END, ..*span } };
        homes.entry(kind(&resources[slot.resource].shape)).or_default().push(Home::new(*slot, span));
    }
    for (slot, span) in spans {
        let tenant = &resources[slot.resource];
        if !matches!(tenant.life, Life::Transient | Life::Kept) {
            continue;
        }
        let suits = |home: &&mut Home| {
            let owner = &resources[home.memory.resource];
            // What is kept stays in one place, and the halves of a history swap.
            let stays_put = tenant.life == Life::Transient || owner.life != Life::History;
            stays_put && owner.shape.bytes() >= tenant.shape.bytes() && home.is_idle(span)
        };
        let homes = homes.entry(kind(&tenant.shape)).or_default();
        let suitable = homes.iter_mut().rev().take(HOMES_TRIED).filter(suits);
        match suitable.min_by_key(|home| resources[home.memory.resource].shape.bytes()) {
            Some(home) => {
                home.busy.insert(span.first, span.last);
                resources[slot.resource].memory = home.memory;
            }
            None => homes.push(Home::new(slot, span)),
        }
    }
}

fn spans_of_use(steps: &[IndexSet<Slot>], kept: impl Iterator<Item = Slot>) -> IndexMap<Slot, Span> {
    let touches = steps.iter().enumerate().flat_map(|(step, slots)| slots.iter().map(move |slot| (*slot, step)));
    let mut spans = IndexMap::new();
    for (slot, step) in touches.chain(kept.map(|slot| (slot, FRAME_END))) {
        spans.entry(slot).or_insert(Span { first: step, last: step }).last = step;
    }
    spans
}
