use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use tubeflow_events::{Day, Error, Result};

use super::days::FEATURES;
use super::{Forest, VideoDay};
use crate::Figure;

const BINS: usize = 10;
/// A feature's worth is measured on at most this many rows.
const SHUFFLED_ROWS: usize = 20_000;

/// Learns until `train_until`, or else from the first three quarters of the days, and tests on the later ones.
pub fn evaluate(rows: &[VideoDay], train_until: Option<Day>) -> Result<Vec<Figure>> {
    let days: Vec<_> = rows.chunk_by(|a, b| a.day == b.day).map(|rows| rows[0].day).collect();
    let until = train_until.or(days.get(days.len() * 3 / 4).copied()).unwrap_or(Day(0));
    let forest = Forest::train(rows, until)?;
    let test: Vec<_> = rows.iter().filter(|row| row.day > until && row.outcome.is_some()).collect();
    if !test.iter().any(|row| row.outcome == Some(true)) {
        return Err(Error::new("no later day has a next day to test against")
            .hint("pass an earlier --train-until, or load more days"));
    }
    let features: Vec<_> = test.iter().map(|row| row.features).collect();
    let model: Vec<_> = test.iter().copied().zip(forest.probabilities(&features)).collect();
    let same_as_today: Vec<_> = test.iter().map(|&row| (row, row.rank.map_or(0.0, |rank| 1.0 / rank as f64))).collect();

    let mut figures = Vec::new();
    for (videos, only_newcomers) in [("all", false), ("newcomers", true)] {
        let chosen = |scored: &[Scored<'_>]| {
            scored
                .iter()
                .filter(|(row, _)| !(only_newcomers && row.is_in_top()))
                .map(|&(row, score)| (key(row), score, row.outcome == Some(true)))
                .collect::<Vec<_>>()
        };
        let all = chosen(&model);
        figures.push(Figure::new("rows", videos, all.len() as f64));
        figures.push(Figure::new(
            "base_rate",
            videos,
            all.iter().filter(|(.., hit)| *hit).count() as f64 / all.len() as f64,
        ));
        for (name, scored) in [("model", all), ("same_as_today", chosen(&same_as_today))] {
            let subject = format!("{name}, {videos}");
            figures.push(Figure::new(
                "average_precision",
                &subject,
                average_precision(scored.iter().map(|&(_, score, hit)| (score, hit))),
            ));
            figures.push(Figure::new("precision_at_10", &subject, precision_at_10(scored)));
        }
    }
    figures.extend(calibration(&model));
    figures.extend(importance(&forest, &test[..test.len().min(SHUFFLED_ROWS)]));
    Ok(figures)
}

type Scored<'a> = (&'a VideoDay, f64);

/// Names one top 10.
fn key(row: &VideoDay) -> String {
    format!("{} {} {}", row.day.0, row.region, row.category.as_str())
}

/// Equal scores count together, so their order cannot flatter.
fn average_precision(scored: impl Iterator<Item = (f64, bool)>) -> f64 {
    let mut scored: Vec<_> = scored.collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut seen, mut hits, mut sum) = (0.0, 0.0, 0.0);
    for equal in scored.chunk_by(|a, b| a.0 == b.0) {
        let new_hits = equal.iter().filter(|(_, hit)| *hit).count() as f64;
        (seen, hits) = (seen + equal.len() as f64, hits + new_hits);
        sum += new_hits * hits / seen;
    }
    sum / hits
}

/// Of the ten best scored videos of each list that has more than ten to choose from, the share that made it.
fn precision_at_10(scored: Vec<(String, f64, bool)>) -> f64 {
    let mut lists: BTreeMap<String, Vec<(f64, bool)>> = BTreeMap::new();
    scored.into_iter().for_each(|(list, score, hit)| lists.entry(list).or_default().push((score, hit)));
    let picks = lists.into_values().filter(|list| list.len() > 10).flat_map(|mut list| {
        list.sort_by(|a, b| b.0.total_cmp(&a.0));
        list.into_iter().take(10)
    });
    let (hits, picks) = picks.fold((0.0, 0.0), |(hits, picks), (_, hit)| (hits + f64::from(hit), picks + 1.0));
    hits / picks
}

/// How often videos made it, for each range of probability.
fn calibration(scored: &[Scored]) -> Vec<Figure> {
    let (mut bins, mut brier) = ([(0.0, 0.0); BINS], 0.0);
    for (row, probability) in scored {
        let (bin, hit) =
            (&mut bins[((probability * BINS as f64) as usize).min(BINS - 1)], f64::from(row.outcome == Some(true)));
        *bin = (bin.0 + hit, bin.1 + 1.0);
        brier += (probability - hit).powi(2) / scored.len() as f64;
    }
    let bins = bins.into_iter().enumerate().filter(|(_, (_, rows))| *rows > 0.0).map(|(bin, (hits, rows))| {
        Figure::new(
            "calibration",
            format!("predicted {}-{}%, {rows} rows", bin * 100 / BINS, (bin + 1) * 100 / BINS),
            hits / rows,
        )
    });
    bins.chain([Figure::new("brier_score", "model", brier)]).collect()
}

/// The average precision that is lost when a feature is shuffled among the rows.
fn importance(forest: &Forest, test: &[&VideoDay]) -> Vec<Figure> {
    let features: Vec<_> = test.iter().map(|row| row.features).collect();
    let precision = |features: &[_]| {
        average_precision(
            forest.probabilities(features).into_iter().zip(test.iter().map(|row| row.outcome == Some(true))),
        )
    };
    let (whole, mut others) = (precision(&features), features.clone());
    others.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
    let losses = FEATURES.iter().enumerate().map(|(index, name)| {
        let mut shuffled = features.clone();
        shuffled.iter_mut().zip(&others).for_each(|(row, other)| row[index] = other[index]);
        Figure::new("importance", name, whole - precision(&shuffled))
    });
    let mut losses: Vec<_> = losses.collect();
    losses.sort_by(|a, b| b.value.total_cmp(&a.value));
    losses
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn average_precision_counts_equal_scores_together() {
        let scored = [(0.9, true), (0.8, false), (0.5, true), (0.5, false)];
        assert_eq!(average_precision(scored.into_iter()), (1.0 + 2.0 / 4.0) / 2.0);
    }
}
