//! Structural similarity (Wang et al. 2004), with scikit-image's defaults: a 7x7 box and sample covariance.

use glam::DVec3;

use crate::lab::picture::Picture;

const WINDOW: usize = 7;

/// For values from 0 to 1. The window shrinks to fit a tiny picture.
pub fn ssim(test: &Picture, reference: &Picture) -> f64 {
    let (width, height) = (reference.size.x as usize, reference.size.y as usize);
    let (across, down) = (WINDOW.min(width), WINDOW.min(height));
    let samples = (across * down) as f64;
    let unbiased = samples / (samples - 1.0).max(1.0);
    let add = |a: [DVec3; 4], b: [DVec3; 4]| [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]];
    let moments = |index: usize| {
        let (x, y) = (test.pixels[index].as_dvec3(), reference.pixels[index].as_dvec3());
        [x, y, x * x + y * y, x * y]
    };
    let mut total = DVec3::ZERO;
    for top in 0..=height - down {
        let column = |x: usize| (top..top + down).map(|y| moments(y * width + x)).fold([DVec3::ZERO; 4], add);
        for window in (0..width).map(column).collect::<Vec<_>>().windows(across) {
            let [x, y, squares, products] = window.iter().copied().fold([DVec3::ZERO; 4], add).map(|sum| sum / samples);
            let brightness = (2.0 * x * y + 0.01 * 0.01) / (x * x + y * y + 0.01 * 0.01);
            let (covariance, variances) = (unbiased * (products - x * y), unbiased * (squares - (x * x + y * y)));
            total += brightness * (2.0 * covariance + 0.03 * 0.03) / (variances + 0.03 * 0.03);
        }
    }
    total.element_sum() / (3 * (width - across + 1) * (height - down + 1)) as f64
}
