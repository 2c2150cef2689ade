// The probes that a new probe borrows its history from.

// Nine tiles of the screen come first, and the side cache fills what is left.
const MOST_LENDERS: u32 = 12u;

struct Lender {
    // From the new probe.
    offset: vec3f,
    normal: u32,
    // Its tile or, if `cached`, its entry in the side cache.
    index: u32,
    cached: u32,
    weight: f32,
}

struct Lenders {
    count: u32,
    list: array<Lender, 12>,
}
