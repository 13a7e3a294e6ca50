//! Holds a wrapper's records back until it ends, since what it says about them may come after its list.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::ops::ControlFlow;
use std::rc::Rc;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::Value;
use tempfile::SpooledTempFile;

use super::record::{Surroundings, for_each_value, text};
use super::{nesting, parse};
use crate::formats::catalog::OF_THE_LIST;
use crate::formats::fields::InReply;
use crate::formats::names::PlainName;
use crate::formats::{ColumnChoice, Field};
use crate::text::{JsonObject, LISTS, Piece, Spelled};

/// The records of a larger wrapper wait in a temporary file.
const BYTES_IN_MEMORY: usize = 16 << 20;

pub struct Wrapped<'c> {
    choices: &'c [ColumnChoice],
    /// The outermost first, and each before those inside it.
    wrappers: Vec<Wrapper>,
    /// The place in `wrappers` of the innermost that is open.
    open: Option<usize>,
    objects: Vec<Held>,
    bytes: BufWriter<SpooledTempFile>,
}

#[derive(Default)]
struct Wrapper {
    outer: Option<usize>,
    value: Value,
    is_whole: bool,
    items: i64,
    /// The key of the list that is being read, unless that is the first.
    list: Option<Rc<str>>,
}

struct Held {
    wrapper: usize,
    list: Option<Rc<str>>,
    /// From 1 in its wrapper.
    place: i64,
    line: i64,
    length: usize,
    fault: Option<&'static str>,
}

impl<'c> Wrapped<'c> {
    pub fn new(choices: &'c [ColumnChoice]) -> Self {
        let bytes = BufWriter::new(SpooledTempFile::new(BYTES_IN_MEMORY));
        Self { choices, wrappers: Vec::new(), open: None, objects: Vec::new(), bytes }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// When the outermost wrapper closes, `visit` gets all that was held.
    pub fn add(
        &mut self,
        piece: Piece,
        visit: &mut dyn FnMut(&JsonObject, &Surroundings) -> ControlFlow<()>,
    ) -> io::Result<ControlFlow<()>> {
        match (piece, self.open) {
            (Piece::WrapperOpened, outer) => {
                self.open = Some(self.wrappers.len());
                self.wrappers.push(Wrapper { outer, ..Wrapper::default() });
            }
            (Piece::Object(JsonObject { line, bytes, fault }), Some(wrapper)) => {
                self.wrappers[wrapper].items += 1;
                self.objects.push(Held {
                    wrapper,
                    list: self.wrappers[wrapper].list.clone(),
                    place: self.wrappers[wrapper].items,
                    line,
                    length: bytes.len(),
                    fault,
                });
                self.bytes.write_all(bytes)?;
            }
            (Piece::NextList(key), Some(wrapper)) => self.wrappers[wrapper].list = Some(key.into()),
            (Piece::WrapperClosed { bytes, is_whole }, Some(closed)) => {
                let wrapper = &mut self.wrappers[closed];
                (wrapper.value, wrapper.is_whole, self.open) =
                    (parse(bytes).unwrap_or_default(), is_whole, wrapper.outer);
                if !self.is_open() {
                    return std::mem::replace(self, Self::new(self.choices)).release(visit);
                }
            }
            (_, None) => {}
        }
        Ok(ControlFlow::Continue(()))
    }

    fn release(
        self,
        visit: &mut dyn FnMut(&JsonObject, &Surroundings) -> ControlFlow<()>,
    ) -> io::Result<ControlFlow<()>> {
        let (mut surroundings, nothing) = (Vec::new(), Surroundings::default());
        for wrapper in &self.wrappers {
            surroundings.push(inherit(
                &wrapper.value,
                wrapper.outer.map_or(&nothing, |outer| &surroundings[outer]),
                self.choices,
            ));
        }
        let mut file = self.bytes.into_inner()?;
        file.rewind()?;
        let (mut file, mut bytes, mut last_line) = (BufReader::new(file), Vec::new(), 1);
        for Held { wrapper, list, place, line, length, fault } in self.objects {
            bytes.resize(length, 0);
            file.read_exact(&mut bytes)?;
            surroundings[wrapper].reply = Some(self.wrappers[wrapper].reply(place));
            let in_list =
                list.map(|list| surroundings[wrapper].in_list(&list, (!LISTS.contains(&&*list)).then_some(Field::Id)));
            let around = in_list.as_ref().unwrap_or(&surroundings[wrapper]);
            if visit(&JsonObject { line, bytes: &bytes, fault }, around).is_break() {
                return Ok(ControlFlow::Break(()));
            }
            last_line = line;
        }
        // A wrapper still has the lists that came before its first known one, and its lists of pairs.
        let mut wrappers = self.wrappers.iter().zip(&surroundings);
        Ok(wrappers.try_for_each(|(wrapper, around)| {
            nesting::further_records(&wrapper.value, around).try_for_each(|(record, around)| {
                visit(&JsonObject { line: last_line, bytes: record.to_string().as_bytes(), fault: None }, &around)
            })
        }))
    }
}

impl Wrapper {
    fn reply(&self, place: i64) -> InReply {
        let [previous, next] =
            ["prevPageToken", "nextPageToken"].map(|key| self.value[key].as_str().filter(|token| !token.is_empty()));
        let offset = previous.map_or(self.is_whole.then_some(0), items_before);
        InReply { has_page_token: previous.or(next).is_some(), place: offset.map(|offset| offset + place) }
    }
}

/// The number of items on the earlier pages, if the page's `prevPageToken` has the usual form.
///
/// That is a protocol buffer in Base64: field 1 is the number, and field 2 is 1 for going backwards.
fn items_before(token: &str) -> Option<i64> {
    match URL_SAFE_NO_PAD.decode(token.trim_end_matches('=')).ok()?[..] {
        [0x08, number @ 0..0x80, 0x10, 1] => Some(number.into()),
        [0x08, low @ (0x80..), high @ 0..0x80, 0x10, 1] => Some(i64::from(high) << 7 | i64::from(low & 0x7f)),
        _ => None,
    }
}

/// Adds what a wrapper says of all its records: when and where they were collected, and whose list it is.
pub fn inherit(wrapper: &Value, outer: &Surroundings, choices: &[ColumnChoice]) -> Surroundings {
    let mut found = Vec::new();
    for_each_value(wrapper, &mut |name, value| {
        let plain = PlainName::of(name);
        let meaning = match ColumnChoice::for_column(choices, name) {
            Some(choice) => choice.field.map(|field| (field, 0)),
            None if plain.is_among("epoch") => Some((Field::Observed, 0)),
            None => plain.meaning(),
        };
        let Some(((field, preference), text)) = meaning.zip(text(value)) else { return };
        let field = match field {
            Field::Observed | Field::Region | Field::Subscribers => field,
            Field::Date | Field::Timestamp if Spelled::parse(&text).is_some() => Field::Observed,
            Field::Channel => Field::ListChannel,
            Field::ChannelId => Field::ListChannelId,
            _ => return,
        };
        found.push((std::cmp::Reverse(preference), field, format!("{name}{OF_THE_LIST}"), text));
    });
    found.sort_by_key(|(preference, ..)| *preference);
    let mut around = outer.clone();
    found.into_iter().for_each(|(_, field, name, text)| around.add(field, &name, &text));
    around
}
