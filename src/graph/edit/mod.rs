//! Lossless edits of a graph file.
