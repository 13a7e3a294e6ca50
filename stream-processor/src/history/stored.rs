//! A history at rest. Most are short and seldom change, so they are packed and cold until a fact touches them.

use tubeflow_cold::Cold;

use super::one_video::VideoHistory;

/// A history with a longer list stays open, or each change would have to read all of it. Its lists are packed block by
/// block instead.
const MOST_PACKED: usize = 128;

pub enum Stored {
    Open(Box<VideoHistory>),
    Packed(Cold),
}

impl Stored {
    pub fn open(&mut self) -> &mut VideoHistory {
        match self {
            Self::Open(history) => history,
            Self::Packed(history) => {
                *self = Self::Open(history.unpack());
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
            Self::Packed(history) => look(&history.unpack()),
        }
    }

    pub fn pack_if_short(&mut self) {
        if let Self::Open(history) = self
            && history.longest_list() <= MOST_PACKED
        {
            *self = Self::Packed(Cold::pack(history));
        }
    }
}
