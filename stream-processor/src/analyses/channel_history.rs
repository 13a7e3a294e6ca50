//! The counts that channels have had. The view `channels` looks up the current ones and the gains by their times.

use compact_str::CompactString;
use tubeflow_events::internal::ChannelReading;
use tubeflow_events::{Count, Time};

use crate::Collection;
use crate::operators::erased;
use crate::operators::sums::{self, Sums};

/// The id, the name, and the numbers of subscribers, views and videos.
type Values = ([Option<CompactString>; 2], [Option<Count>; 3]);

pub type Readings<'scope> = Collection<'scope, ((CompactString, Time), Values)>;

/// By the channel's key and the time. Of several readings at one time, each field has the greatest value.
pub fn readings(facts: Collection<'_, ChannelReading>) -> Readings<'_> {
    let readings = facts.flat_map(|reading| {
        let key = reading.channel_key()?.clone();
        let ChannelReading { channel_id, channel, at, subscribers, views, videos, .. } = reading;
        Some(((key, at), ([channel_id, channel], [subscribers, views, videos])))
    });
    erased::reduce(readings, |_, readings, merged| {
        let names =
            std::array::from_fn(|field| readings.iter().flat_map(|((names, _), _)| &names[field]).max().cloned());
        let counts = std::array::from_fn(|field| readings.iter().flat_map(|((_, counts), _)| counts[field]).max());
        merged.push(((names, counts), 1));
    })
}

/// Each channel with the number of its readings.
pub fn channels(readings: Readings<'_>) -> Sums<'_, CompactString, 1> {
    sums::by_key(readings, |((channel, _), _)| [(channel, [1])])
}
