//! Compares the model with two rules of thumb, on videos that were published after all that it has learned from.

use tubeflow_events::{Day, Error, Result, VideoFormat};

use super::features::quantile;
use super::model::Model;
use super::{Curve, Forecast, History, end_of};
use crate::Figure;

/// Gives the logarithm of a video's views at 7 days.
type Method<'a> = &'a dyn Fn(&Forecast) -> f64;

/// Learns until `train_until`, or else until three quarters of the videos with known views were published.
pub fn evaluate(history: &History, hours: f64, train_until: Option<Day>) -> Result<Vec<Figure>> {
    let known: Vec<_> = history.curves.iter().filter(|curve| curve.week.is_some()).collect();
    let until = train_until.or(known.get(known.len() * 3 / 4).map(|curve| curve.published.day())).unwrap_or(Day(0));
    let model = Model::train(&history.curves, [hours; 2], end_of(until))?;
    let forecasts = model.predict(history.published_after(until).filter(|curve| curve.week.is_some()));
    if forecasts.is_empty() {
        return Err(Error::new("no later video has reached 7 days to test against")
            .hint("pass an earlier --train-until, or load more days"));
    }
    let mut figures = Vec::new();
    // A stream has nearly all of its views within a day, and would flatter every method.
    for (videos, are_streams) in [("streams aside", false), ("streams", true)] {
        let is_among = |curve: &Curve| (curve.format == Some(VideoFormat::Live)) == are_streams;
        let tested: Vec<_> = forecasts.iter().filter(|forecast| is_among(forecast.curve)).collect();
        if tested.is_empty() {
            continue;
        }
        let learned = model.examples.iter().filter(|example| is_among(example.curve));
        let one_growth = quantile(learned.filter_map(|example| example.growth()).collect(), 0.5).unwrap_or(0.0);
        let mean = |of: &dyn Fn(&Forecast, f64) -> f64| {
            let values = tested.iter().filter_map(|forecast| Some(of(forecast, forecast.curve.week?.views)));
            values.sum::<f64>() / tested.len() as f64
        };
        let own_growth = |of: &Forecast| model.channels.usual(of.curve, of.last)[0].unwrap_or(one_growth);
        let methods: [(&str, Method); 3] = [
            ("model", &|of| of.views.ln_1p()),
            ("one multiplier", &|of| of.last.views.ln_1p() + one_growth),
            ("the channel's and format's multiplier", &|of| of.last.views.ln_1p() + own_growth(of)),
        ];
        figures.push(Figure::new("videos", videos, tested.len() as f64));
        for (method, log_views) in methods {
            let error = mean(&|forecast, real| (log_views(forecast) - real.ln_1p()).abs());
            figures.push(Figure::new("mean_absolute_log_error", format!("{method}, {videos}"), error));
        }
        let inside = mean(&|forecast, real| f64::from((forecast.low..=forecast.high).contains(&real)));
        figures.push(Figure::new("share_inside_range", format!("model, {videos}"), inside));
    }
    Ok(figures)
}
