//! Metrics, references, comparisons, sweeps and reports.
