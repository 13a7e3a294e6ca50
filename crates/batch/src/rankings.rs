use std::cmp::Reverse;
use std::collections::BTreeMap;

use compact_str::CompactString;
use ordered_float::OrderedFloat;
use tubeflow_events::{Category, Cells, Region, Time, VideoId};

use crate::speeds;
use crate::state::{Video, grouped, with_reading};
use crate::{Table, Tables};

pub fn add(tables: &mut Tables, videos: &[Video], top: usize) {
    tables.insert("top_videos", top_videos(videos, top));
    tables.insert("top_engagement", top_engagement(videos, top));
    let clocks = clocks(videos);
    tables.insert("trending", trending(videos, &clocks, top));
    tables.insert("region_clocks", Table::of(clocks));
    tables.insert("trending_daily", trending_daily(videos));
}

/// Each entry is its group, what it is sorted by, and its row.
pub fn ranked<G, O, V>(entries: impl IntoIterator<Item = (G, (O, V))>, top: usize) -> Table
where
    G: Cells + Ord + Clone,
    O: Ord,
    V: Cells,
{
    Table::of(grouped(entries).into_iter().flat_map(|(group, mut entries)| {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries.into_iter().take(top).zip(1u32..).map(move |((_, row), rank)| ((group.clone(), rank), row))
    }))
}

pub fn categories(video: &Video) -> [Category; 2] {
    [video.category, Category::ALL]
}

fn top_videos(videos: &[Video], top: usize) -> Table {
    let mut entries = Vec::new();
    for (video, counts) in with_reading(videos) {
        let is_rated = counts.rating.is_some() && counts.ratings.is_some_and(|ratings| ratings.get() > 0);
        for (metric, rating, count) in [
            ("views", None, Some(counts.views)),
            ("likes", None, counts.likes),
            ("comments", None, counts.comments),
            ("rating", counts.rating, counts.ratings.filter(|_| is_rated)),
        ] {
            let entry = ((Reverse((rating, count)), video.id), (video.id, rating, count));
            let groups = categories(video).into_iter().filter(|_| count.is_some());
            entries.extend(groups.map(|category| ((CompactString::from(metric), category), entry)));
        }
    }
    ranked(entries, top)
}

fn top_engagement(videos: &[Video], top: usize) -> Table {
    let seen = with_reading(videos).filter(|(_, counts)| counts.views.get() >= 1000);
    let engaging = seen.filter_map(|(video, counts)| Some((video, counts.engagement()?)));
    let entries = engaging.flat_map(|(video, engagement)| {
        categories(video).map(|category| (category, ((OrderedFloat(-engagement), video.id), (video.id, engagement))))
    });
    ranked(entries, top)
}

fn clocks(videos: &[Video]) -> BTreeMap<Region, Option<Time>> {
    let times =
        videos.iter().flat_map(|video| &video.readings).map(|(region, readings)| (*region, readings.keys().max()));
    grouped(times).into_iter().map(|(region, times)| (region, times.into_iter().flatten().max().copied())).collect()
}

fn trending(videos: &[Video], newest: &BTreeMap<Region, Option<Time>>, top: usize) -> Table {
    let mut entries = Vec::new();
    for video in videos.iter().filter(|video| !video.has_vanished) {
        for (&region, readings) in &video.readings {
            let recent = |at: &&Time| newest[&region].is_some_and(|newest| newest.0 - at.0 < 48 * 3600);
            if let Some(entry) = readings.keys().max().filter(recent).and_then(|&at| speed(video, at)) {
                entries.extend(categories(video).map(|category| ((region, category), entry.clone())));
            }
        }
    }
    ranked(entries, top)
}

fn trending_daily(videos: &[Video]) -> Table {
    let mut entries = Vec::new();
    for video in videos {
        for (&region, readings) in &video.readings {
            let last_of_day: BTreeMap<_, _> = readings.keys().map(|&at| (at.day(), at)).collect();
            for (day, entry) in last_of_day.into_iter().filter_map(|(day, at)| Some((day, speed(video, at)?))) {
                entries.extend(categories(video).map(|category| ((day, region, category), entry.clone())));
            }
        }
    }
    ranked(entries, 10)
}

type Entry = ((OrderedFloat<f64>, VideoId), (VideoId, f64, CompactString));

fn speed(video: &Video, at: Time) -> Option<Entry> {
    let (speed, basis) = speeds::speed(video, at)?;
    (speed > 0.0).then(|| ((OrderedFloat(-speed), video.id), (video.id, speed, basis.into())))
}
