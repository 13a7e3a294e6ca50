//! A file of targets, one on each line, and the addresses that people paste for them.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use tubeflow_events::{Error, Explain, Result, VideoId};

use super::targets::Targets;
use crate::text::ids;

const HINT: &str = "write one target a line: an address, an @handle, an id, `chart US` or `search TEXT`";

/// A video's id, from the id or from its address.
pub fn video_target(text: &str) -> Result<VideoId, &'static str> {
    match ids::video_id(text.trim()) {
        Some(video) if video.is_stand_in() => Err("--id-from has made this id, and YouTube does not know it"),
        video => video.ok_or("give a video's address, or the 11 characters after watch?v="),
    }
}

/// A channel's id or its handle with the `@`, from either or from the channel's address.
pub fn channel_target(text: &str) -> Result<String, &'static str> {
    let text = text.trim();
    if !text.contains('/') {
        return Ok(text.to_owned());
    }
    let path = text.split(['?', '#']).next().and_then(|address| address.split_once("youtube.com/"));
    match path.map(|(_, path)| path.split('/').collect::<Vec<_>>()).as_deref() {
        Some(["channel", id, ..]) => Ok((*id).to_owned()),
        Some([handle, ..]) if handle.starts_with('@') => Ok(percent_decode_str(handle).decode_utf8_lossy().into()),
        _ => Err("this address has no channel's id or @handle; open it, and copy the @handle that the page shows"),
    }
}

pub struct WatchFile {
    pub path: PathBuf,
    /// As they were when last read.
    bytes: Vec<u8>,
}

impl WatchFile {
    pub fn open(path: &Path) -> Result<Self> {
        let unreadable = || Error::new(format!("cannot read {}", path.display())).hint("check --targets");
        Ok(Self {
            bytes: std::fs::read(path).explain(unreadable)?,
            path: std::path::absolute(path).explain(unreadable)?,
        })
    }

    /// Reads it again, and tells whether it has changed. An editor may take it away for a moment, which is no change.
    pub fn has_changed(&mut self) -> bool {
        let changed = std::fs::read(&self.path).ok().filter(|bytes| *bytes != self.bytes);
        changed.map(|bytes| self.bytes = bytes).is_some()
    }

    /// `targets` together with those of the file.
    pub fn added_to(&self, mut targets: Targets) -> Result<Targets> {
        for (line, number) in lines_of(&self.bytes, &self.path)?.iter().zip(1..) {
            add(&mut targets, line.trim()).map_err(|cause| {
                Error::new(format!("cannot understand line {number} of {}", self.path.display()))
                    .because(cause)
                    .hint(HINT)
            })?;
        }
        Ok(targets)
    }
}

/// The lines of a file that a person has written, in whichever editor.
pub fn lines_of(bytes: &[u8], path: &Path) -> Result<Vec<String>> {
    // This also heeds the byte order marks that Windows writes.
    let (text, _, is_garbled) = encoding_rs::UTF_8.decode(bytes);
    if is_garbled {
        return Err(Error::new(format!("{} is not in UTF-8", path.display())).hint("save it as UTF-8"));
    }
    Ok(text.replace("\r\n", "\n").split(['\n', '\r']).map(str::to_owned).collect())
}

fn add(targets: &mut Targets, line: &str) -> Result<(), String> {
    let (first, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(first, rest)| (first, rest.trim()));
    let (kind, value) = match first.to_lowercase().as_str() {
        "" => return Ok(()),
        comment if comment.starts_with('#') => return Ok(()),
        "search" if !rest.is_empty() => {
            add_new(&mut targets.searches, rest.to_owned());
            return Ok(());
        }
        kind @ ("chart" | "channel" | "video") => (kind.to_owned(), rest),
        _ => (String::new(), line),
    };
    let (value, remark) = value.split_once(char::is_whitespace).unwrap_or((value, ""));
    if value.is_empty() || !remark.is_empty() && !remark.trim_start().starts_with('#') {
        return Err(format!("`{line}` is not one target"));
    }
    let is_channel = value.starts_with('@') || ids::other_kind(value) == Some("channels") || value.contains('/');
    match (kind.as_str(), video_target(value)) {
        ("chart", _) => {
            value.split(',').try_for_each(|region| region.parse().map(|region| add_new(&mut targets.charts, region)))?
        }
        ("video", video) | ("", video @ Ok(_)) => add_new(&mut targets.videos, video?),
        ("", _) if !is_channel => return Err(format!("`{value}` is no video and no channel")),
        _ => add_new(&mut targets.channels, channel_target(value)?),
    }
    Ok(())
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_channel_may_be_given_by_any_address_that_has_its_id_or_handle() {
        for (text, channel) in [
            ("https://www.youtube.com/@ann/videos?view=0", "@ann"),
            ("m.youtube.com/@caf%C3%A9?si=x", "@café"),
            ("https://youtube.com/channel/UC1/shorts", "UC1"),
            (" @ann", "@ann"),
        ] {
            assert_eq!(channel_target(text).as_deref(), Ok(channel));
        }
        assert!(channel_target("https://www.youtube.com/c/Ann").is_err());
    }
}
