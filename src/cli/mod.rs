//! The command line.

mod lab;
