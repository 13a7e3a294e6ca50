//! Two linear classifiers over sparse vectors. The maintained learning crates take dense matrices
//! only, and these titles have a million features.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::features::Sparse;
use crate::in_parallel;

const PASSES: usize = 10;

/// A vector, and the index of its class.
pub type Example = (Sparse, usize);

/// The weights and the bias of each class.
pub struct Linear(Vec<(Vec<f32>, f32)>);

impl Linear {
    /// One support vector machine for each class, with squared hinge loss, by dual coordinate descent.
    pub fn svm(examples: &[Example], classes: usize, features: usize, cost: f32) -> Self {
        let slack = 0.5 / cost;
        let curvatures: Vec<f32> =
            examples.iter().map(|(x, _)| x.iter().map(|(_, v)| v * v).sum::<f32>() + 1.0 + slack).collect();
        Self(in_parallel(&Vec::from_iter(0..classes), |&class| {
            let (mut weights, mut bias, mut duals) = (vec![0.0; features], 0.0, vec![0.0f32; examples.len()]);
            let (mut order, mut random) = (Vec::from_iter(0..examples.len()), ChaCha8Rng::seed_from_u64(class as u64));
            for _ in 0..PASSES {
                order.shuffle(&mut random);
                for &index in &order {
                    let (x, sign) = (&examples[index].0, if examples[index].1 == class { 1.0 } else { -1.0 });
                    let gradient = sign * (dot(&weights, x) + bias) - 1.0 + slack * duals[index];
                    let step = (-gradient / curvatures[index]).max(-duals[index]);
                    if step != 0.0 {
                        duals[index] += step;
                        bias += sign * step;
                        x.iter().for_each(|&(feature, value)| weights[feature as usize] += sign * step * value);
                    }
                }
            }
            (weights, bias)
        }))
    }

    /// Multinomial Naive Bayes.
    pub fn naive_bayes(examples: &[Example], classes: usize, features: usize, smoothing: f32) -> Self {
        Self(in_parallel(&Vec::from_iter(0..classes), |&class| {
            let own = || examples.iter().filter(|(_, other)| *other == class);
            let mut counts = vec![smoothing; features];
            own().flat_map(|(x, _)| x).for_each(|&(feature, value)| counts[feature as usize] += value);
            let total = counts.iter().map(|&count| f64::from(count)).sum::<f64>() as f32;
            (counts.into_iter().map(|count| (count / total).ln()).collect(), (own().count() as f32).ln())
        }))
    }

    pub fn scores(&self, x: &Sparse) -> Vec<f32> {
        self.0.iter().map(|(weights, bias)| dot(weights, x) + bias).collect()
    }
}

fn dot(weights: &[f32], x: &Sparse) -> f32 {
    x.iter().map(|&(feature, value)| weights[feature as usize] * value).sum()
}

pub fn best(scores: &[f32]) -> usize {
    (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0)
}
