//! YouTube Studio exports the views of a day or of a period, and a reading needs a video's total.
//!
//! They give that total only if they start at the video's publication.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use tubeflow_events::internal::Observation;
use tubeflow_events::{Count, Day, Error, Result, SourceId, Time, VideoId};

use crate::Event;
use crate::formats::{self, Catalog, Context, Counting, Field};
use crate::outlet::Outlet;
use crate::replay::content::Content;
use crate::replay::document::Document;
use crate::replay::obstacle::unreadable;

#[derive(Default)]
pub enum Studio {
    /// The views are taken as they stand.
    #[default]
    Totals,
    /// Each video's total at the end of each day.
    Days(BTreeMap<(VideoId, Day), i64>),
    /// The views are those since this time.
    Since(Time),
}

/// One video's rows.
#[derive(Default)]
struct Rows {
    published: Option<Time>,
    views: BTreeMap<Day, i64>,
    /// A day that has two different counts.
    conflict: Option<Day>,
}

impl Studio {
    /// Reads the whole document once more.
    pub fn of_days(
        document: &Document,
        content: &mut dyn Content,
        catalog: &mut Catalog,
        context: &Context,
    ) -> Result<Self> {
        let mut videos = BTreeMap::<VideoId, Rows>::new();
        let read = content.open().and_then(|bytes| {
            document.read(bytes, catalog, |record| {
                if let formats::Content::Fields(fields) = record.content
                    && let Ok(observation) = context.observation(&fields, SourceId(0), Time::now())
                    && let Observation { video, at, profile, reading: Some(reading), .. } = observation
                {
                    let (rows, views) = (videos.entry(video).or_default(), reading.counts.views.get());
                    rows.published = rows.published.or(profile.published_at);
                    if rows.views.insert(at.day(), views).is_some_and(|other| other != views) {
                        rows.conflict = Some(at.day());
                    }
                }
                ControlFlow::Continue(())
            })
        });
        read.map_err(|cause| unreadable(document.name, cause))?;
        let mut totals = BTreeMap::new();
        for (video, rows) in videos {
            if let Some(cause) = rows.why_no_total() {
                return Err(Error::new(format!("cannot add up the daily views in {}", document.name.shown))
                    .because(format!("a reading is a video's total, but {video} {cause}"))
                    .hint(format!(
                        "export it by day with the period Lifetime, or pass --column published_at=NAME if that column went unused; \
                         if these are totals already, pass --column views={}",
                        catalog.name_of(Field::Views)
                    )));
            }
            let mut total = 0i64;
            for (day, views) in rows.views {
                total = total.saturating_add(views);
                totals.insert((video, day), total);
            }
        }
        Ok(Self::Days(totals))
    }

    /// Studio names its archive after the period. Without any date the views are left unused.
    pub fn of_period(document: &Document, context: &mut Context, is_dated: bool, outlet: &dyn Outlet) -> Self {
        if let [start, _, ..] = document.name.dates()[..] {
            return Self::Since(start);
        }
        let doubt = "Studio counts only the period of the export, which the file does not name";
        if is_dated {
            let warning = format!(
                "the views in {} are taken as totals, but {doubt}; unless it was Lifetime, forget the file",
                document.name.shown
            );
            outlet.report(Event::Warning(warning));
        } else {
            context
                .plan
                .unused
                .push((Field::Views, format!("{doubt}; if it was Lifetime, pass its last day as --date")));
        }
        Self::Totals
    }

    /// Gives an observation the video's total, or no reading where there is none.
    pub fn make_total(&self, counts: Counting, observation: &mut Observation) {
        let published = observation.profile.published_at;
        match (self, counts) {
            (Self::Days(totals), Counting::OneDay) => {
                let day = observation.at.day();
                let total = totals.get(&(observation.video, day)).copied().and_then(Count::new);
                let total = total.filter(|_| published.is_none_or(|published| published.day() <= day));
                observation.at = day.start().plus(Time::DAY - 1);
                observation.reading = observation.reading.zip(total).map(|(mut reading, total)| {
                    reading.counts.views = total;
                    reading
                });
            }
            (Self::Since(start), Counting::Period) if published.is_none_or(|published| published < *start) => {
                observation.reading = None
            }
            _ => {}
        }
    }

    pub fn in_words(&self) -> Option<String> {
        match self {
            Self::Totals => None,
            Self::Days(_) => Some("daily views added up to totals at each day's end".into()),
            Self::Since(start) => {
                Some(format!("its views start on {}, so older videos get no reading", date(start.day())))
            }
        }
    }
}

impl Rows {
    fn why_no_total(&self) -> Option<String> {
        let days: Vec<_> = self.views.keys().copied().collect();
        let Some(published) = self.published.map(Time::day) else {
            return Some("has no publication time to show that its days start there".into());
        };
        if days[0] > published {
            return Some(format!("was published on {}, and its days start only on {}", date(published), date(days[0])));
        }
        let missing = days.windows(2).find(|pair| pair[1].0 > pair[0].0 + 1 && pair[1] > published);
        let missing = missing.map(|pair| format!("has no good row for {}", date(Day(pair[0].0 + 1).max(published))));
        missing.or_else(|| Some(format!("has two different rows for {}", date(self.conflict?))))
    }
}

fn date(day: Day) -> String {
    format!("{:.10}", day.start().to_string())
}
