//! Fits a discrete power law to the tail of some whole numbers, and compares it with a lognormal.
//!
//! The method is that of Clauset, Shalizi and Newman, "Power-law distributions in empirical data" (2009).

use std::f64::consts::{PI, SQRT_2};

use crate::state::counted;

/// A shorter tail gives no reliable exponent.
const FEWEST_VALUES: f64 = 50.0;

#[derive(Clone, Copy)]
pub struct Fit {
    /// From `xmin` on, the chance of a value falls with this power of it.
    pub alpha: f64,
    pub xmin: u32,
    /// How many are at least `xmin`.
    pub values: u64,
    /// Vuong's statistic, in standard deviations. Below zero, the lognormal is the likelier.
    pub likelihood_ratio: f64,
    /// The chance of a ratio so far from zero if both fit equally well.
    pub p_value: f64,
}

/// Each distinct value in rising order, and how often it occurs.
type Tail = [(f64, f64)];

/// The tail begins where the fitted law comes closest to it. `None` if there are too few values above zero.
pub fn fit(values: &[u32]) -> Option<Fit> {
    let counts = counted(values.iter().copied().filter(|&value| value > 0));
    let counts: Vec<_> = counts.into_iter().map(|(value, count)| (f64::from(value), count as f64)).collect();
    // Any law fits two distinct values.
    let tails = (0..counts.len().saturating_sub(2)).map(|start| &counts[start..]);
    let fits = tails.filter(|tail| sum(tail, |_| 1.0) >= FEWEST_VALUES).map(|tail| {
        let alpha = likeliest_exponent(tail);
        (distance(tail, alpha), alpha, tail)
    });
    let (_, alpha, tail) = fits.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let (values, scale, lognormal) = (sum(tail, |_| 1.0), zeta(alpha, tail[0].0).ln(), likeliest_lognormal(tail));
    let advantage = |value: f64| -alpha * value.ln() - scale - lognormal.log_chance(value);
    let mean = sum(tail, advantage) / values;
    let likelihood_ratio = mean * values / sum(tail, |value| (advantage(value) - mean).powi(2)).sqrt();
    let p_value = libm::erfc(likelihood_ratio.abs() / SQRT_2);
    Some(Fit { alpha, xmin: tail[0].0 as u32, values: values as u64, likelihood_ratio, p_value })
}

fn sum(tail: &Tail, term: impl Fn(f64) -> f64) -> f64 {
    tail.iter().map(|&(value, count)| count * term(value)).sum()
}

fn likeliest_exponent(tail: &Tail) -> f64 {
    let mean_log = sum(tail, f64::ln) / sum(tail, |_| 1.0);
    peak([1.001, 30.0], |alpha| -alpha * mean_log - zeta(alpha, tail[0].0).ln())
}

/// The Kolmogorov-Smirnov distance: the greatest gap between the shares that lie below a value, in the tail and by the law.
fn distance(tail: &Tail, alpha: f64) -> f64 {
    let (values, scale, mut below) = (sum(tail, |_| 1.0), zeta(alpha, tail[0].0), 0.0);
    let gap = |&(value, count): &(f64, f64)| {
        below += count;
        ((below - count) / values - (1.0 - zeta(alpha, value) / scale)).abs()
    };
    tail.iter().map(gap).fold(0.0, f64::max)
}

/// Hurwitz's zeta function, which adds up `k` to the power of `-s` for each whole `k` from `first` on. After twenty terms,
/// the formula of Euler and Maclaurin gives the rest.
fn zeta(s: f64, first: f64) -> f64 {
    let (near, far) = ((0..20).map(|step| (first + f64::from(step)).powf(-s)), first + 20.0);
    let correction = s / (12.0 * far) - s * (s + 1.0) * (s + 2.0) / (720.0 * far.powi(3));
    near.sum::<f64>() + far.powf(-s) * (far / (s - 1.0) + 0.5 + correction)
}

/// A lognormal whose values are rounded to whole numbers, from `xmin` on.
struct Lognormal {
    xmin: f64,
    sigma: f64,
    /// How many sigmas the tail begins above the median. Unlike the mean, this stays small as the curve nears a power law.
    cut: f64,
}

impl Lognormal {
    fn log_chance(&self, value: f64) -> f64 {
        let [low, high] = [value - 0.5, value + 0.5].map(|end| self.cut + (end / (self.xmin - 0.5)).ln() / self.sigma);
        // The curve is symmetric, and only its upper tail is exact far out.
        let [near, far] = if low + high > 0.0 { [low, high] } else { [-high, -low] }.map(log_upper_tail);
        near + (-(far - near).exp_m1()).ln() - log_upper_tail(self.cut)
    }
}

fn likeliest_lognormal(tail: &Tail) -> Lognormal {
    let likelihood = |curve: &Lognormal| sum(tail, |value| curve.log_chance(value));
    let with_sigma = |sigma: f64| {
        let cut_at = |cut| Lognormal { xmin: tail[0].0, sigma, cut };
        cut_at(peak([-100.0, 100.0], |cut| likelihood(&cut_at(cut))))
    };
    with_sigma(peak([0.01, 20.0], |sigma| likelihood(&with_sigma(sigma))))
}

/// The logarithm of the chance that a standard normal value exceeds `z`.
fn log_upper_tail(z: f64) -> f64 {
    // The chance itself would soon be too small for a float.
    if z > 30.0 {
        -z * z / 2.0 - (z * (2.0 * PI).sqrt()).ln() + (-1.0 / (z * z) + 3.0 / z.powi(4)).ln_1p()
    } else {
        (libm::erfc(z / SQRT_2) / 2.0).ln()
    }
}

/// Where a function with one peak has it, by ternary search.
fn peak([mut low, mut high]: [f64; 2], height: impl Fn(f64) -> f64) -> f64 {
    while high - low > 1e-6 {
        let third = (high - low) / 3.0;
        if height(low + third) < height(high - third) {
            low += third;
        } else {
            high -= third;
        }
    }
    (low + high) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each value as often as its weight says, of 200,000 in all.
    fn shaped(weight: impl Fn(f64) -> f64) -> Vec<u32> {
        let total: f64 = (1..5000).map(|value| weight(value.into())).sum();
        (1..5000u32).flat_map(|value| vec![value; (2e5 * weight(value.into()) / total).round() as usize]).collect()
    }

    #[test]
    fn a_power_law_gives_its_exponent_and_a_lognormal_is_told_from_one() {
        let power_law = fit(&shaped(|value| value.powf(-2.5))).unwrap();
        assert!((power_law.alpha - 2.5).abs() < 0.02, "{}", power_law.alpha);
        let lognormal = fit(&shaped(|value| (-(value.ln() - 2.0).powi(2) / 2.0).exp() / value)).unwrap();
        assert!(lognormal.likelihood_ratio < 0.0 && lognormal.p_value < 0.1);
        assert!(fit(&[1, 2, 3, 4]).is_none() && fit(&[7; 100]).is_none());
    }
}
