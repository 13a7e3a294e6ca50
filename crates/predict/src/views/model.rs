//! A random forest gives the growth that is left. Its errors on videos that it has not learned from give the range.

use smartcore::ensemble::random_forest_regressor::{RandomForestRegressor, RandomForestRegressorParameters};
use smartcore::linalg::basic::matrix::DenseMatrix;
use tubeflow_events::{Error, Explain, Result, Time, VideoFormat};

use super::features::{Channels, Example, quantile};
use super::{Curve, Forecast, WEEK_HOURS};
use crate::in_parallel;

const LEAST_EXAMPLES: usize = 20;
/// Of more examples, the newest are learned from.
const MOST_EXAMPLES: usize = 4000;
/// Each part of the examples is left out of one forest. A forecast is the mean of all forests.
const FOLDS: [usize; 5] = [0, 1, 2, 3, 4];
const TREES: usize = 40;
const SMALLEST_LEAF: usize = 5;
const FEATURES_IN_SPLIT: usize = 4;
/// The forecast is the median, since a few videos that take off would pull up a mean. The range holds four in five.
const QUANTILES: [f64; 3] = [0.5, 0.1, 0.9];
/// A format with fewer examples takes the errors of all formats.
const LEAST_OF_FORMAT: usize = 50;

type Forest = RandomForestRegressor<f64, f64, DenseMatrix<f64>, Vec<f64>>;

pub struct Model<'a> {
    hours: f64,
    pub channels: Channels<'a>,
    pub examples: Vec<Example<'a>>,
    forests: Vec<Forest>,
    /// Each example's format, and its error in units of `spread`.
    errors: Vec<(Option<VideoFormat>, f64)>,
}

impl<'a> Model<'a> {
    /// Learns from the videos whose views at 7 days were known before `until`, by their readings up to the age `hours`.
    ///
    /// It is meant for videos whose last reading is later than the age `from`. Where a known video has several such
    /// readings, one is picked in turn, so that the examples cover that span.
    pub fn train(curves: &'a [Curve], [from, hours]: [f64; 2], until: Time) -> Result<Self> {
        let is_known = |curve: &&Curve| curve.week.is_some_and(|week| week.known_at < until);
        let known: Vec<_> = curves.iter().filter(is_known).filter(|curve| curve.last_until(hours).is_some()).collect();
        if known.len() < LEAST_EXAMPLES {
            return Err(Error::new("there is too little to learn the views at 7 days from")
                .because(format!(
                    "that takes {LEAST_EXAMPLES} videos that were read in their first {hours} hours and around their \
                     seventh day, and there are {}",
                    known.len()
                ))
                .hint("follow more channels or poll for longer, or pass a later --at or --train-until"));
        }
        let channels = Channels::new(&known, hours);
        let newest = &known[known.len().saturating_sub(MOST_EXAMPLES)..];
        let example = |(turn, curve): (usize, &&'a Curve)| {
            let inside = curve.points.iter().filter(|point| point.hours > from && point.hours <= hours);
            // A prime step keeps the pick apart from the order of publication.
            let picked = inside.clone().nth(turn * 7919 % inside.count().max(1));
            channels.example(curve, picked.map_or(hours, |point| point.hours))
        };
        let examples: Vec<_> = newest.iter().enumerate().filter_map(example).collect();
        let part = |fold: usize, is_inside: bool| -> Vec<&Example> {
            let numbered = examples.iter().enumerate();
            numbered
                .filter(|(place, _)| (place % FOLDS.len() == fold) == is_inside)
                .map(|(_, example)| example)
                .collect()
        };
        let forests: Vec<_> =
            in_parallel(&FOLDS, |&fold| grow(&part(fold, false), fold)).into_iter().collect::<Result<_>>()?;
        let errors = forests.iter().zip(FOLDS).flat_map(|(forest, fold)| {
            let left_out = part(fold, true);
            growths(forest, &left_out).into_iter().zip(left_out).filter_map(|(growth, example)| {
                Some((example.curve.format, (example.growth()? - growth) / spread(growth)))
            })
        });
        let errors = errors.collect();
        Ok(Self { hours, channels, examples, forests, errors })
    }

    /// Leaves out the videos that have no reading up to the model's age.
    pub fn predict<'c>(&self, curves: impl Iterator<Item = &'c Curve>) -> Vec<Forecast<'c>> {
        let examples: Vec<_> = curves.filter_map(|curve| self.channels.example(curve, self.hours)).collect();
        let by_forest = in_parallel(&self.forests, |forest| growths(forest, &Vec::from_iter(&examples)));
        let mut errors = foldhash::HashMap::default();
        let forecast = |(place, &Example { curve, last, .. }): (usize, &Example<'c>)| {
            let growth = by_forest.iter().map(|growths| growths[place]).sum::<f64>() / by_forest.len() as f64;
            let errors = *errors.entry(curve.format).or_insert_with(|| self.error_quantiles(curve.format));
            let views = |error: f64| (last.views.ln_1p() + growth + error * spread(growth)).exp_m1().round().max(0.0);
            let [views, low, high] = errors.map(views);
            Forecast { curve, last, views, low, high }
        };
        examples.iter().enumerate().map(forecast).collect()
    }

    fn error_quantiles(&self, format: Option<VideoFormat>) -> [f64; 3] {
        let has_enough = self.errors.iter().filter(|(of, _)| *of == format).count() >= LEAST_OF_FORMAT;
        let errors = self.errors.iter().filter(|(of, _)| *of == format || !has_enough).map(|&(_, error)| error);
        QUANTILES.map(|share| quantile(errors.clone().collect(), share).unwrap_or(0.0))
    }
}

/// The more growth is left, the more it varies. Even a video that stands still may move by a few percent.
fn spread(growth: f64) -> f64 {
    growth.max(0.0) + 0.02
}

/// A forest learns the growth per unit of this, which changes far less with age than the growth itself.
fn time_left(example: &Example) -> f64 {
    (WEEK_HOURS / example.last.hours.max(0.25)).ln().max(0.05)
}

fn grow(examples: &[&Example], seed: usize) -> Result<Forest> {
    let growths = examples.iter().filter_map(|example| Some(example.growth()? / time_left(example))).collect();
    let parameters = RandomForestRegressorParameters::default().with_n_trees(TREES).with_seed(1000 * seed as u64);
    Forest::fit(&matrix(examples), &growths, parameters.with_min_samples_leaf(SMALLEST_LEAF).with_m(FEATURES_IN_SPLIT))
        .explain(|| Error::new("cannot learn the views at 7 days"))
}

fn growths(forest: &Forest, examples: &[&Example]) -> Vec<f64> {
    if examples.is_empty() {
        return Vec::new();
    }
    let rates = forest.predict(&matrix(examples)).expect("the forest is grown");
    rates.iter().zip(examples).map(|(rate, example)| rate * time_left(example)).collect()
}

fn matrix(examples: &[&Example]) -> DenseMatrix<f64> {
    crate::matrix(examples.iter().map(|example| example.features))
}
