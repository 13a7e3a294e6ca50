use std::collections::BTreeSet;

use compact_str::CompactString;
use tubeflow_events::{Count, Counts, Row, Time};

use crate::state::{Video, counted, grouped, summed, with_reading};
use crate::{Table, Tables};

pub fn add(tables: &mut Tables, videos: &[Video]) {
    tables.insert("videos", Table::of(videos.iter().map(|video| (video.id, state(video)))));
    tables.insert("buckets", buckets(videos));
    tables.insert("region_sums", regions(videos));
    categories(tables, videos);
    times(tables, videos);

    let sources = || videos.iter().flat_map(|video| &video.by_source);
    let sums = sources().map(|(source, alone)| {
        let views = alone.readings.map(|(_, views)| i128::from(views));
        (*source, [views.is_some().into(), alone.links as i128, views.unwrap_or(0)])
    });
    tables.insert("source_sums", Table::of(summed(sums)));
    let spans = sources().filter_map(|(source, alone)| Some(alone.readings?.0.map(|at| (*source, at))));
    tables.insert("source_times", Table::of(counted(spans.flatten())));
}

pub fn sum(counts: impl IntoIterator<Item = Count>) -> i128 {
    counts.into_iter().map(|count| i128::from(count.get())).sum()
}

fn days_on_chart(video: &Video) -> Option<u32> {
    Some(counted(video.on_chart.iter().map(|(at, _)| at.day())).len() as u32).filter(|&days| days > 0)
}

fn state(video: &Video) -> Row {
    let (profile, title) = (video.profile.clone(), video.title.as_ref());
    let names = (profile.channel, profile.channel_id, video.category);
    let regions: BTreeSet<_> = video.on_chart.iter().map(|(_, region)| region.as_str()).collect();
    let regions = (!regions.is_empty()).then(|| CompactString::from(Vec::from_iter(regions).join(" ")));
    let parts = [
        Row::of(&(names, profile.published_at, profile.length_seconds, profile.size_bytes)),
        video.current.map_or(Row::of(&[None::<Count>; Counts::CELLS]), |counts| Row::of(&counts)),
        Row::of(&(title.map(|title| title.characters), video.language.clone(), video.sentiment)),
        Row::of(&(video.on_chart.iter().map(|(at, _)| *at).min(), days_on_chart(video), regions)),
        Row::of(&(video.is_language_declared, video.format, video.is_format_stated)),
        Row::of(&(video.read_at, profile.starts_at)),
    ];
    Row::of(&parts)
}

fn categories(tables: &mut Tables, videos: &[Video]) {
    let sums = with_reading(videos).map(|(video, Counts { views, likes, comments, .. })| {
        (
            video.category,
            [1, sum([views]), likes.is_some().into(), sum(likes), comments.is_some().into(), sum(comments)],
        )
    });
    tables.insert("category_sums", Table::of(summed(sums)));
    let categories = grouped(with_reading(videos).map(|(video, counts)| (video.category, (video.id, counts))));
    let top_sums = categories.into_iter().map(|(category, mut videos)| {
        videos.sort_by_key(|(id, counts)| (-counts.views.get(), *id));
        let fields: [fn(&Counts) -> Option<Count>; 4] =
            [|c| Some(c.views), |c| c.likes, |c| c.dislikes, |c| c.comments];
        let known =
            fields.map(|field| videos.iter().take(100).filter_map(|(_, counts)| field(counts)).collect::<Vec<_>>());
        (category, known.map(|counts| (!counts.is_empty()).then(|| sum(counts))))
    });
    tables.insert("category_top_sums", Table::of(top_sums));
}

fn times(tables: &mut Tables, videos: &[Video]) {
    let published =
        || with_reading(videos).filter_map(|(video, counts)| Some((video.profile.published_at?, video, counts)));
    let days = published().map(|(at, video, counts)| {
        let optional =
            [counts.likes.map(|likes| likes.get().into()), counts.fixed_engagement(), video.sentiment.map(i128::from)];
        let [a, b, c] = optional.map(|value| [value.is_some().into(), value.unwrap_or(0)]);
        (at.day(), [1, sum([counts.views]), a[0], a[1], b[0], b[1], c[0], c[1]])
    });
    tables.insert("day_sums", Table::of(summed(days)));
    let hours = published()
        .map(|(at, _, counts)| (at.0 / Time::HOUR % 24, if counts.views.get() < 1_000_000 { [0, 1] } else { [1, 0] }));
    tables.insert("hour_sums", Table::of(summed(hours)));
    let waits = published()
        .filter_map(|(at, video, _)| Some((video.on_chart.iter().min()?.0.day().0 - at.day().0).max(0) as u32));
    let stays = videos.iter().filter_map(days_on_chart);
    let runs = waits.map(|days| ("days_to_chart", days)).chain(stays.map(|days| ("days_on_chart", days)));
    tables.insert("chart_run_counts", Table::of(counted(runs)));
}

fn buckets(videos: &[Video]) -> Table {
    let keys = with_reading(videos).flat_map(|(video, counts)| {
        let rating =
            counts.rating.filter(|_| sum(counts.ratings) > 0).map(|rating| (rating.get() * 1e6).round() as i64);
        let scales: [(_, _, _, &[i64]); 4] = [
            (
                "length",
                video.profile.length_seconds.map(Count::get),
                "0-2m 2-5m 5-10m 10-20m >20m",
                &[120, 300, 600, 1200],
            ),
            (
                "views",
                Some(counts.views.get()),
                "0-1K 1K-10K 10K-100K 100K-1M 1M-10M >10M",
                &[1000, 10_000, 100_000, 1_000_000, 10_000_000],
            ),
            (
                "size",
                video.profile.size_bytes.map(Count::get),
                "0-1MB 1-5MB 5-10MB 10-25MB >25MB",
                &[1_000_000, 5_000_000, 10_000_000, 25_000_000],
            ),
            ("rating", rating, "0-1 1-2 2-3 3-4 4-4.5 4.5-5", &[1_000_000, 2_000_000, 3_000_000, 4_000_000, 4_500_000]),
        ];
        scales.into_iter().filter_map(|(dimension, value, names, ends)| {
            let passed = ends.iter().filter(|&&end| Some(end) < value).count();
            value.and(names.split(' ').nth(passed)).map(|name| (video.category, dimension, passed as u32 + 1, name))
        })
    });
    Table::of(counted(keys))
}

fn regions(videos: &[Video]) -> Table {
    let by_region = grouped(videos.iter().flat_map(|video| &video.readings));
    Table::of(by_region.into_iter().map(|(&region, videos)| {
        let readings: Vec<&Counts> = videos.iter().flat_map(|readings| readings.values()).collect();
        let engagements: Vec<_> = readings.iter().filter_map(|counts| counts.fixed_engagement()).collect();
        let views = sum(readings.iter().map(|counts| counts.views));
        (
            region,
            [videos.len() as i128, readings.len() as i128, views, engagements.len() as i128, engagements.iter().sum()],
        )
    }))
}
