//! The panes, driven by egui_kittest on graphs with known contents.
