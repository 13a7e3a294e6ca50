use tubeflow_events::{Count, Day, Time};

use super::{VIRAL, Videos};
use crate::operators::sums::{self, Sums, known};

labels!(ChartMeasure { DaysToChart = "days_to_chart", DaysOnChart = "days_on_chart" });

/// By the day of publication: videos, views, and the known likes, engagement and sentiment.
pub fn by_day(videos: Videos<'_>) -> Sums<'_, Day, 8> {
    sums::by_key(videos, |video| {
        let counts = video.counts();
        let [liked, likes] = known(counts.likes.map(Count::get));
        let [engaged, engagement] = known(counts.fixed_engagement());
        let [scored, sentiment] = known(video.sentiment());
        Some((
            video.profile.published_at?.day(),
            [1, counts.views.get().into(), liked, likes, engaged, engagement, scored, sentiment],
        ))
    })
}

/// By the UTC hour of publication: the viral videos, and the others.
pub fn by_hour(videos: Videos<'_>) -> Sums<'_, i64, 2> {
    sums::by_key(videos, |video| {
        let is_viral = video.counts().views.get() >= VIRAL;
        Some((video.profile.published_at?.0.rem_euclid(Time::DAY) / Time::HOUR, [is_viral.into(), (!is_viral).into()]))
    })
}

/// How many videos took each number of days to reach a chart, and stayed each number of days on one.
pub fn chart_runs(videos: Videos<'_>) -> Sums<'_, (ChartMeasure, u32), 1> {
    sums::by_key(videos, |video| {
        let run = video.chart_run.as_ref();
        let wait = run
            .zip(video.profile.published_at)
            .map(|(run, published)| (run.first.day().0 - published.day().0).max(0) as u32);
        let measures = [(ChartMeasure::DaysToChart, wait), (ChartMeasure::DaysOnChart, run.map(|run| run.days))];
        measures.into_iter().filter_map(|(measure, days)| Some(((measure, days?), [1])))
    })
}
