//! A channel's or a playlist's Atom feed. Each entry is cut out and parsed alone, so a broken one spoils only itself.

use std::io::{self, BufRead, Read};
use std::ops::ControlFlow;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::catalog::Catalog;
use super::columns::{Cell, Columns};
use super::layouts::ATOM_FEED;
use super::{Content, Record};
use crate::text::{CUT_OFF, LONGEST_RECORD, TOO_LONG};

const DEEPEST_ELEMENT: usize = 16;

pub fn read(
    mut text: impl BufRead,
    catalog: &mut Catalog,
    mut visit: impl FnMut(Record) -> ControlFlow<()>,
) -> io::Result<()> {
    let set = catalog.find("", |choices| Columns::new(&ATOM_FEED, choices));
    let mut visit_entry = |line, bytes: &[u8], fault: Option<&'static str>| {
        let columns = &mut catalog.sets[set];
        let values = fault.map_or_else(|| values(bytes), |fault| Err(fault.to_owned()));
        let content = match &values {
            Ok(values) => {
                let cell = |(name, value): &'_ (String, String)| {
                    Some((columns.place_of(name)?, Cell::Text(value.trim().to_owned().into())))
                };
                let cells: Vec<_> = values.iter().filter_map(cell).collect();
                columns.content(cells.into_iter())
            }
            Err(fault) => Some(Content::Fault(fault.clone().into())),
        };
        let raw = || String::from_utf8_lossy(bytes).into_owned();
        content.map_or(ControlFlow::Continue(()), |content| visit(Record { line, raw: &raw, content }))
    };
    // The open entry's first line and its bytes so far.
    let (mut entry, mut line, mut piece) = (None::<(i64, Vec<u8>)>, 1, Vec::new());
    let mut is_feed_open = false;
    loop {
        piece.clear();
        let is_end = text.by_ref().take(LONGEST_RECORD as u64).read_until(b'>', &mut piece)? == 0;
        line += memchr::memchr_iter(b'\n', &piece).count() as i64;
        let tag = &piece[memchr::memrchr(b'<', &piece).unwrap_or(piece.len())..];
        let opens_entry = tag.starts_with(b"<entry>") || tag.starts_with(b"<entry ");
        is_feed_open = tag.starts_with(b"<feed") || is_feed_open && tag != b"</feed>";
        let flow = match entry.take() {
            Some((start, bytes)) if is_end || opens_entry => visit_entry(start, &bytes, Some(CUT_OFF)),
            None if is_end && is_feed_open => visit_entry(line, &[], Some(CUT_OFF)),
            Some((start, mut bytes)) => {
                bytes.extend(if bytes.len() <= LONGEST_RECORD { &piece[..] } else { &[] });
                if tag == b"</entry>" {
                    visit_entry(start, &bytes, (bytes.len() > LONGEST_RECORD).then_some(TOO_LONG))
                } else {
                    entry = Some((start, bytes));
                    ControlFlow::Continue(())
                }
            }
            None => ControlFlow::Continue(()),
        };
        if is_end || flow.is_break() {
            return Ok(());
        }
        if opens_entry {
            entry = Some((line, tag.to_vec()));
        }
    }
}

/// The texts and attributes inside an entry, named by their paths without namespaces, as `group.description`.
fn values(entry: &[u8]) -> Result<Vec<(String, String)>, String> {
    let invalid = |cause: &dyn std::fmt::Display| format!("not valid XML: {cause}");
    let entry =
        str::from_utf8(entry).map_err(|_| "not valid UTF-8: if the text is in a code page, name it with --encoding")?;
    let mut reader = Reader::from_str(entry);
    reader.config_mut().expand_empty_elements = true;
    let (mut values, mut path, mut text) = (Vec::new(), Vec::new(), String::new());
    loop {
        match reader.read_event().map_err(|cause| invalid(&cause))? {
            Event::Start(_) if path.len() == DEEPEST_ELEMENT => return Err(invalid(&"it is nested too deeply")),
            Event::Start(element) => {
                path.push(element.local_name().into_inner().to_owned());
                text.clear();
                values.extend(attributes(&element, &path[1..].join(".")));
            }
            Event::Text(part) => text += &part.xml10_content(),
            Event::CData(part) => text += &part.xml10_content(),
            Event::GeneralRef(entity) => text += &html_escape::decode_html_entities(&format!("&{};", &*entity)),
            Event::End(_) if path.len() > 1 => {
                let text = std::mem::take(&mut text);
                values.extend((!text.trim().is_empty()).then(|| (path[1..].join("."), text)));
                path.pop();
            }
            Event::End(_) | Event::Eof => return Ok(values),
            _ => {}
        }
    }
}

fn attributes(element: &BytesStart, path: &str) -> Vec<(String, String)> {
    let attributes = element.attributes().filter_map(Result::ok).map(|attribute| {
        let value = html_escape::decode_html_entities(&attribute.value).into_owned();
        (format!("{path}.{}", attribute.key.local_name().into_inner()), value)
    });
    attributes.collect()
}
