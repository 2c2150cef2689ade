//! Alias tables, which `choose` in `lightlab::scene` draws from with one load.

use super::table::Texel;

/// Each entry is (threshold, alias, own probability, the alias's probability).
/// If no weight is positive, every probability is 0.
pub fn alias_table(weights: &[f64]) -> Vec<Texel> {
    let total: f64 = weights.iter().sum();
    let probability = |index: usize| if total > 0.0 { weights[index] / total } else { 0.0 };
    let mut fill: Vec<f64> = (0..weights.len()).map(|index| probability(index) * weights.len() as f64).collect();
    let mut aliases: Vec<usize> = (0..weights.len()).collect();
    let (mut under, mut over): (Vec<_>, Vec<_>) = (0..weights.len()).partition(|&index| fill[index] < 1.0);
    while let (Some(&small), Some(&large)) = (under.last(), over.last()) {
        under.pop();
        aliases[small] = large;
        fill[large] -= 1.0 - fill[small];
        if fill[large] < 1.0 {
            over.pop();
            under.push(large);
        }
    }
    let bits = |value: f64| (value as f32).to_bits();
    let entries = aliases.into_iter().enumerate().map(|(index, alias)| {
        let threshold = if alias == index { 1.0 } else { fill[index] };
        [bits(threshold), alias as u32, bits(probability(index)), bits(probability(alias))]
    });
    entries.collect()
}
