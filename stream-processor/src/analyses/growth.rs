//! Each video's views at fixed ages, beside those that its channel's previous uploads of that format had.

use ordered_float::OrderedFloat;
use tubeflow_events::{Time, VideoId};

use crate::history::Milestone;
use crate::operators::erased;
use crate::{Collection, Diff};

/// What is usual comes from the previous uploads that have that age, of which it takes at most and at least this many.
const MOST_PREVIOUS: usize = 20;
const LEAST_PREVIOUS: usize = 5;
/// The median, and the ends of the usual range, which holds four uploads in five.
const QUANTILES: [f64; 3] = [0.5, 0.1, 0.9];

type Views = OrderedFloat<f64>;
/// A video and its age in hours; its views, and then the `QUANTILES` of the previous uploads.
type Row = ((VideoId, u32), (f64, [Option<f64>; 3]));

/// A milestone reads its channel's others of that age. That is rare: a video has ten, and later readings leave them alone.
pub fn rows(milestones: Collection<'_, Milestone>) -> Collection<'_, Row> {
    let uploads = milestones.map(|Milestone { video, channel_key, format, start, age_hours, views }| {
        // A video of an unknown channel is in a group of its own.
        ((channel_key.ok_or(video), format, age_hours), (start, video, views))
    });
    erased::reduce(uploads, |_, uploads, rows| rows.extend(with_usual_views(uploads).map(|row| (row, 1)))).map(
        |((.., age_hours), (video, views, usual))| {
            ((video, age_hours), (views.0, usual.map(|usual| usual.map(f64::from))))
        },
    )
}

/// Takes the uploads in the order in which they began.
fn with_usual_views(
    uploads: &[(&(Time, VideoId, Views), Diff)],
) -> impl Iterator<Item = (VideoId, Views, [Option<Views>; 3])> {
    uploads.iter().enumerate().map(|(place, &(&(_, video, views), _))| {
        let previous = &uploads[place.saturating_sub(MOST_PREVIOUS)..place];
        let mut previous: Vec<_> = previous.iter().map(|(upload, _)| upload.2).collect();
        previous.sort_unstable();
        (video, views, QUANTILES.map(|share| (previous.len() >= LEAST_PREVIOUS).then(|| quantile(&previous, share))))
    })
}

/// Interpolates as Postgres's `percentile_cont` does.
fn quantile(sorted: &[Views], share: f64) -> Views {
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    below + (above - below) * place.fract()
}
