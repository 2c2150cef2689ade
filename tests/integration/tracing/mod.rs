//! Tests of the tracing.
