//! The topics of each kind of fact, and its messages, written and read.

use compact_str::ToCompactString;

use super::encode::Message;
use super::payload::{Payload, required, time};
use crate::internal::{
    Absence, ChannelReading, ChartPosition, DeclaredLanguage, Fact, Observation, Profile, Reading, StatedFormat,
};
use crate::observation::{LONGEST_NAME, check_time};
use crate::{Category, Count, Counts, Language, Links, Rank, Rating, Region, SourceId, Time, VideoId};

/// Those of version 0.1.0, which every installation has.
pub const FIRST_TOPICS: [&str; 5] = ["videos", "statistics", "links", "sources", "rejects"];
/// An installation whose topics were made for an earlier version may lack these.
pub const LATER_TOPICS: &[&str] = &["chart_positions", "languages", "formats", "absences", "channels"];

/// An observation takes up to three messages, and any other fact one.
pub fn encode(fact: &Fact) -> Vec<Message> {
    let mut messages = Vec::new();
    let mut send = |topic, payload: &mut Payload| {
        payload.video_id = fact.video().map(VideoId::to_text);
        payload.observed_at = Some(fact.at().to_compact_string());
        payload.expires_at = fact.expires_at().map(|time| time.to_compact_string());
        messages.push(Message::new(topic, fact.source(), payload));
    };
    let none = Payload::default;
    match fact {
        Fact::Observation(observation) => {
            let Observation { title, description, profile, reading, related, .. } = observation;
            if title.is_some() || description.is_some() || observation.is_description() {
                let [title, description] = [title, description].map(|text| text.as_deref().map(Into::into));
                send("videos", &mut Payload { title, description, ..Payload::of_profile(profile) });
            }
            if let Some(reading) = reading {
                send("statistics", &mut statistics(reading));
            }
            if let Some(related) = related {
                send(
                    "links",
                    &mut Payload { related: Some(related.iter().map(|id| id.to_text()).collect()), ..none() },
                );
            }
        }
        Fact::Position(ChartPosition { region, category, rank, .. }) => {
            let (category, region) = (Some(category.as_str().into()), Some(region.as_str().into()));
            send("chart_positions", &mut Payload { category, region, rank: Some(rank.get().into()), ..none() });
        }
        Fact::Language(declared) => {
            send("languages", &mut Payload { language: Some(declared.language.as_str().into()), ..none() });
        }
        Fact::Format(stated) => send("formats", &mut Payload { format: Some(stated.format.as_str().into()), ..none() }),
        Fact::Absence(_) => send("absences", &mut none()),
        Fact::Channel(reading) => {
            let (channel, channel_id) = (reading.channel.clone(), reading.channel_id.clone());
            let [subscribers, views, videos] =
                [reading.subscribers, reading.views, reading.videos].map(|count| count.map(Count::get));
            send("channels", &mut Payload { channel, channel_id, subscribers, views, videos, ..none() });
        }
    }
    messages
}

/// Gives the reason to reject the message, if there is one.
pub fn decode(topic: &str, source: SourceId, payload: &Payload, now: Time) -> Result<Fact, String> {
    if !FIRST_TOPICS.contains(&topic) && !LATER_TOPICS.contains(&topic) {
        return Err(format!("not a tubeflow message: there is no topic {topic}"));
    }
    let video = video(payload);
    let at = required(time(&payload.observed_at, "observed_at")?, "observed_at")?;
    let expires_at = time(&payload.expires_at, "expires_at")?;
    check_time(at, now)?;
    Ok(match topic {
        "chart_positions" => {
            let (region, category, rank) = (region(payload)?, chart(payload)?, required(payload.rank, "rank")?);
            let rank = Rank::new(rank).ok_or_else(|| format!("bad rank: {rank}"))?;
            ChartPosition { video: video?, at, source, region, category, rank, expires_at }.into()
        }
        "languages" => {
            let code = required(payload.language.as_deref(), "language")?;
            let language = Language::new(code).ok_or_else(|| format!("bad language: {code} is no code such as en"))?;
            DeclaredLanguage { video: video?, at, source, language, expires_at }.into()
        }
        "formats" => {
            let name = required(payload.format.as_deref(), "format")?;
            let format = name.parse().map_err(|remedy| format!("bad format: {name}; {remedy}"))?;
            StatedFormat { video: video?, at, source, format, expires_at }.into()
        }
        "absences" => Absence { video: video?, at, source, expires_at }.into(),
        "channels" => {
            let Profile { channel_id, channel, .. } = payload.profile()?;
            let [subscribers, views, videos] =
                [payload.subscribers, payload.views, payload.videos].map(|count| count.and_then(Count::new));
            let reading = ChannelReading { channel_id, channel, at, source, subscribers, views, videos, expires_at };
            reading.check(now)?;
            reading.into()
        }
        _ => {
            let mut observation = Observation { expires_at, ..Observation::new(video?, at, source) };
            fill(&mut observation, topic, payload)?;
            observation.check(now)?;
            observation.into()
        }
    })
}

fn fill(observation: &mut Observation, topic: &str, payload: &Payload) -> Result<(), String> {
    match topic {
        "videos" => {
            observation.profile = payload.profile()?;
            observation.set_text(payload.title.as_deref(), payload.description.as_deref());
        }
        "statistics" => observation.reading = Some(reading(payload)?),
        _ => {
            let related = required(payload.related.as_ref(), "related")?.iter().filter_map(VideoId::parse);
            observation.related = Some(Links::new(observation.video, related.collect()));
        }
    }
    Ok(())
}

fn statistics(Reading { region, counts, on_chart, rounded_to }: &Reading) -> Payload<'static> {
    Payload {
        region: Some(region.as_str().into()),
        on_chart: Some(*on_chart),
        views: Some(counts.views.get()),
        views_rounded_to: rounded_to.map(Count::get),
        likes: counts.likes.map(Count::get),
        dislikes: counts.dislikes.map(Count::get),
        comments: counts.comments.map(Count::get),
        rating: counts.rating.map(Rating::get),
        ratings: counts.ratings.map(Count::get),
        ..Payload::default()
    }
}

fn reading(payload: &Payload) -> Result<Reading, String> {
    Ok(Reading {
        region: region(payload)?,
        on_chart: payload.on_chart.unwrap_or(false),
        rounded_to: payload.views_rounded_to.filter(|&step| step > 1).and_then(Count::new),
        counts: Counts {
            views: required(payload.views.and_then(Count::new), "views")?,
            likes: payload.likes.and_then(Count::new),
            comments: payload.comments.and_then(Count::new),
            dislikes: payload.dislikes.and_then(Count::new),
            rating: payload.rating.and_then(Rating::new),
            ratings: payload.ratings.and_then(Count::new),
        },
    })
}

fn video(payload: &Payload) -> Result<VideoId, String> {
    let id = required(payload.video_id.as_deref(), "video_id")?;
    VideoId::parse(id).ok_or_else(|| format!("bad video id: {id}"))
}

fn region(payload: &Payload) -> Result<Region, String> {
    let region = payload.region.as_deref().map_or(Ok(Region::UNKNOWN), str::parse);
    region.map_err(|cause| format!("bad region: {cause}"))
}

fn chart(payload: &Payload) -> Result<Category, String> {
    let category = payload.category.as_deref().and_then(Category::new).unwrap_or(Category::ALL);
    if category.as_str().len() > LONGEST_NAME {
        return Err(format!("the category is longer than {LONGEST_NAME} bytes"));
    }
    Ok(category)
}
