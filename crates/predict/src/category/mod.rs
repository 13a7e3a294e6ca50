//! Tells a video's category from its title.

mod evaluate;
mod features;
mod linear;

use std::collections::BTreeSet;

pub use evaluate::evaluate;
use features::Vocabulary;
use linear::{Example, Linear, best};
use tubeflow_events::{Error, Result, SourceId, VideoId};

use crate::in_parallel;

const LEAST_VIDEOS: usize = 50;
/// Of more videos, a fixed sample is learned from.
const MOST_VIDEOS: usize = 40_000;
/// The settings that the validation part chooses from.
const COSTS: [f32; 3] = [0.15, 0.4, 1.0];

/// A video's current title and category.
pub struct Titled {
    pub video: VideoId,
    pub title: String,
    pub category: String,
}

pub struct Model {
    categories: Vec<String>,
    vocabulary: Vocabulary,
    linear: Linear,
    /// Scales the scores so that their softmax is as sure as the model is right.
    sharpness: f32,
}

impl Model {
    pub fn train(videos: Vec<Titled>) -> Result<Self> {
        let training = Training::new(videos)?;
        let (linear, sharpness) = training.fit(Linear::svm, &COSTS);
        Ok(Self { categories: training.categories, vocabulary: training.vocabulary, linear, sharpness })
    }

    /// The likeliest category, and its probability.
    pub fn predict(&self, title: &str) -> (&str, f64) {
        let scores = self.linear.scores(&self.vocabulary.vector(title));
        let class = best(&scores);
        (&self.categories[class], probability(&scores, class, self.sharpness))
    }
}

fn probability(scores: &[f32], class: usize, sharpness: f32) -> f64 {
    1.0 / scores.iter().map(|score| f64::from((score - scores[class]) * sharpness).exp()).sum::<f64>()
}

struct Training {
    categories: Vec<String>,
    vocabulary: Vocabulary,
    /// In an order that only their ids decide. The first fifth is the validation part.
    examples: Vec<Example>,
}

impl Training {
    fn new(mut videos: Vec<Titled>) -> Result<Self> {
        videos.sort_by_cached_key(|titled| (SourceId::of(titled.video.to_ascii()), titled.video));
        videos.truncate(MOST_VIDEOS);
        let categories = Vec::from_iter(videos.iter().map(|titled| titled.category.clone()).collect::<BTreeSet<_>>());
        if videos.len() < LEAST_VIDEOS || categories.len() < 2 {
            return Err(Error::new("there is too little to learn categories from")
                .because(format!(
                    "that takes {LEAST_VIDEOS} videos with a title and a category, in at least 2 categories"
                ))
                .because(format!("there are {} to learn from, in {}", videos.len(), categories.len()))
                .hint("replay a trending table or API replies, or poll; crawls have no titles"));
        }
        let vocabulary = Vocabulary::learn(videos.iter().map(|titled| titled.title.as_str()));
        let class = |titled: &Titled| categories.partition_point(|category| *category < titled.category);
        let examples = in_parallel(&videos, |titled| (vocabulary.vector(&titled.title), class(titled)));
        Ok(Self { categories, vocabulary, examples })
    }

    /// Chooses a setting and the sharpness on the validation part, and then learns from everything.
    fn fit(&self, fit: fn(&[Example], usize, usize, f32) -> Linear, settings: &[f32]) -> (Linear, f32) {
        let fit = |examples, setting| fit(examples, self.categories.len(), self.vocabulary.size(), setting);
        let (validation, rest) = self.examples.split_at(self.examples.len() / 5);
        let trials = settings.iter().map(|&setting| {
            let linear = fit(rest, setting);
            (setting, validation.iter().map(|(x, class)| (linear.scores(x), *class)).collect::<Vec<_>>())
        });
        let right =
            |scored: &[(Vec<f32>, usize)]| scored.iter().filter(|(scores, class)| best(scores) == *class).count();
        let (setting, scored) = trials.max_by_key(|(_, scored)| right(scored)).expect("there is a setting");
        let likelihood = |sharpness| {
            scored.iter().map(|(scores, class)| probability(scores, *class, sharpness).max(1e-9).ln()).sum::<f64>()
        };
        let sharpness = (1..=40).map(|step| step as f32 / 4.0).max_by(|&a, &b| likelihood(a).total_cmp(&likelihood(b)));
        (fit(&self.examples, setting), sharpness.unwrap_or(1.0))
    }
}
