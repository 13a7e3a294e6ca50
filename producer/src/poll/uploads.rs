//! How far to read a channel's uploads.
//!
//! The first pass reads every page. Later ones look for new uploads, which are nearly always on the first page. But the
//! list is not strictly newest first, so a pass goes on while the list has grown by more than it has found.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use tubeflow_events::{Time, VideoId};

/// What is remembered of a channel between two passes.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Uploads {
    pub playlist: String,
    pub channel_id: Option<String>,
    known: BTreeSet<String>,
    /// When the last finished pass began. `None` until the first has finished.
    passed: Option<Time>,
    /// The length of the list then, if the API told it.
    length: Option<u64>,
    /// Those that are known since then.
    found: u64,
}

impl Uploads {
    pub fn of(playlist: String, channel_id: Option<String>) -> Self {
        Self { playlist, channel_id, ..Self::default() }
    }

    pub fn videos(&self) -> impl Iterator<Item = VideoId> {
        self.known.iter().filter_map(VideoId::parse)
    }

    pub fn has(&self, video: &str) -> bool {
        self.known.contains(video)
    }

    pub fn is_first_pass(&self) -> bool {
        self.passed.is_none()
    }

    /// Notes the videos of the page with this number, from 1, and tells whether to read the next.
    pub fn note_page(&mut self, number: u32, videos: &[VideoId], length: Option<u64>, now: Time) -> bool {
        let new = videos.iter().filter(|video| self.known.insert(video.to_string())).count() as u64;
        self.found += new;
        let Some(passed) = self.passed else { return true };
        match length.zip(self.length) {
            // A deleted upload hides a new one from the length, so each day's first pass reads a second page anyway.
            Some((length, before)) => {
                before + self.found < length || new == videos.len() as u64 || number == 1 && passed.day() < now.day()
            }
            None => new > 0 || number == 1,
        }
    }

    pub fn finish_pass(&mut self, length: Option<u64>, now: Time) {
        (self.passed, self.length, self.found) = (Some(now), length, 0);
    }
}
