use compact_str::CompactString;
use tubeflow_events::{Count, Counts};

use crate::state::{Video, counted, grouped, read};
use crate::{Cell, Table, Tables};

pub fn add(tables: &mut Tables, videos: &[Video]) {
    tables.insert("videos", states(videos));
    tables.insert("buckets", buckets(videos));
    tables.insert("region_sums", regions(videos));

    let categories = grouped(read(videos).map(|(video, counts)| (video.category.clone(), counts)));
    let sums = categories.iter().map(|(category, counts)| {
        let likes: Vec<_> = counts.iter().filter_map(|counts| counts.likes).collect();
        let views = sum(counts.iter().map(|counts| counts.views));
        (category.clone(), (counts.len() as i64, views, likes.len() as i64, sum(likes)))
    });
    tables.insert("category_sums", Table::of(sums));
    let top_views = categories.into_iter().map(|(category, mut counts)| {
        counts.sort();
        (category, sum(counts.iter().rev().take(100).map(|counts| counts.views)))
    });
    tables.insert("category_top_views", Table::of(top_views));
}

pub fn sum(counts: impl IntoIterator<Item = Count>) -> i128 {
    counts.into_iter().map(|count| i128::from(count.get())).sum()
}

fn states(videos: &[Video]) -> Table {
    let mut table = Table::default();
    for video in videos {
        let profile = video.profile.clone();
        let names = (profile.channel, profile.channel_id, video.category.clone());
        let mut cells = Cell::all_of(&(names, profile.published_at, profile.length_seconds, profile.size_bytes));
        cells.extend(video.current.map_or(vec![Cell::Null; Counts::CELLS], |counts| Cell::all_of(&counts)));
        table.insert(&video.id, cells, true);
    }
    table
}

fn buckets(videos: &[Video]) -> Table {
    let names = read(videos).flat_map(|(video, counts)| {
        let length = video.profile.length_seconds.map(|length| match length.get() {
            ..=120 => "0-2m",
            121..=300 => "2-5m",
            301..=600 => "5-10m",
            601..=1200 => "10-20m",
            _ => ">20m",
        });
        let views = match counts.views.get() {
            ..=1000 => "0-1K",
            1001..=10_000 => "1K-10K",
            10_001..=100_000 => "10K-100K",
            100_001..=1_000_000 => "100K-1M",
            1_000_001..=10_000_000 => "1M-10M",
            _ => ">10M",
        };
        [("length", length), ("views", Some(views))]
    });
    Table::of(counted(
        names.filter_map(|(dimension, name)| Some((CompactString::from(dimension), CompactString::from(name?)))),
    ))
}

fn regions(videos: &[Video]) -> Table {
    let by_region = grouped(videos.iter().flat_map(|video| &video.readings));
    Table::of(by_region.into_iter().map(|(&region, videos)| {
        let readings: Vec<&Counts> = videos.iter().flat_map(|readings| readings.values()).collect();
        let engagements: Vec<_> = readings.iter().filter_map(|counts| counts.engagement()).collect();
        let engagement: i128 = engagements.iter().map(|engagement| (engagement * 1e13).round() as i128).sum();
        let views = sum(readings.iter().map(|counts| counts.views));
        (region, ((videos.len() as i64, readings.len() as i64, views), (engagements.len() as i64, engagement)))
    }))
}
