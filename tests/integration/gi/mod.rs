//! Tests of the gi.
