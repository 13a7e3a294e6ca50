//! Cuts JSON into its records, one at a time: the objects of JSON Lines, of an array, or of a wrapper's list.
//!
//! serde_json parses each record. It cannot do the cutting, since it cannot go on after a broken one.

use std::io::{self, BufRead};

use super::{CUT_OFF, LONGEST_RECORD, TOO_LONG};

/// The keys under which a wrapper, such as an API reply or a playlist, lists its records.
pub const LISTS: [&str; 8] = ["items", "videos", "data", "results", "entries", "records", "nodes", "edges"];
/// Lists and objects under these keys are dropped while they are read. None has a use, and yt-dlp's run to megabytes.
pub const BULKY_KEYS: [&str; 10] = [
    "automatic_captions",
    "comments",
    "formats",
    "fragments",
    "heatmap",
    "requested_downloads",
    "requested_formats",
    "requested_subtitles",
    "subtitles",
    "thumbnails",
];
const DEEPEST_WRAPPER: usize = 8;

pub enum Piece<'a> {
    Object(JsonObject<'a>),
    /// The objects that follow are a wrapper's, until it is closed. Wrappers may lie inside each other.
    WrapperOpened,
    /// The objects that follow are those of the wrapper's next list, which has this key.
    NextList(String),
    /// The wrapper itself, with its list empty. One that is not whole has lost what came after its list.
    WrapperClosed {
        bytes: &'a [u8],
        is_whole: bool,
    },
}

pub struct JsonObject<'a> {
    pub line: i64,
    pub bytes: &'a [u8],
    pub fault: Option<&'static str>,
}

pub struct JsonObjects<R> {
    input: R,
    /// The outermost objects have a member for each record. Each is handed on as an object of that one member.
    is_keyed: bool,
    is_among_members: bool,
    line: i64,
    at_line_start: bool,
    /// Each open wrapper up to the start of its list, the outermost first.
    wrappers: Vec<Vec<u8>>,
    /// A record was broken, so the open wrappers are given up.
    abandons_wrappers: bool,
    record: Vec<u8>,
}

/// The lists of an object that are cut into records.
#[derive(Clone, Copy)]
enum Opens {
    Nothing,
    KnownLists,
    /// For an object that has proved to be a wrapper.
    AnyList,
}

#[derive(PartialEq)]
enum End {
    Closed,
    Broken,
    ListOpened,
}

impl<R: BufRead> JsonObjects<R> {
    pub fn new(input: R, is_keyed: bool) -> Self {
        let (wrappers, record) = Default::default();
        Self {
            input,
            is_keyed,
            is_among_members: false,
            line: 1,
            at_line_start: true,
            wrappers,
            abandons_wrappers: false,
            record,
        }
    }

    pub fn next(&mut self) -> io::Result<Option<Piece<'_>>> {
        if self.abandons_wrappers
            && let Some(start) = self.wrappers.pop()
        {
            self.record = [&start[..], b"]}"].concat();
            return Ok(Some(Piece::WrapperClosed { bytes: &self.record, is_whole: false }));
        }
        self.abandons_wrappers = false;
        loop {
            self.record.clear();
            let (line, starts_line) = (self.line, self.at_line_start);
            let end = match self.take()? {
                // The file ends between two records of a list.
                None if !self.wrappers.is_empty() || self.is_among_members => End::Broken,
                None => return Ok(None),
                Some(b']') if !self.wrappers.is_empty() => match self.close_wrapper()? {
                    End::Closed => return Ok(Some(Piece::WrapperClosed { bytes: &self.record, is_whole: true })),
                    End::ListOpened => {
                        let key = self.record.rsplit(|&byte| byte == b'"').nth(1).unwrap_or_default();
                        return Ok(Some(Piece::NextList(String::from_utf8_lossy(key).into_owned())));
                    }
                    End::Broken => End::Broken,
                },
                // With the bytes of a byte-order mark, and DOS's end-of-file mark.
                Some(b' ' | b'\t' | b'\r' | b'\n' | b'[' | b']' | b',' | 0 | 0x1a | 0xef | 0xbb | 0xbf) => continue,
                Some(brace @ (b'{' | b'}')) if self.is_keyed => {
                    self.is_among_members = brace == b'{';
                    continue;
                }
                Some(b'"') if self.is_among_members => self.close_member()?,
                Some(b'{') if self.wrappers.len() < DEEPEST_WRAPPER => {
                    self.close_object(starts_line, Opens::KnownLists)?
                }
                Some(b'{') => self.close_object(starts_line, Opens::Nothing)?,
                Some(_) => {
                    while self.peek()?.is_some_and(|next| !matches!(next, b'\n' | b'\r' | b'{' | b']')) {
                        self.take()?;
                    }
                    if !self.wrappers.is_empty()
                        && self
                            .record
                            .split(|&byte| byte == b',')
                            .all(|word| matches!(word.trim_ascii(), b"null" | b""))
                    {
                        continue;
                    }
                    return Ok(Some(self.object(line, Some("not a JSON object"))));
                }
            };
            return Ok(Some(match end {
                End::ListOpened => {
                    self.wrappers.push(self.record.clone());
                    Piece::WrapperOpened
                }
                End::Broken => {
                    (self.abandons_wrappers, self.is_among_members) = (true, false);
                    self.object(line, Some(CUT_OFF))
                }
                End::Closed => self.object(line, (self.record.len() > LONGEST_RECORD).then_some(TOO_LONG)),
            }));
        }
    }

    fn object(&self, line: i64, fault: Option<&'static str>) -> Piece<'_> {
        Piece::Object(JsonObject { line, bytes: self.record.trim_ascii_end(), fault })
    }

    /// Reads what follows a wrapper's list. The wrapper stays open if it has another list, or is broken.
    fn close_wrapper(&mut self) -> io::Result<End> {
        let start = self.wrappers.pop().unwrap_or_default();
        self.record = [&start[..], b"]"].concat();
        let end = self.close_object(false, Opens::AnyList)?;
        match end {
            End::Closed => {}
            End::ListOpened => self.wrappers.push(self.record.clone()),
            End::Broken => self.wrappers.push(start),
        }
        Ok(end)
    }

    /// Reads a key whose first quote has been taken, and its value.
    fn close_member(&mut self) -> io::Result<End> {
        self.record.insert(0, b'{');
        let mut is_whole = self.close_string()?;
        while is_whole && !matches!(self.peek()?, Some(b',' | b'}')) {
            is_whole = match self.take()? {
                None => false,
                Some(b'"') => self.close_string()?,
                Some(b'{' | b'[') => self.close_object(false, Opens::Nothing)? == End::Closed,
                Some(_) => true,
            };
        }
        self.record.extend(is_whole.then_some(b'}'));
        Ok(if is_whole { End::Closed } else { End::Broken })
    }

    /// Reads to the end of an open object. One that `starts_line` is broken if the next line starts another.
    fn close_object(&mut self, starts_line: bool, opens: Opens) -> io::Result<End> {
        let first_line = self.line;
        let (mut depth, mut bulk_start) = (1usize, None);
        while depth > 0 {
            let stops_at_line_end = starts_line && self.line == first_line;
            self.take_plain(|buffer| before_bracket(buffer, stops_at_line_end))?;
            match self.take()? {
                None => return Ok(End::Broken),
                Some(b'"') if !self.close_string()? => return Ok(End::Broken),
                Some(b'[') if depth == 1 && self.opens_list(opens)? => return Ok(End::ListOpened),
                Some(b'{' | b'[') => {
                    if depth == 1 && self.follows_key(&BULKY_KEYS) {
                        bulk_start = Some(self.record.len() - 1);
                    }
                    depth += 1;
                }
                Some(b'}' | b']') => {
                    depth -= 1;
                    if let Some(start) = bulk_start.take_if(|_| depth == 1) {
                        self.record.truncate(start);
                        self.record.extend(b"{}");
                    }
                }
                Some(b'\n') if starts_line && self.line == first_line + 1 && self.peek()? == Some(b'{') => {
                    return Ok(End::Broken);
                }
                Some(_) => {}
            }
        }
        Ok(End::Closed)
    }

    /// False if the line or the input ends first.
    fn close_string(&mut self) -> io::Result<bool> {
        loop {
            self.take_plain(|buffer| memchr::memchr3(b'"', b'\\', b'\n', buffer).unwrap_or(buffer.len()))?;
            match self.take()? {
                Some(b'"') => return Ok(true),
                None | Some(b'\n') => return Ok(false),
                Some(b'\\') if matches!(self.take()?, None | Some(b'\n')) => return Ok(false),
                Some(_) => {}
            }
        }
    }

    /// Whether the bracket that was just taken starts a list of records. An object that names a video is no wrapper.
    fn opens_list(&mut self, opens: Opens) -> io::Result<bool> {
        let has_key = |key: &str| memchr::memmem::find(&self.record, key.as_bytes()).is_some();
        let is_known = self.follows_key(&LISTS);
        let may_open = match opens {
            Opens::Nothing => false,
            Opens::KnownLists => is_known,
            Opens::AnyList => self.record.len() <= LONGEST_RECORD && !self.follows_key(&BULKY_KEYS),
        };
        if !may_open || has_key("\"video_id\"") || has_key("\"videoId\"") {
            return Ok(false);
        }
        while self.peek()?.is_some_and(|next| next.is_ascii_whitespace()) {
            self.take()?;
        }
        // yt-dlp writes `null` for an entry that it could not read.
        Ok(if is_known { matches!(self.peek()?, Some(b'{' | b']' | b'n') | None) } else { self.peek()? == Some(b'{') })
    }

    /// Whether the byte that was just taken starts the value of one of these keys.
    fn follows_key(&self, keys: &[&str]) -> bool {
        let before = self.record[..self.record.len() - 1].trim_ascii_end().strip_suffix(b":");
        let before = before.and_then(|before| before.trim_ascii_end().strip_suffix(b"\""));
        let is_key = |key: &&str| before.and_then(|before| before.strip_suffix(key.as_bytes())?.last()) == Some(&b'"');
        self.record.len() <= LONGEST_RECORD && keys.iter().any(is_key)
    }

    /// Takes as many of the buffered bytes as `length` says.
    fn take_plain(&mut self, length: impl Fn(&[u8]) -> usize) -> io::Result<()> {
        let buffer = self.input.fill_buf()?;
        let plain = length(buffer);
        self.line += memchr::memchr_iter(b'\n', &buffer[..plain]).count() as i64;
        if self.record.len() <= LONGEST_RECORD {
            self.record.extend_from_slice(&buffer[..plain]);
        }
        self.input.consume(plain);
        Ok(())
    }

    fn peek(&mut self) -> io::Result<Option<u8>> {
        Ok(self.input.fill_buf()?.first().copied())
    }

    fn take(&mut self) -> io::Result<Option<u8>> {
        let Some(byte) = self.peek()? else { return Ok(None) };
        self.input.consume(1);
        self.at_line_start = byte == b'\n';
        self.line += i64::from(self.at_line_start);
        if self.record.len() <= LONGEST_RECORD {
            self.record.push(byte);
        }
        Ok(Some(byte))
    }
}

/// The number of bytes before the first bracket outside a string, or before a string that is not closed in this text.
fn before_bracket(text: &[u8], stops_at_line_end: bool) -> usize {
    let mut place = 0;
    while let Some(&byte) = text.get(place) {
        place += match byte {
            b'"' if let Some(length) = string_length(&text[place..]) => length,
            b'"' | b'{' | b'}' | b'[' | b']' => break,
            b'\n' if stops_at_line_end => break,
            _ => 1,
        };
    }
    place
}

/// Of the string that `text` starts with, its quotes included. `None` if the line or the text ends first.
fn string_length(text: &[u8]) -> Option<usize> {
    let is_escaped = |place: usize| text[..place].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
    let mut ends = memchr::memchr2_iter(b'"', b'\n', &text[1..]).map(|place| place + 1);
    let end = ends.find(|&place| text[place] == b'\n' || !is_escaped(place))?;
    (text[end] == b'"').then_some(end + 1)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn pieces(text: &str, buffer: usize) -> Vec<String> {
        let mut objects = JsonObjects::new(io::BufReader::with_capacity(buffer, text.as_bytes()), false);
        let next = || {
            Some(match objects.next().unwrap()? {
                Piece::Object(JsonObject { line, bytes, fault }) => format!("{line} {bytes:?} {fault:?}"),
                Piece::WrapperOpened => String::new(),
                Piece::NextList(key) => key,
                Piece::WrapperClosed { bytes, is_whole } => format!("{bytes:?} {is_whole}"),
            })
        };
        std::iter::from_fn(next).collect()
    }

    proptest! {
        /// With a buffer of one byte, no string is passed over whole.
        #[test]
        fn the_cuts_do_not_depend_on_the_buffer(text in r#"\{([{}\[\]"\\\n a,]|"a"|"items":\[|"[{}\\"]{0,4}"){0,40}"#) {
            prop_assert_eq!(pieces(&text, 1), pieces(&text, 4096));
        }
    }
}
