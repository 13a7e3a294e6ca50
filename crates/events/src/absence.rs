use serde::{Deserialize, Serialize};

use crate::{SourceId, Time, VideoId};

/// The API left out a video that it had known, which is then deleted or private.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Absence {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub expires_at: Option<Time>,
}
