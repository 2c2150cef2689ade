//! From a RON document to a checked plan. Nothing here needs a device.

pub mod document;
pub mod edit;
