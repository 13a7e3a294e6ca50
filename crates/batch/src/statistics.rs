use tubeflow_events::Count;

use crate::state::{Video, with_reading};
use crate::{Table, Tables};

const MEASURES: [&str; 6] = ["views", "likes", "dislikes", "comments", "age_days", "title_length"];
const CAP: i128 = 10i128.pow(13);

pub fn add(tables: &mut Tables, videos: &[Video]) {
    let rows: Vec<[Option<i64>; 6]> = with_reading(videos)
        .map(|(video, counts)| {
            let newest = video.readings.values().flat_map(|readings| readings.keys()).max();
            let age = newest
                .zip(video.profile.published_at)
                .map(|(newest, published)| ((newest.0 - published.0) / 86_400).max(0));
            let length = video.title.as_ref().map(|title| title.characters.into());
            let get = |count: Option<Count>| count.map(Count::get);
            [Some(counts.views.get()), get(counts.likes), get(counts.dislikes), get(counts.comments), age, length]
        })
        .collect();

    let pairs = (0..6).flat_map(|first| (first..6).map(move |second| (first, second)));
    let moments = pairs.filter_map(|(first, second)| {
        let both = rows.iter().filter_map(|row| Some((CAP.min(row[first]?.into()), CAP.min(row[second]?.into()))));
        let terms = both.map(|(x, y)| [1, x, y, x * x, y * y, x * y]);
        Some((
            (MEASURES[first], MEASURES[second]),
            terms.reduce(|a, b| std::array::from_fn(|index| a[index] + b[index]))?,
        ))
    });
    tables.insert("moments", Table::of(moments));

    let quartiles = (0..6).filter_map(|measure| {
        let mut values: Vec<_> = rows.iter().filter_map(|row| row[measure]).collect();
        values.sort_unstable();
        let last = values.len().checked_sub(1)? as f64;
        let quantile = |share: f64| {
            let place = last * share;
            values[place.floor() as usize] as f64 * (1.0 - place.fract())
                + values[place.ceil() as usize] as f64 * place.fract()
        };
        Some((MEASURES[measure], [0.0, 0.25, 0.5, 0.75, 1.0].map(quantile)))
    });
    tables.insert("quartiles", Table::of(quartiles));
}
