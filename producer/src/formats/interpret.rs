//! From fields to an observation, or to the reason why there is none.

use compact_str::CompactString;
use jiff::civil::Date;
use tubeflow_events::{
    Category, Count, Counts, Fact, Links, Observation, Profile, Rating, Reading, Region, SourceId, Tags, Time, VideoId,
    clean_text,
};

use super::{Field, Fields, categories, countries};
use crate::text::{self, DateOrder, Spelled};

/// A crawl's ages count from here.
const FOUNDED: Date = Date::constant(2005, 2, 15);
const OLDEST_AGE: i64 = 36_500;

/// The order of the parts of a file's observation dates, and of its publication dates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orders {
    pub observed: DateOrder,
    pub published: DateOrder,
}

/// What a record does not say itself.
#[derive(Clone, Debug)]
pub struct Context {
    pub date: Option<Time>,
    pub region: Region,
    pub year: Option<i16>,
    pub orders: Option<Orders>,
    pub decimal_mark: Option<char>,
}

impl Context {
    pub fn observation(&self, fields: Fields, source: SourceId, now: Time) -> Result<Observation, String> {
        let video = video_id(&fields)?;
        let at = self.time(&fields, Field::Observed, |orders| orders.observed)?.or(self.date);
        let mut fact = Fact::new(video, at.ok_or("no date: pass --date for records without one")?, source);
        fact.profile = self.profile(&fields)?;
        fact.reading = self.reading(&fields)?;
        let mut observation = Observation::new(fact);
        observation.set_text(fields.text(Field::Title), fields.text(Field::Description));
        observation.fact.related = fields.related.map(|related| Links::new(video, related));
        observation.check(now)?;
        Ok(observation)
    }

    pub fn published(&self, fields: &Fields) -> Result<Option<Time>, String> {
        match self.positive(fields, Field::Age, text::count)?.map(Count::get) {
            Some(days @ ..=OLDEST_AGE) => Ok(Some(Time::midnight(FOUNDED).plus(days * Time::DAY))),
            Some(days) => Err(format!("bad age: {days}")),
            None => self.time(fields, Field::Published, |orders| orders.published),
        }
    }

    fn profile(&self, fields: &Fields) -> Result<Profile, String> {
        let name = |field| fields.text(field).and_then(clean_text).map(CompactString::from);
        let category = |field| {
            let text = fields.value(field)?;
            match text::count(text, self.decimal_mark) {
                Some(id) => Category::new(categories::name(id)?),
                None => Category::new(text),
            }
        };
        Ok(Profile {
            category: category(Field::CategoryId).or_else(|| category(Field::Category)),
            channel: name(Field::Channel),
            channel_id: name(Field::ChannelId),
            published_at: self.published(fields)?,
            length_seconds: self.positive(fields, Field::Length, text::duration)?,
            size_bytes: self.positive(fields, Field::Size, text::count)?,
            tags: Tags::new(fields.tags.iter().copied()),
        })
    }

    fn reading(&self, fields: &Fields) -> Result<Option<Reading>, String> {
        let count = |field| Ok::<_, String>(self.number(fields, field, text::count)?.and_then(Count::new));
        let unless = |disabled, field| if is_true(fields.value(disabled)) { Ok(None) } else { count(field) };
        let Some(views) = count(Field::Views)? else { return Ok(None) };
        let rating = fields.value(Field::Rating).map(|value| text::rating(value).ok_or(format!("bad rating: {value}")));
        let region = fields
            .text(Field::Region)
            .map(|value| countries::named(value).ok_or_else(|| format!("bad region: {value}")));
        let counts = Counts {
            views,
            likes: unless(Field::RatingsDisabled, Field::Likes)?,
            comments: unless(Field::CommentsDisabled, Field::Comments)?,
            dislikes: unless(Field::RatingsDisabled, Field::Dislikes)?,
            rating: rating.transpose()?.and_then(Rating::new),
            ratings: count(Field::Ratings)?,
        };
        Ok(Some(Reading { region: region.transpose()?.unwrap_or(self.region), counts, on_chart: fields.on_chart }))
    }

    fn number(&self, fields: &Fields, field: Field, parse: Parse) -> Result<Option<i64>, String> {
        let parse = |value| parse(value, self.decimal_mark).ok_or_else(|| format!("bad {}: {value}", field.name()));
        fields.value(field).map(parse).transpose()
    }

    /// For a field where 0 means unknown.
    fn positive(&self, fields: &Fields, field: Field, parse: Parse) -> Result<Option<Count>, String> {
        Ok(self.number(fields, field, parse)?.filter(|&number| number > 0).and_then(Count::new))
    }

    fn time(&self, fields: &Fields, field: Field, order: fn(Orders) -> DateOrder) -> Result<Option<Time>, String> {
        let Some(value) = fields.value(field) else { return Ok(None) };
        let bad = || format!("bad date: {value}");
        let spelled = Spelled::parse(value).ok_or_else(bad)?;
        if let Some(order) = self.orders.map(order).or(spelled.has_year_first().then_some(DateOrder::Ymd)) {
            return spelled.resolve(order, self.year).map(Some).ok_or_else(bad);
        }
        let mut meanings = DateOrder::ALL.into_iter().filter_map(|order| spelled.resolve(order, self.year));
        let first = meanings.next().ok_or_else(bad)?;
        match meanings.all(|other| other == first) {
            true => Ok(Some(first)),
            false => Err(format!("cannot tell the day from the month: {value} needs --date-order")),
        }
    }
}

type Parse = fn(&str, Option<char>) -> Option<i64>;

/// A spreadsheet takes an id that starts with `-` for a formula, and saves that formula or its error.
fn video_id(fields: &Fields) -> Result<VideoId, String> {
    let id = fields.text(Field::Id).ok_or("no video id")?;
    let in_thumbnail = || {
        let mut path = fields.text(Field::Thumbnail).filter(|_| id.starts_with('#'))?.split('/');
        path.find(|part| matches!(*part, "vi" | "vi_webp"))?;
        VideoId::parse(path.next()?)
    };
    VideoId::parse(id)
        .or_else(|| VideoId::parse(id.strip_prefix(['=', '\''])?.trim_matches('"')))
        .or_else(in_thumbnail)
        .ok_or_else(|| format!("bad video id: {id}"))
}

/// Spreadsheets translate TRUE.
fn is_true(value: Option<&str>) -> bool {
    let words =
        ["true", "t", "1", "1.0", "yes", "y", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "истина"];
    value.is_some_and(|value| words.contains(&value.to_lowercase().as_str()))
}
