//! Channels as people list them: a value of a flag, or a file with one on each line.

use std::path::Path;

use tubeflow_events::{Error, Explain, Result, clean_text};

use super::watch_file::{channel_target, lines_of, video_target};
use crate::text::ids;

const HINT: &str = "write one channel a line: a name, an id, an @handle or an address";

/// The ids, handles and names that `given` stands for. A file of the poller's targets gives its channels.
pub fn channels_in(given: &str) -> Result<Vec<String>> {
    let path = Path::new(given);
    let looks_like_file =
        given.starts_with(['/', '.']) && given.contains('/') || given.ends_with(".txt") || given.ends_with(".csv");
    if !path.is_file() && !looks_like_file {
        // A name may have a comma of its own.
        let is_list = given.split(',').all(|part| is_unmistakable(part.trim()));
        let channels = given.split(|sign| sign == ',' && is_list).map(|part| channel(part.trim()));
        return channels
            .collect::<Result<_, _>>()
            .explain(|| Error::new(format!("cannot understand --channel {given}")).in_usage());
    }
    let bytes = std::fs::read(path).explain(|| Error::new(format!("cannot read {given}")).hint("check --channel"))?;
    let mut channels = Vec::new();
    for (line, number) in lines_of(&bytes, path)?.iter().zip(1..) {
        let faulty = || Error::new(format!("cannot understand line {number} of {given}")).hint(HINT);
        channels.extend(
            in_line(line)
                .map(channel)
                .transpose()
                .explain(faulty)?
                .and_then(|name| Some(clean_text(&name)?.into_owned())),
        );
    }
    if channels.is_empty() { Err(Error::new(format!("{given} names no channel")).hint(HINT)) } else { Ok(channels) }
}

fn is_unmistakable(text: &str) -> bool {
    text.starts_with('@') || text.contains("youtube.com/") || ids::other_kind(text) == Some("channels")
}

/// A row of a table gives its first cell that can only be a channel.
fn in_line(line: &str) -> Option<&str> {
    let line = line.split(" #").next()?.trim();
    let is_other_target = ["#", "chart ", "search ", "video "].iter().any(|start| line.starts_with(start));
    if line.is_empty() || is_other_target || line.contains('/') && video_target(line).is_ok() {
        return None;
    }
    let line = line.strip_prefix("channel ").filter(|rest| is_unmistakable(rest.trim())).unwrap_or(line);
    let cell =
        line.split([',', ';', '\t']).map(|cell| cell.trim().trim_matches('"')).find(|cell| is_unmistakable(cell));
    Some(cell.unwrap_or_else(|| line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(line)))
}

fn channel(text: &str) -> Result<String, &'static str> {
    if text.contains("youtube.com/") { channel_target(text) } else { Ok(text.to_owned()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_may_have_names_handles_addresses_rows_of_a_table_and_the_pollers_other_targets() {
        let (file, id) = (tempfile::NamedTempFile::new().unwrap(), "UCaaaaaaaaaaaaaaaaaaaaaa");
        let lines = format!(
            "\u{feff}# rivals\r\nAC/DC\r\n\"Tyler, The Creator\"\r\n\r\nchannel @ann # new\r\nchart US\r\n\
            https://youtu.be/aaaaaaaaaaa\r\nhttps://www.youtube.com/@bob/videos\r\nCarl;\"{id}\"\r\n"
        );
        std::fs::write(&file, lines).unwrap();
        assert_eq!(
            channels_in(file.path().to_str().unwrap()).unwrap(),
            ["AC/DC", "Tyler, The Creator", "@ann", "@bob", id]
        );
        assert_eq!(channels_in("@ann, @bob").unwrap(), ["@ann", "@bob"]);
        assert_eq!(channels_in("Earth, Wind & Fire").unwrap(), ["Earth, Wind & Fire"]);
        assert!(channels_in("no-such-list.txt").unwrap_err().message().starts_with("cannot read"));
    }
}
