//! The chance that a video is in its category's top 10 tomorrow.

mod days;
mod evaluate;

pub use days::{Gatherer, Seen, VideoDay, video_days};
pub use evaluate::evaluate;
use smartcore::ensemble::random_forest_regressor::{RandomForestRegressor, RandomForestRegressorParameters};
use smartcore::linalg::basic::matrix::DenseMatrix;
use tubeflow_events::{Day, Error, Explain, Result};

use crate::{in_parallel, matrix};

const LEAST_DAYS: usize = 5;
const LEAST_EXAMPLES: usize = 100;
/// Of more examples, the newest are learned from.
const MOST_EXAMPLES: usize = 40_000;
/// The forest is grown in parts, side by side. Their number is fixed, so that the number of cores changes nothing.
const PARTS: [u64; 4] = [1, 1001, 2001, 3001];
const TREES_IN_PART: usize = 25;
const TRIAL_TREES_IN_PART: usize = 8;
const SMALLEST_LEAVES: [usize; 3] = [6, 15, 40];
const FEATURES_IN_SPLIT: usize = 6;

type Features = [f64; days::FEATURES.len()];

/// A random forest. The mean of its leaves' outcomes is the probability.
pub struct Forest(Vec<RandomForestRegressor<f64, f64, DenseMatrix<f64>, Vec<f64>>>);

impl Forest {
    /// Learns from the days whose outcome was known by the end of `until`.
    pub fn train(rows: &[VideoDay], until: Day) -> Result<Self> {
        let known: Vec<_> = rows.iter().filter(|row| row.day < until && row.outcome.is_some()).collect();
        let days = known.chunk_by(|a, b| a.day == b.day).count();
        if days < LEAST_DAYS || known.len() < LEAST_EXAMPLES {
            return Err(Error::new("there is too little to learn tomorrow's trends from")
                .because(format!(
                    "that takes {} days in a row of one region, with {LEAST_EXAMPLES} readings in all",
                    LEAST_DAYS + 1
                ))
                .because(format!("{days} days have a next day, with {} readings", known.len()))
                .hint("replay a trending table or daily charts, or poll for a week"));
        }
        let known = &known[known.len().saturating_sub(MOST_EXAMPLES)..];
        // The newest quarter of what it may learn from is the validation part.
        let (earlier, validation) = known.split_at(known.len() * 3 / 4);
        let features: Vec<_> = validation.iter().map(|row| row.features).collect();
        let mut best = (f64::MAX, SMALLEST_LEAVES[0]);
        for leaf in SMALLEST_LEAVES {
            let probabilities = Self::grow(earlier, TRIAL_TREES_IN_PART, leaf)?.probabilities(&features);
            let error: f64 = probabilities
                .iter()
                .zip(validation)
                .map(|(p, row)| (p - f64::from(row.outcome == Some(true))).powi(2))
                .sum();
            if error < best.0 {
                best = (error, leaf);
            }
        }
        Self::grow(known, TREES_IN_PART, best.1)
    }

    fn grow(known: &[&VideoDay], trees: usize, smallest_leaf: usize) -> Result<Self> {
        let x = matrix(known.iter().map(|row| row.features));
        let y = known.iter().map(|row| f64::from(row.outcome == Some(true))).collect();
        let parts = in_parallel(&PARTS, |&seed| {
            let parameters = RandomForestRegressorParameters::default().with_n_trees(trees).with_seed(seed);
            RandomForestRegressor::fit(
                &x,
                &y,
                parameters.with_min_samples_leaf(smallest_leaf).with_m(FEATURES_IN_SPLIT),
            )
        });
        parts.into_iter().collect::<Result<_, _>>().map(Self).explain(|| Error::new("cannot learn tomorrow's trends"))
    }

    pub fn predict(&self, rows: &[VideoDay]) -> Vec<f64> {
        self.probabilities(&rows.iter().map(|row| row.features).collect::<Vec<_>>())
    }

    fn probabilities(&self, features: &[Features]) -> Vec<f64> {
        if features.is_empty() {
            return Vec::new();
        }
        let x = matrix(features.iter().copied());
        let parts = in_parallel(&self.0, |part| part.predict(&x).expect("the forest is grown"));
        (0..features.len())
            .map(|row| (parts.iter().map(|part| part[row]).sum::<f64>() / parts.len() as f64).clamp(0.0, 1.0))
            .collect()
    }
}

/// The rows to predict, with their probabilities: those after `train_until`, or else the newest day's.
pub fn forecast(rows: &[VideoDay], train_until: Option<Day>) -> Result<Vec<(&VideoDay, f64)>> {
    let newest = rows.last().map_or(Day(0), |row| row.day);
    let forest = Forest::train(rows, train_until.unwrap_or(newest))?;
    let later = &rows[rows.partition_point(|row| train_until.map_or(row.day < newest, |until| row.day <= until))..];
    let mut forecast: Vec<_> = later.iter().zip(forest.predict(later)).collect();
    forecast.sort_by(|(a, p), (b, q)| {
        (a.day, a.region, &a.category).cmp(&(b.day, b.region, &b.category)).then(q.total_cmp(p))
    });
    Ok(forecast)
}
