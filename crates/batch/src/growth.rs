use std::collections::BTreeMap;

use tubeflow_events::{Time, VideoFormat};

use crate::state::Video;
use crate::{Table, Tables};

const AGES: [i64; 10] = [1, 3, 6, 12, 24, 48, 72, 168, 336, 672];

pub fn add(tables: &mut Tables, videos: &[Video]) {
    let mut videos: Vec<_> = videos.iter().collect();
    videos.sort_by_key(|video| (video.start, video.id));
    let (mut rows, mut earlier) = (Vec::new(), BTreeMap::<_, Vec<f64>>::new());
    for video in videos {
        let [timed, all] = [&video.bare_days[..], &[]].map(|left_out| curve(video, left_out));
        let views_at = |age| views_at(if age < 24 { &timed } else { &all }, age * Time::HOUR);
        let has_begun = |views: &f64| *views > 0.0 || video.format != Some(VideoFormat::Live);
        let channel = video.profile.channel_id.as_ref().or(video.profile.channel.as_ref());
        for (age, views) in AGES.into_iter().filter_map(|age| Some((age, views_at(age).filter(has_begun)?))) {
            let earlier = earlier.entry((channel, video.format, age)).or_default();
            let mut previous: Vec<_> = earlier.iter().rev().take(20).copied().collect();
            previous.sort_by(f64::total_cmp);
            let usual = [5, 1, 9].map(|tenths| (previous.len() >= 5).then(|| decile(&previous, tenths)));
            rows.push(((video.id, age), (views, usual)));
            earlier.extend(channel.map(|_| views));
        }
    }
    tables.insert("growth", Table::of(rows));
}

/// The views at each age in seconds, from the start on.
fn curve(video: &Video, left_out: &[Time]) -> Vec<(i64, i64)> {
    let Some(start) = video.start else { return Vec::new() };
    let counts = video.counted.range(start..).filter(|(at, _)| !left_out.contains(at));
    counts.map(|(at, (views, _))| (at.seconds_since(start), *views)).collect()
}

fn views_at(curve: &[(i64, i64)], age: i64) -> Option<f64> {
    let exact = curve.iter().find(|point| point.0 == age).map(|point| point.1 as f64);
    exact.or_else(|| {
        let pair = curve.windows(2).find(|pair| pair[0].0 < age && age < pair[1].0)?;
        let (seconds, gain) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
        (4 * seconds <= 5 * age).then(|| pair[0].1 as f64 + gain as f64 * (age - pair[0].0) as f64 / seconds as f64)
    })
}

fn decile(sorted: &[f64], tenths: usize) -> f64 {
    let (whole, rest) = (tenths * (sorted.len() - 1) / 10, (tenths * (sorted.len() - 1) % 10) as f64);
    (sorted[whole] * (10.0 - rest) + sorted[whole + 1] * rest) / 10.0
}
