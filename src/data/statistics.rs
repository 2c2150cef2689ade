//! Summaries of many values.

/// Of the finite values; the others are only counted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Statistics {
    pub min: f64,
    pub max: f64,
    pub mean: f64,
    pub non_finite: usize,
    /// Counts in equal steps from `min` to `max`.
    pub histogram: Vec<u32>,
}

impl Statistics {
    pub fn of(values: impl Iterator<Item = f64> + Clone, bins: usize) -> Self {
        let (mut min, mut max, mut sum) = (f64::INFINITY, f64::NEG_INFINITY, 0.0);
        let (mut count, mut non_finite) = (0_usize, 0);
        for value in values.clone() {
            if value.is_finite() {
                (min, max, sum, count) = (min.min(value), max.max(value), sum + value, count + 1);
            } else {
                non_finite += 1;
            }
        }
        let mut histogram = vec![0; bins.max(1)];
        if count == 0 {
            return Self { non_finite, histogram, ..Self::default() };
        }
        let last = histogram.len() - 1;
        let scale = if max > min { histogram.len() as f64 / (max - min) } else { 0.0 };
        for value in values.filter(|value| value.is_finite()) {
            histogram[(((value - min) * scale) as usize).min(last)] += 1;
        }
        Self { min, max, mean: sum / count as f64, non_finite, histogram }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_that_are_not_finite_are_counted_apart() {
        let statistics = Statistics::of([0.0, 1.0, f64::NAN, 3.0, 4.0, 4.0, f64::INFINITY].into_iter(), 2);
        assert_eq!(statistics, Statistics { min: 0.0, max: 4.0, mean: 2.4, non_finite: 2, histogram: vec![2, 3] });
    }
}
