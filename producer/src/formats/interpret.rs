//! From fields to an observation, or to the reason why there is none.

use compact_str::CompactString;
use jiff::civil::Date;
use tubeflow_events::internal::{ChartPosition, DeclaredLanguage, Fact, Observation, Profile, Reading, StatedFormat};
use tubeflow_events::{
    Category, Count, Counts, Rank, Rating, Region, SourceId, Tags, Time, VideoFormat, VideoId, clean_text,
};

use super::layouts::Chart;
use super::{Field, Fields, Plan, Quirk, categories, countries, languages, video_formats};
use crate::text::{self, DateOrder, ListStyle, Spelled, ids};

/// A crawl's ages count from here.
const FOUNDED: Date = Date::constant(2005, 2, 15);
const OLDEST_AGE: i64 = 36_500;
pub const NO_DATE: &str = "no date: pass --date for records without one";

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
    /// The date of a record that has neither a date nor views, if there is no `date`. No reading comes of it.
    pub date_of_descriptions: Option<Time>,
    pub region: Region,
    /// The id or the handle of the channel that the file is named after.
    pub channel: Option<String>,
    pub year: Option<i16>,
    pub orders: Option<Orders>,
    pub decimal_mark: Option<char>,
    /// Overrides all that the file says.
    pub on_chart: Option<bool>,
    pub plan: Plan,
}

impl Context {
    pub fn new(date: Option<Time>, region: Region) -> Self {
        let (date_of_descriptions, channel, year, orders, decimal_mark, on_chart, plan) = Default::default();
        Self { date, date_of_descriptions, region, channel, year, orders, decimal_mark, on_chart, plan }
    }

    /// All that a record says of its video, apart from its related list. The plan must have been applied to it.
    pub fn observation(&self, fields: &Fields, source: SourceId, now: Time) -> Result<Observation, String> {
        let video = fields.video()?;
        let is_description = [Field::Views, Field::Rank].iter().all(|&field| fields.value(field).is_none());
        let at = self.observed(fields)?.or(self.date).or(self.date_of_descriptions.filter(|_| is_description));
        let mut observation = Observation::new(video, at.ok_or(NO_DATE)?, source);
        observation.profile = self.profile(fields, observation.at)?;
        observation.reading = self.reading(fields)?;
        observation.set_text(fields.text(Field::Title), fields.text(Field::Description));
        observation.check(now)?;
        Ok(observation)
    }

    /// The place on a chart of the record that gave `observation`.
    pub fn position(&self, fields: &Fields, observation: &Observation) -> Result<Option<ChartPosition>, String> {
        let in_reply = fields.reply.and_then(|reply| reply.place);
        if in_reply.is_none() && fields.value(Field::Rank).is_none() {
            return Ok(None);
        }
        let region = self.region_of(fields)?;
        if !self.is_on_chart(fields, region) {
            return Ok(None);
        }
        // A rank such as `NEW` or `2.5` is no place, and no reason to lose the reading.
        let in_column = self.number(fields, Field::Rank, text::count).unwrap_or_default();
        let place = in_column.map(|rank| rank.saturating_add(self.plan.is_zero_based.into())).or(in_reply);
        let category = self.category(fields, Field::ChartCategory).unwrap_or(Category::ALL);
        let Observation { video, at, source, .. } = *observation;
        Ok(place.and_then(Rank::new).map(|rank| ChartPosition {
            video,
            at,
            source,
            region,
            category,
            rank,
            expires_at: None,
        }))
    }

    /// What the record of `observation` says beside it, apart from a place on a chart. All of it expires with it.
    pub fn other_facts(&self, fields: &Fields, observation: &Observation) -> impl Iterator<Item = Fact> + use<> {
        let Observation { video, at, source, expires_at, .. } = *observation;
        let named = |field| languages::named(fields.value(field)?);
        let language = named(Field::Language).or_else(|| named(Field::AudioLanguage));
        let facts = [
            language.map(|language| Fact::Language(DeclaredLanguage { video, at, source, language, expires_at })),
            video_formats::stated(fields)
                .map(|format| Fact::Format(StatedFormat { video, at, source, format, expires_at })),
            self.channel_of_video(fields, observation).map(Fact::from),
        ];
        facts.into_iter().flatten()
    }

    pub fn observed(&self, fields: &Fields) -> Result<Option<Time>, String> {
        self.time(fields, Field::Observed, |orders| orders.observed)
    }

    pub fn published(&self, fields: &Fields) -> Result<Option<Time>, String> {
        match self.positive(fields, Field::Age, text::count)?.map(Count::get) {
            Some(days @ ..=OLDEST_AGE) => Ok(Some(Time::midnight(FOUNDED).plus(days * Time::DAY))),
            Some(days) => Err(format!("bad age: {days}")),
            None => self.time(fields, Field::Published, |orders| orders.published),
        }
    }

    fn profile(&self, fields: &Fields, at: Time) -> Result<Profile, String> {
        let names =
            |pair: [Field; 2]| pair.map(|field| fields.text(field).and_then(clean_text).map(CompactString::from));
        let [channel, channel_id] = match names([Field::Channel, Field::ChannelId]) {
            [None, None] => names([Field::ListChannel, Field::ListChannelId]),
            own => own,
        };
        let tags = match (&fields.tags, fields.text(Field::Tags)) {
            (Some(list), _) => Tags::new(list.iter().copied()),
            (None, Some(cell)) => Tags::new(self.plan.tags(cell).iter().map(AsRef::as_ref)),
            (None, None) => None,
        };
        let (published, is_rough) = (self.published(fields)?, fields.layout.has(Quirk::ReadsRoughFigures));
        Ok(Profile {
            category: self.category(fields, Field::CategoryId).or_else(|| self.category(fields, Field::Category)),
            channel,
            channel_id,
            published_at: published.filter(|_| !is_rough),
            rough_published_at: published.filter(|_| is_rough),
            starts_at: self.start(fields, at),
            length_seconds: self.length(fields)?,
            size_bytes: self.positive(fields, Field::Size, text::count)?,
            tags,
        })
    }

    /// A bad time here is no reason to lose the video.
    fn start(&self, fields: &Fields, at: Time) -> Option<Time> {
        let time = |field| self.time(fields, field, |orders| orders.published).ok().flatten();
        if video_formats::is_waiting(fields) {
            return time(Field::LiveSchedule).or(time(Field::Release)).max(Some(at));
        }
        time(Field::LiveStart)
            .or(time(Field::Release).filter(|_| video_formats::stated(fields) == Some(VideoFormat::Live)))
    }

    /// By its number or its name, which yt-dlp puts in a list.
    fn category(&self, fields: &Fields, field: Field) -> Option<Category> {
        let text = fields.value(field)?;
        match text::count(text, self.decimal_mark) {
            Some(id) => Category::new(categories::name(id)?),
            None if text.starts_with('[') => Category::new(ListStyle::Printed.items(text).first()?),
            None => Category::new(text),
        }
    }

    fn length(&self, fields: &Fields) -> Result<Option<Count>, String> {
        let minutes: Parse = |text, mark| {
            text::rating(text).map(|minutes| (minutes * 60.0).round() as i64).or_else(|| text::duration(text, mark))
        };
        let milliseconds: Parse = |text, mark| Some(text::count(text, mark)?.saturating_add(500) / 1000);
        let units = [
            (Field::Length, text::duration as Parse),
            (Field::Duration, text::duration),
            (Field::Minutes, minutes),
            (Field::Milliseconds, milliseconds),
        ];
        let given = units.into_iter().find(|(field, _)| fields.value(*field).is_some());
        given.map_or(Ok(None), |(field, parse)| self.positive(fields, field, parse))
    }

    fn reading(&self, fields: &Fields) -> Result<Option<Reading>, String> {
        let count = |field| self.count(fields, field);
        let unless = |disabled, field| if is_true(fields.value(disabled)) { Ok(None) } else { count(field) };
        let Some(shown) = self.number(fields, Field::Views, text::shown_count)? else { return Ok(None) };
        let Some(views) = Count::new(shown.number) else { return Ok(None) };
        let written_out =
            || text::step_of_abbreviation(shown.number).filter(|_| fields.layout.has(Quirk::ReadsRoughFigures));
        let rounded_to = self.positive(fields, Field::ViewsRoundedTo, text::count)?;
        let rounded_to = rounded_to.or_else(|| Count::new(shown.rounded_to.or_else(written_out)?));
        let rating = fields.value(Field::Rating).map(|value| text::rating(value).ok_or(format!("bad rating: {value}")));
        let counts = Counts {
            views,
            likes: unless(Field::RatingsDisabled, Field::Likes)?,
            comments: unless(Field::CommentsDisabled, Field::Comments)?,
            dislikes: unless(Field::RatingsDisabled, Field::Dislikes)?,
            rating: rating.transpose()?.and_then(Rating::new),
            ratings: count(Field::Ratings)?,
        };
        let region = self.region_of(fields)?;
        Ok(Some(Reading { region, counts, on_chart: self.is_on_chart(fields, region), rounded_to }))
    }

    fn region_of(&self, fields: &Fields) -> Result<Region, String> {
        let named = |value| countries::named(value).ok_or_else(|| format!("bad region: {value}"));
        fields.text(Field::Region).map_or(Ok(self.region), named)
    }

    fn is_on_chart(&self, fields: &Fields, region: Region) -> bool {
        let by_layout = || match fields.layout.chart {
            Chart::Always => true,
            Chart::WithRegion => {
                region != Region::UNKNOWN && !self.plan.is_off_chart
                    || fields.reply.is_some_and(|reply| reply.has_page_token)
            }
            Chart::Never => false,
        };
        self.on_chart.or_else(|| fields.value(Field::OnChart).map(|flag| is_true(Some(flag)))).unwrap_or_else(by_layout)
    }

    pub(super) fn count(&self, fields: &Fields, field: Field) -> Result<Option<Count>, String> {
        Ok(self.number(fields, field, text::shown_count)?.and_then(|shown| Count::new(shown.number)))
    }

    fn number<T>(&self, fields: &Fields, field: Field, parse: Parse<T>) -> Result<Option<T>, String> {
        let name = || field.name().trim_end_matches("_seconds").trim_end_matches("_bytes");
        let parse = |value| parse(value, self.decimal_mark).ok_or_else(|| format!("bad {}: {value}", name()));
        let is_word = |value: &&str| value.starts_with(char::is_alphabetic) && text::is_no_count(value);
        fields.value(field).filter(|value| !is_word(value)).map(parse).transpose()
    }

    /// For a field where 0 means unknown.
    fn positive(&self, fields: &Fields, field: Field, parse: Parse) -> Result<Option<Count>, String> {
        Ok(self.number(fields, field, parse)?.filter(|&number| number > 0).and_then(Count::new))
    }

    fn time(&self, fields: &Fields, field: Field, order: fn(Orders) -> DateOrder) -> Result<Option<Time>, String> {
        let Some(value) = fields.value(field) else { return Ok(None) };
        let bad = || format!("bad date: {value}");
        let spelled = Spelled::parse(value).ok_or_else(bad)?;
        if spelled.lacks_year() && self.year.is_none() {
            return Err(format!("date without a year: {value}"));
        }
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

type Parse<T = i64> = fn(&str, Option<char>) -> Option<T>;

/// The links that a network's record states: each video that one starts from, with the videos that they lead to.
pub fn links(fields: &mut Fields, video: VideoId) -> Result<Vec<(VideoId, Vec<VideoId>)>, String> {
    let words = fields.value(Field::Related).map(|cell| Vec::from_iter(ids::words(cell).map(ids::video_id)));
    // A cell with words but no id is no list, and must not pass for an empty one.
    let words = words.filter(|words| words.is_empty() || words.iter().any(Option::is_some));
    let listed = words.map(|words| words.into_iter().flatten().collect()).or_else(|| fields.related.take());
    let listed = listed.or_else(|| fields.layout.has(Quirk::ListsNodes).then(Vec::new));
    let end = |field| {
        fields.value(field).map(|id| ids::video_id(id).ok_or_else(|| format!("bad video id: {id}"))).transpose()
    };
    let mut links = Vec::from_iter(listed.map(|targets| (video, targets)));
    if let Some(target) = end(Field::Target)? {
        links.push((video, vec![target]));
        let is_mutual = |word: &str| ["false", "0", "undirected", "mutual"].contains(&word.to_lowercase().as_str());
        links.extend(fields.value(Field::Directed).is_some_and(is_mutual).then(|| (target, vec![video])));
    }
    // The video that an audit starts from has a word such as `seed` here.
    links.extend(end(Field::Origin).ok().flatten().map(|origin| (origin, vec![video])));
    Ok(links)
}

/// Spreadsheets translate TRUE.
pub fn is_true(value: Option<&str>) -> bool {
    let words =
        ["true", "t", "1", "1.0", "yes", "y", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "истина"];
    value.is_some_and(|value| words.contains(&value.to_lowercase().as_str()))
}
