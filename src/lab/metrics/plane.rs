//! One channel of a picture, and separable filters on it. Past an edge, the edge's value repeats.

use glam::UVec2;

pub struct Plane {
    width: usize,
    pub values: Vec<f32>,
}

impl Plane {
    pub fn new(size: UVec2, values: Vec<f32>) -> Self {
        Self { width: size.x as usize, values }
    }

    /// The number of taps is odd.
    pub fn along_x(&self, taps: &[f32]) -> Self {
        let margin = |value: f32| std::iter::repeat_n(value, taps.len() / 2);
        let mut values = vec![0.0; self.values.len()];
        for (sums, row) in values.chunks_mut(self.width).zip(self.values.chunks(self.width)) {
            let padded: Vec<f32> =
                margin(row[0]).chain(row.iter().copied()).chain(margin(row[self.width - 1])).collect();
            for (offset, tap) in taps.iter().enumerate() {
                add_scaled(sums, &padded[offset..], *tap);
            }
        }
        Self { width: self.width, values }
    }

    pub fn along_y(&self, taps: &[f32]) -> Self {
        let last_row = self.values.len() / self.width - 1;
        let mut values = vec![0.0; self.values.len()];
        for (y, sums) in values.chunks_mut(self.width).enumerate() {
            for (offset, tap) in taps.iter().enumerate() {
                let row = (y + offset).saturating_sub(taps.len() / 2).min(last_row);
                add_scaled(sums, &self.values[row * self.width..], *tap);
            }
        }
        Self { width: self.width, values }
    }
}

fn add_scaled(sums: &mut [f32], values: &[f32], factor: f32) {
    // Four at a time by hand, since development builds do not vectorise.
    let (values, rest) = values[..sums.len()].as_chunks::<4>();
    let (sums, last_sums) = sums.as_chunks_mut::<4>();
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum = (glam::Vec4::from_array(*sum) + glam::Vec4::from_array(*value) * factor).to_array();
    }
    last_sums.iter_mut().zip(rest).for_each(|(sum, value)| *sum += value * factor);
}
