//! A history at rest. Most are short and seldom change, and packed they take a fraction of the room.

use tubeflow_events::packed;

use super::one_video::{Descriptions, VideoHistory};

/// A history with more readings and lists of links stays open, or each change would have to read all of it.
/// Its lists are packed block by block instead.
const MOST_PACKED: usize = 128;
/// With more profiles the descriptions stay unpacked, where equal ones share one allocation.
const MOST_PACKED_PROFILES: usize = 4;

pub enum Stored {
    Open(Box<VideoHistory>),
    Packed {
        /// The readings and the links, and then the descriptions, unless those are `kept_open`.
        bytes: Box<[u8]>,
        kept_open: Option<Box<Descriptions>>,
    },
}

impl Stored {
    pub fn open(&mut self) -> &mut VideoHistory {
        match self {
            Self::Open(history) => history,
            Self::Packed { bytes, kept_open } => {
                *self = Self::Open(Box::new(unpack(bytes, kept_open)));
                self.open()
            }
        }
    }

    /// Shows the history to `look`, and leaves it at rest.
    pub fn with<T>(&mut self, look: impl FnOnce(&VideoHistory) -> T) -> T {
        match self {
            Self::Open(history) => {
                let seen = look(history);
                history.pack_blocks();
                seen
            }
            Self::Packed { bytes, kept_open } => {
                let history = unpack(bytes, kept_open);
                let seen = look(&history);
                if let Some(kept) = kept_open {
                    **kept = history.descriptions;
                }
                seen
            }
        }
    }

    pub fn pack_if_short(&mut self) {
        let Self::Open(history) = self else { return };
        let VideoHistory { readings, links, descriptions } = &mut **history;
        if readings.distinct() + links.distinct() > MOST_PACKED {
            return;
        }
        let mut bytes = Vec::with_capacity(1024);
        packed::write(&mut bytes, &(readings, links));
        // Ingest holds the same allocations of words, so packing those would only copy them.
        let kept_open = if descriptions.words.is_empty() && descriptions.profiles.distinct() <= MOST_PACKED_PROFILES {
            packed::write(&mut bytes, descriptions);
            None
        } else {
            Some(Box::new(std::mem::take(descriptions)))
        };
        *self = Self::Packed { bytes: bytes[..].into(), kept_open };
    }
}

/// Moves the descriptions out of `kept_open`.
fn unpack(mut bytes: &[u8], kept_open: &mut Option<Box<Descriptions>>) -> VideoHistory {
    let (readings, links) = packed::take(&mut bytes);
    let descriptions = kept_open.as_deref_mut().map_or_else(|| packed::take(&mut bytes), std::mem::take);
    VideoHistory { readings, links, descriptions }
}
