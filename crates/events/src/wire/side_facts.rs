//! The message of each kind of side fact, written and read.

use compact_str::ToCompactString;

use super::decode::{region, required, video_and_time};
use super::encode::{envelope, observed};
use super::payload::{Payload, time};
use crate::observation::{LONGEST_NAME, check_time};
use crate::{
    Absence, Category, ChannelReading, ChartPosition, Count, DeclaredLanguage, Language, Profile, Rank, SideFact,
    SourceId, StatedFormat, Time,
};

/// They are no `Topic`s, because programs match on all of that type's variants.
pub const SIDE_TOPICS: [&str; 5] = [CHART_POSITIONS, LANGUAGES, FORMATS, ABSENCES, CHANNELS];
const CHART_POSITIONS: &str = "chart_positions";
const LANGUAGES: &str = "languages";
const FORMATS: &str = "formats";
const ABSENCES: &str = "absences";
const CHANNELS: &str = "channels";

/// Its topic and its message.
pub fn encode(fact: &SideFact) -> (&'static str, Payload<'static>) {
    match *fact {
        SideFact::Position(ChartPosition { video, at, source, region, category, rank, expires_at }) => {
            let payload = Payload {
                category: Some(category.as_str().into()),
                region: Some(region.as_str().into()),
                rank: Some(rank.get().into()),
                ..observed(CHART_POSITIONS, source, video, at, expires_at)
            };
            (CHART_POSITIONS, payload)
        }
        SideFact::Language(DeclaredLanguage { video, at, source, language, expires_at }) => {
            let language = Some(language.as_str().into());
            (LANGUAGES, Payload { language, ..observed(LANGUAGES, source, video, at, expires_at) })
        }
        SideFact::Format(StatedFormat { video, at, source, format, expires_at }) => {
            let format = Some(format.as_str().into());
            (FORMATS, Payload { format, ..observed(FORMATS, source, video, at, expires_at) })
        }
        SideFact::Absence(Absence { video, at, source, expires_at }) => {
            (ABSENCES, observed(ABSENCES, source, video, at, expires_at))
        }
        SideFact::Channel(ref reading) => {
            let payload = Payload {
                observed_at: Some(reading.at.to_compact_string()),
                expires_at: reading.expires_at.map(|time| time.to_compact_string()),
                channel: reading.channel.clone(),
                channel_id: reading.channel_id.clone(),
                subscribers: reading.subscribers.map(Count::get),
                views: reading.views.map(Count::get),
                videos: reading.videos.map(Count::get),
                ..envelope(CHANNELS, reading.source)
            };
            (CHANNELS, payload)
        }
    }
}

/// `None` for a message of another topic.
pub fn decode(payload: &Payload, now: Time) -> Result<Option<SideFact>, String> {
    let Some(topic) = payload.topic.as_deref().filter(|topic| SIDE_TOPICS.contains(topic)) else { return Ok(None) };
    let source = SourceId::from_label(required(payload.source.as_deref(), "source")?);
    let expires_at = time(&payload.expires_at, "expires_at")?;
    if topic == CHANNELS {
        let Profile { channel_id, channel, .. } = payload.profile()?;
        let at = required(time(&payload.observed_at, "observed_at")?, "observed_at")?;
        let [subscribers, views, videos] =
            [payload.subscribers, payload.views, payload.videos].map(|count| count.and_then(Count::new));
        let reading = ChannelReading { channel_id, channel, at, source, subscribers, views, videos, expires_at };
        return reading.check(now).map(|()| Some(reading.into()));
    }
    let (video, at) = video_and_time(payload)?;
    check_time(at, now)?;
    Ok(Some(match topic {
        CHART_POSITIONS => {
            let (region, category, rank) = (region(payload)?, chart(payload)?, required(payload.rank, "rank")?);
            let rank = Rank::new(rank).ok_or_else(|| format!("bad rank: {rank}"))?;
            SideFact::Position(ChartPosition { video, at, source, region, category, rank, expires_at })
        }
        LANGUAGES => {
            let code = required(payload.language.as_deref(), "language")?;
            let language = Language::new(code).ok_or_else(|| format!("bad language: {code} is no code such as en"))?;
            SideFact::Language(DeclaredLanguage { video, at, source, language, expires_at })
        }
        FORMATS => {
            let name = required(payload.format.as_deref(), "format")?;
            let format = name.parse().map_err(|remedy| format!("bad format: {name}; {remedy}"))?;
            SideFact::Format(StatedFormat { video, at, source, format, expires_at })
        }
        _ => SideFact::Absence(Absence { video, at, source, expires_at }),
    }))
}

fn chart(payload: &Payload) -> Result<Category, String> {
    let category = payload.category.as_deref().and_then(Category::new).unwrap_or(Category::ALL);
    if category.as_str().len() > LONGEST_NAME {
        return Err(format!("the category is longer than {LONGEST_NAME} bytes"));
    }
    Ok(category)
}
