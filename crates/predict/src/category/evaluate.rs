use std::collections::BTreeSet;

use tubeflow_events::{Error, Result};

use super::linear::{Linear, best};
use super::{COSTS, Titled, Training, probability};
use crate::{Figure, in_parallel};

const SMOOTHINGS: [f32; 4] = [0.001, 0.003, 0.01, 0.03];

/// Tests on the videos whose id's byte sum leaves `fold` when divided by 5, having learned from the others.
pub fn evaluate(videos: Vec<Titled>, fold: u32) -> Result<Vec<Figure>> {
    let is_test =
        |titled: &Titled| titled.video.to_ascii().iter().map(|&byte| u32::from(byte)).sum::<u32>() % 5 == fold;
    let (test, rest): (Vec<_>, Vec<_>) = videos.into_iter().partition(is_test);
    let training = Training::new(rest)?;
    if test.is_empty() {
        return Err(Error::new("no video falls in the test part").hint("pass another --fold, or load more videos"));
    }
    let vectors = in_parallel(&test, |titled| training.vocabulary.vector(&titled.title));
    let guesses = |linear: &Linear| vectors.iter().map(|x| best(&linear.scores(x))).collect::<Vec<_>>();
    let size = |class: &usize| training.examples.iter().filter(|(_, other)| other == class).count();
    let (svm, sharpness) = training.fit(Linear::svm, &COSTS);
    let models = [
        ("model", guesses(&svm)),
        ("naive_bayes", guesses(&training.fit(Linear::naive_bayes, &SMOOTHINGS).0)),
        ("majority", vec![(0..training.categories.len()).max_by_key(size).unwrap_or(0); test.len()]),
    ];

    let mut figures = vec![
        Figure::new("videos", "training", training.examples.len() as f64),
        Figure::new("videos", "test", test.len() as f64),
    ];
    let mut details = Vec::new();
    let categories: BTreeSet<_> = test.iter().map(|titled| &titled.category).collect();
    for (name, guesses) in &models {
        let pairs = || test.iter().zip(guesses).map(|(titled, &class)| (&titled.category, &training.categories[class]));
        let count = |test: &dyn Fn(&String, &String) -> bool| {
            pairs().filter(|(truth, guess)| test(truth, guess)).count() as f64
        };
        let mut f1_sum = 0.0;
        for &category in &categories {
            let (actual, guessed) = (count(&|truth, _| truth == category), count(&|_, guess| guess == category));
            let right = count(&|truth, guess| truth == category && guess == category);
            let f1 = 2.0 * right / (actual + guessed);
            f1_sum += f1;
            let own = [
                ("test_videos", actual),
                ("precision", right / guessed.max(1.0)),
                ("recall", right / actual),
                ("f1", f1),
            ];
            details.extend(
                own.into_iter()
                    .filter(|_| *name == "model")
                    .map(|(measure, value)| Figure::new(measure, category, value)),
            );
        }
        figures.push(Figure::new("accuracy", name, count(&|truth, guess| truth == guess) / test.len() as f64));
        figures.push(Figure::new("macro_f1", name, f1_sum / categories.len() as f64));
    }
    let confidence: f64 =
        vectors.iter().zip(&models[0].1).map(|(x, &class)| probability(&svm.scores(x), class, sharpness)).sum();
    figures.push(Figure::new("mean_probability", "model", confidence / test.len() as f64));
    figures.append(&mut details);
    Ok(figures)
}
