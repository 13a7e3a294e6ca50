//! Recognises the formats that have brackets: JSON, feeds and pages.

use std::ops::ControlFlow;

use super::Detected;
use crate::formats::{ColumnChoice, Content, Format, json};

pub fn detect(head: &[u8], choices: &[ColumnChoice]) -> Option<Detected> {
    markup(head).or_else(|| json(head, choices))
}

fn mentions(head: &[u8], text: &str) -> bool {
    memchr::memmem::find(head, text.as_bytes()).is_some()
}

fn markup(head: &[u8]) -> Option<Detected> {
    let is_feed = || mentions(head, "<feed") && mentions(head, "youtube.com/xml/schemas");
    // Google Takeout writes a watch history as a page, unless it is asked for JSON.
    let is_history =
        || ["outer-cell", "Watched"].iter().any(|text| mentions(head, text)) && mentions(head, "youtube.com/watch");
    match head.starts_with(b"<") {
        true if is_feed() => Some(Detected::Format(Format::Atom)),
        true if is_history() => Some(Detected::Unused("watch history")),
        _ => None,
    }
}

fn json(head: &[u8], choices: &[ColumnChoice]) -> Option<Detected> {
    let brackets = head.iter().take_while(|byte| **byte == b'[' || byte.is_ascii_whitespace()).count();
    match head.get(brackets) {
        Some(b'{' | b']') => {}
        // A list of texts has no records, and its commas and quotes must not pass for those of a table.
        Some(b'"') if brackets > 0 => return Some(Detected::Unknown),
        _ if is_json_below_a_log(head) => {}
        _ => return None,
    }
    if mentions(head, "\"youtube#videoCategory") {
        return Some(Detected::Companion);
    }
    let format = Format::Json { is_keyed: json::is_keyed(head) };
    let (mut records, mut whole_records, mut is_known) = (0, 0, false);
    format.sample(head, choices, |record| {
        records += 1;
        whole_records += usize::from(!matches!(record.content, Content::Fault(_)));
        is_known = match record.content {
            Content::Fields(fields) => fields.has_subject(),
            Content::Message(_) | Content::PassedOver(_) => true,
            Content::Fault(_) => false,
        };
        if is_known { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    // The first record may be longer than the head, or broken.
    let hints_at_videos = ["\"video_id\"", "\"youtube#video\""].iter().any(|text| mentions(head, text))
        || whole_records == 0
            && ["\"formats\"", "\"automatic_captions\"", "ytimg.com", "youtube.com/"]
                .iter()
                .any(|text| mentions(head, text));
    Some(match records {
        0 => Detected::Empty,
        _ if is_known || hints_at_videos => Detected::Format(format),
        _ => Detected::Unknown,
    })
}

/// A tool's warnings may have been saved above its JSON Lines.
fn is_json_below_a_log(head: &[u8]) -> bool {
    let is_object = |line: &[u8]| line.starts_with(b"{\"") && line.trim_ascii_end().ends_with(b"}");
    let lines: Vec<_> =
        head.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty()).take(20).collect();
    lines.iter().filter(|line| is_object(line)).count() * 2 >= lines.len()
}
