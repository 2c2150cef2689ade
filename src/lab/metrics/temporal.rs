//! Metrics of a run of frames in which nothing moves.

use crate::lab::picture::Picture;

/// How many still frames the metrics need, and how many flicker looks at.
pub const STILL_FRAMES: usize = 8;

/// The mean change of a pixel's brightness from one frame to the next, relative to that brightness.
pub fn flicker(frames: &[Picture]) -> f64 {
    // A tenth of the picture's mean is added, so that black pixels do not decide it.
    let floor = 0.1 * frames.iter().map(|frame| frame.mean().abs()).sum::<f64>() / frames.len() as f64;
    let pixels = frames[0].pixels.len();
    let of_pixel = |index: usize| {
        let brightness = |frame: &Picture| f64::from(frame.pixels[index].element_sum()) / 3.0;
        let mean = frames.iter().map(brightness).sum::<f64>() / frames.len() as f64;
        let change: f64 = frames.windows(2).map(|pair| (brightness(&pair[1]) - brightness(&pair[0])).abs()).sum();
        change / (frames.len() - 1) as f64 / (mean.abs() + floor).max(f64::MIN_POSITIVE)
    };
    (0..pixels).map(of_pixel).sum::<f64>() / pixels as f64
}

/// The frames until the error has come nine tenths of the way to its last value, or within a tenth of it, for good.
/// `relative_mses` starts at the frame of the change.
pub fn frames_to_settle(relative_mses: &[f64]) -> usize {
    let errors: Vec<f64> = relative_mses.iter().map(|squared| squared.sqrt()).collect();
    let (Some(first), Some(last)) = (errors.first(), errors.last()) else { return 0 };
    let band = 0.1 * (first - last).abs().max(*last);
    errors.iter().rposition(|error| (error - last).abs() > band).map_or(0, |frame| frame + 1)
}
