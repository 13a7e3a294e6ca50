use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::observation::{LONGEST_NAME, check_time};
use crate::{Count, SourceId, Time};

/// A channel's counts at one time. A count that is hidden or not given is absent.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ChannelReading {
    pub channel_id: Option<CompactString>,
    /// Its name.
    pub channel: Option<CompactString>,
    pub at: Time,
    pub source: SourceId,
    pub subscribers: Option<Count>,
    pub views: Option<Count>,
    pub videos: Option<Count>,
    pub expires_at: Option<Time>,
}

impl ChannelReading {
    /// A channel is its id, or else its name.
    pub fn channel_key(&self) -> Option<&CompactString> {
        self.channel_id.as_ref().or(self.channel.as_ref())
    }

    /// The reason to reject this reading, if there is one, whichever way it came in.
    pub fn check(&self, now: Time) -> Result<(), String> {
        self.channel_key().ok_or("no channel id or name")?;
        if [&self.channel_id, &self.channel].into_iter().flatten().any(|name| name.len() > LONGEST_NAME) {
            return Err(format!("the channel's id or name is longer than {LONGEST_NAME} bytes"));
        }
        check_time(self.at, now)
    }
}
