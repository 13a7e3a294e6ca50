use std::collections::BTreeMap;

use foldhash::HashMap;
use tubeflow_events::{Cells, Count, Row, Time, Value};

use super::Videos;
use crate::history::Video;
use crate::state::{self, State};
use crate::sums::{self, Sums};
use crate::{Collection, Diff};

const MEASURES: [&str; 6] = ["views", "likes", "dislikes", "comments", "age_days", "title_length"];
/// Means, deviations and correlations cap a value here, far above any real count, so that squares cannot overflow.
const CAP: i64 = 10_000_000_000_000;

/// The measures that a video has, by their index.
fn measures(video: &Video) -> impl Iterator<Item = (usize, i64)> + Clone + use<> {
    let counts = video.counts();
    let age = video
        .reading
        .zip(video.published_at)
        .map(|((at, _), published)| at.seconds_since(published).max(0) / Time::DAY);
    let [views, likes, dislikes, comments] =
        [Some(counts.views), counts.likes, counts.dislikes, counts.comments].map(|count| count.map(Count::get));
    let values = [views, likes, dislikes, comments, age, video.title.as_ref().map(|title| title.characters.into())];
    values.into_iter().enumerate().filter_map(|(index, value)| Some((index, value?)))
}

/// For each pair of measures, over the videos that have both: their count, and the sums of x, y, x², y² and xy.
pub fn moments(videos: Videos<'_>) -> Sums<'_> {
    sums::by_key(videos, |video| {
        let all = measures(&video).map(|(index, value)| (index, i128::from(value.min(CAP))));
        all.clone().flat_map(move |(first, x)| {
            let later = all.clone().filter(move |(second, _)| first <= *second);
            later.map(move |(second, y)| (Pair(first, second), [1, x, y, x * x, y * y, x * y]))
        })
    })
}

#[derive(PartialEq, Eq, Hash)]
struct Pair(usize, usize);

impl Cells for Pair {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        row.extend([self.0, self.1].map(|index| Value::Text(MEASURES[index])));
    }
}

/// The minimum, the three quartiles and the maximum of each measure.
pub fn quartiles(videos: Videos<'_>) -> Collection<'_, (Row, Row)> {
    let values = videos.flat_map(|video| measures(&video));
    state::routed(values, Histograms::default(), |(measure, _)| *measure as u64).collection(|changes| changes)
}

#[derive(Default)]
struct Histograms([Histogram; MEASURES.len()]);

/// The count of each value, in blocks of near values, so that finding the n-th skips whole blocks.
#[derive(Default)]
struct Histogram {
    blocks: BTreeMap<u32, (Diff, BTreeMap<i64, Diff>)>,
    count: Diff,
    /// The open epoch's, added up first, since most values recur.
    changes: HashMap<i64, Diff>,
    reported: Option<Row>,
}

impl State for Histograms {
    type Input = (usize, i64);
    type Report = Vec<((Row, Row), Diff)>;

    fn absorb(&mut self, (measure, value): (usize, i64), diff: Diff) {
        *self.0[measure].changes.entry(value).or_default() += diff;
    }

    fn report(&mut self) -> Option<Self::Report> {
        let mut report = Vec::new();
        for (histogram, measure) in
            self.0.iter_mut().zip(MEASURES).filter(|(histogram, _)| !histogram.changes.is_empty())
        {
            std::mem::take(&mut histogram.changes).into_iter().for_each(|(value, diff)| histogram.add(value, diff));
            let now =
                (histogram.count > 0).then(|| Row::of(&[0, 1, 2, 3, 4].map(|quarters| histogram.quantile(quarters))));
            let before = std::mem::replace(&mut histogram.reported, now.clone());
            report.extend(
                [before.zip(Some(-1)), now.zip(Some(1))]
                    .into_iter()
                    .flatten()
                    .map(|(row, diff)| ((Row::of(&measure), row), diff)),
            );
        }
        (!report.is_empty()).then_some(report)
    }
}

impl Histogram {
    fn add(&mut self, value: i64, diff: Diff) {
        // The exponent and four bits of the mantissa.
        let (count, values) = self.blocks.entry((value as f32).to_bits() >> 19).or_default();
        let copies = values.entry(value).or_default();
        *copies += diff;
        if *copies == 0 {
            values.remove(&value);
        }
        *count += diff;
        self.count += diff;
    }

    /// Interpolates between neighbours, as `percentile_cont` does.
    fn quantile(&self, quarters: Diff) -> f64 {
        let place = (self.count - 1) * quarters;
        let (below, above) = (self.nth(place / 4) as f64, self.nth((place + 3) / 4) as f64);
        below + (above - below) * (place % 4) as f64 / 4.0
    }

    fn nth(&self, mut index: Diff) -> i64 {
        let mut holds = |count: Diff| {
            let is_inside = index < count;
            index -= if is_inside { 0 } else { count };
            is_inside
        };
        let block = self.blocks.values().find(|(count, _)| holds(*count));
        block.and_then(|(_, values)| values.iter().find(|(_, copies)| holds(**copies))).map_or(0, |(value, _)| *value)
    }
}
