//! The scene on the device.
