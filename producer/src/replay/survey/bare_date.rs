//! Gathers the evidence on a column that is named just `date` or `timestamp`. It may be the time of the observation,
//! or that of the publication.

use std::collections::HashSet;

use foldhash::HashMap;
use tubeflow_events::{Day, Time, VideoId};

use crate::formats::{Field, Fields};
use crate::text::{DateOrder, Spelled};

const YEAR: i64 = 365 * Time::DAY;
/// Repeats are looked for among this many videos.
const MOST_VIDEOS: usize = 1_000_000;

#[derive(Default)]
pub struct BareDate {
    dates: HashMap<VideoId, Spelled>,
    /// Some video has two different dates, so they are no publication times.
    varies: bool,
    records: usize,
    has_time_column: bool,
    on_day_of_publication: usize,
    /// For each order of the dates' parts, how many dates it fits, and the first and the last of them.
    spans: [Option<(usize, Time, Time)>; 4],
    /// Up to three.
    days: HashSet<Day>,
}

impl BareDate {
    pub fn add(&mut self, field: Field, video: VideoId, fields: &Fields) {
        let Some(spelled) = fields.value(field).filter(|_| !self.varies).and_then(Spelled::parse) else { return };
        self.records += 1;
        self.has_time_column |= fields.has_time_column;
        if self.dates.len() < MOST_VIDEOS {
            self.varies = *self.dates.entry(video).or_insert(spelled) != spelled;
        }
        let orders = |spelled: Spelled| if spelled.has_year_first() { [DateOrder::Ymd; 4] } else { DateOrder::ALL };
        let meanings = |spelled: Spelled| orders(spelled).map(|order| spelled.resolve(order, None));
        let times = meanings(spelled);
        for (span, time) in self.spans.iter_mut().zip(times) {
            let Some(time) = time else { continue };
            *span =
                Some(span.map_or((1, time, time), |(fits, first, last)| (fits + 1, first.min(time), last.max(time))));
        }
        if self.days.len() < 3 {
            self.days.extend(times.into_iter().flatten().next().map(Time::day));
        }
        let published = fields.value(Field::Published).and_then(Spelled::parse).map(meanings).unwrap_or_default();
        let is_same_day = |(time, published): (&Option<Time>, Option<Time>)| {
            time.is_some() && time.map(Time::day) == published.map(Time::day)
        };
        self.on_day_of_publication += usize::from(times.iter().zip(published).any(is_same_day));
    }

    pub fn is_empty(&self) -> bool {
        self.records == 0
    }

    /// For a file with no other publication time. One run of a tracker also has a time column, but takes under an hour.
    pub fn is_publication(&self) -> bool {
        !self.varies && (self.span() > YEAR || self.has_time_column && self.span() > Time::HOUR)
    }

    /// Whether each video has one date, and they lie further apart than one collection takes.
    pub fn is_spread(&self) -> bool {
        !self.varies && self.span() > 2 * Time::DAY
    }

    /// Whether it only repeats the day of another column's publication time, as notebooks derive it.
    pub fn is_copy_of_publication(&self) -> bool {
        self.is_spread() && self.on_day_of_publication * 10 >= self.records * 9
    }

    /// Whether it has several days although no video was seen on two, which is unusual for observations.
    pub fn is_doubtful(&self) -> bool {
        !self.varies && self.days.len() >= 3
    }

    /// In seconds, under the order that makes it shortest of those that fit the most dates.
    fn span(&self) -> i64 {
        let spans =
            self.spans.iter().flatten().map(|&(fits, first, last)| (usize::MAX - fits, last.seconds_since(first)));
        spans.min().map_or(0, |(_, span)| span)
    }
}
