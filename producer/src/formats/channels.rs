//! A channel's counts, from a record about the channel or about one of its videos.

use compact_str::CompactString;
use tubeflow_events::internal::{ChannelReading, Observation};
use tubeflow_events::{Count, SourceId, Time, clean_text};

use super::interpret::{NO_DATE, is_true};
use super::{Context, Field, Fields};

impl Context {
    /// For a layout that is about channels.
    pub fn channel_reading(&self, fields: &Fields, source: SourceId, now: Time) -> Result<ChannelReading, String> {
        let [subscribers, views, videos] = Field::CHANNEL_COUNTS.map(|field| self.channel_count(fields, field));
        let in_name = |is_handle| {
            self.channel.as_deref().filter(|name| name.starts_with('@') == is_handle).map(CompactString::from)
        };
        let reading = ChannelReading {
            channel_id: fields.value(Field::ChannelId).and_then(channel_id).or_else(|| in_name(false)),
            channel: fields
                .text(Field::Channel)
                .and_then(clean_text)
                .map(CompactString::from)
                .or_else(|| handle(fields.value(Field::ChannelId)?))
                .or_else(|| in_name(true)),
            at: self.observed(fields)?.or(self.date).ok_or(NO_DATE)?,
            source,
            subscribers: subscribers?,
            views: views?,
            videos: videos?,
            expires_at: None,
        };
        if reading.channel_key().is_some_and(|label| is_total(label)) {
            return Err("a row of totals; if it is a channel, give its id".to_owned());
        }
        reading.check(now).map(|()| reading)
    }

    /// What the record of `observation` says of its channel. A bad count here is no reason to lose the video.
    pub fn channel_of_video(&self, fields: &Fields, observation: &Observation) -> Option<ChannelReading> {
        let [subscribers, views, videos] =
            Field::CHANNEL_COUNTS.map(|field| self.channel_count(fields, field).ok().flatten());
        subscribers.or(views).or(videos)?;
        let Observation { at, source, expires_at, ref profile, .. } = *observation;
        let (channel_id, channel) = (profile.channel_id.clone(), profile.channel.clone());
        let reading = ChannelReading { channel_id, channel, at, source, subscribers, views, videos, expires_at };
        reading.channel_key().is_some().then_some(reading)
    }

    fn channel_count(&self, fields: &Fields, field: Field) -> Result<Option<Count>, String> {
        // The API gives a hidden count as 0.
        let is_hidden = field == Field::Subscribers && is_true(fields.value(Field::SubscribersHidden));
        if is_hidden { Ok(None) } else { self.count(fields, field) }
    }
}

/// Takes the id or an address that has it. A row's number is no id.
fn channel_id(cell: &str) -> Option<CompactString> {
    let id = if cell.contains('/') { cell.split_once("/channel/")?.1.split(['/', '?', '#']).next()? } else { cell };
    clean_text(id).filter(|id| id.parse::<f64>().is_err()).map(CompactString::from)
}

/// Whether this is how a spreadsheet labels the sum below a table.
fn is_total(label: &str) -> bool {
    ["total", "totals", "grand total", "sum"].iter().any(|word| label.trim_end_matches(':').eq_ignore_ascii_case(word))
}

/// The `@handle` in an address, which stands in for a name.
fn handle(address: &str) -> Option<CompactString> {
    address.split(['/', '?', '#']).skip(1).find(|part| part.starts_with('@')).map(CompactString::from)
}
