use std::collections::BTreeMap;

use tubeflow_events::Time;

use crate::state::Video;
use crate::{Table, Tables};

const AGES: [i64; 10] = [1, 3, 6, 12, 24, 48, 72, 168, 336, 672];

pub fn add(tables: &mut Tables, videos: &[Video]) {
    let mut videos: Vec<_> = videos.iter().collect();
    videos.sort_by_key(|video| (video.profile.published_at, video.id));
    let (mut rows, mut earlier) = (Vec::new(), BTreeMap::<_, Vec<f64>>::new());
    for video in videos {
        let curve = curve(video);
        let channel = video.profile.channel_id.as_ref().or(video.profile.channel.as_ref());
        for (age, views) in AGES.into_iter().filter_map(|age| Some((age, views_at(&curve, age * Time::HOUR)?))) {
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

/// The greatest views of any region at each age in seconds, from publication on.
fn curve(video: &Video) -> Vec<(i64, i64)> {
    let Some(published) = video.profile.published_at else { return Vec::new() };
    let mut curve = BTreeMap::new();
    for (at, counts) in video.readings.values().flatten().filter(|(at, _)| **at >= published) {
        let views = curve.entry(at.seconds_since(published)).or_insert(0);
        *views = counts.views.get().max(*views);
    }
    curve.into_iter().collect()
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
