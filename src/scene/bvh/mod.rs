//! The two-level BVH of the compute tracer.
