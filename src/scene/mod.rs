//! Scene files, animation and BVH building. Nothing here needs a device.

pub mod bvh;
