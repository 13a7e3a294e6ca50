//! Cuts JSON into its records, one at a time: the objects of JSON Lines, of an array, or of a wrapper's list.
//!
//! serde_json parses each record. It cannot do the cutting, since it cannot go on after a broken one.

use std::io::{self, BufRead};

use super::{CUT_OFF, LONGEST_RECORD, TOO_LONG};

/// The keys under which a wrapper, such as an API reply, lists its records.
const LISTS: [&[u8]; 4] = [b"\"items\"", b"\"videos\"", b"\"data\"", b"\"results\""];

pub struct JsonObject<'a> {
    pub line: i64,
    pub bytes: &'a [u8],
    pub fault: Option<&'static str>,
}

pub struct JsonObjects<R> {
    input: R,
    line: i64,
    at_line_start: bool,
    in_wrapper: bool,
    record: Vec<u8>,
}

enum End {
    Closed,
    Broken,
    ListOpened,
}

impl<R: BufRead> JsonObjects<R> {
    pub fn new(input: R) -> Self {
        Self { input, line: 1, at_line_start: true, in_wrapper: false, record: Vec::new() }
    }

    pub fn next(&mut self) -> io::Result<Option<JsonObject<'_>>> {
        loop {
            self.record.clear();
            let (line, starts_line) = (self.line, self.at_line_start);
            let fault = match self.take()? {
                // The file ends between two records of a list.
                None if std::mem::take(&mut self.in_wrapper) => Some(CUT_OFF),
                None => return Ok(None),
                Some(b']') if std::mem::take(&mut self.in_wrapper) => match self.close_object(false, false)? {
                    End::Broken => Some(CUT_OFF),
                    _ => continue,
                },
                // With the bytes of a byte-order mark, and DOS's end-of-file mark.
                Some(b' ' | b'\t' | b'\r' | b'\n' | b'[' | b']' | b',' | 0 | 0x1a | 0xef | 0xbb | 0xbf) => continue,
                Some(b'{') => match self.close_object(starts_line, !self.in_wrapper)? {
                    End::ListOpened => {
                        self.in_wrapper = true;
                        continue;
                    }
                    End::Broken => {
                        self.in_wrapper = false;
                        Some(CUT_OFF)
                    }
                    End::Closed => (self.record.len() > LONGEST_RECORD).then_some(TOO_LONG),
                },
                Some(_) => {
                    while self.peek()?.is_some_and(|next| !matches!(next, b'\n' | b'\r' | b'{' | b']')) {
                        self.take()?;
                    }
                    Some("not a JSON object")
                }
            };
            return Ok(Some(JsonObject { line, bytes: self.record.trim_ascii_end(), fault }));
        }
    }

    /// Reads to the end of an open object. One that `starts_line` is broken if the next line starts another.
    fn close_object(&mut self, starts_line: bool, may_wrap: bool) -> io::Result<End> {
        let first_line = self.line;
        let mut depth = 1usize;
        while depth > 0 {
            match self.take()? {
                None => return Ok(End::Broken),
                Some(b'"') if !self.close_string()? => return Ok(End::Broken),
                Some(b'[') if may_wrap && depth == 1 && self.follows_list_key() => return Ok(End::ListOpened),
                Some(b'{' | b'[') => depth += 1,
                Some(b'}' | b']') => depth -= 1,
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
            let buffer = self.input.fill_buf()?;
            let plain = memchr::memchr3(b'"', b'\\', b'\n', buffer).unwrap_or(buffer.len());
            if self.record.len() <= LONGEST_RECORD {
                self.record.extend_from_slice(&buffer[..plain]);
            }
            self.input.consume(plain);
            match self.take()? {
                Some(b'"') => return Ok(true),
                None | Some(b'\n') => return Ok(false),
                Some(b'\\') if matches!(self.take()?, None | Some(b'\n')) => return Ok(false),
                Some(_) => {}
            }
        }
    }

    fn follows_list_key(&self) -> bool {
        let before = self.record[..self.record.len() - 1].trim_ascii_end().strip_suffix(b":");
        let is_record = memchr::memmem::find(&self.record, b"\"video_id\"").is_some();
        !is_record && before.is_some_and(|before| LISTS.iter().any(|key| before.trim_ascii_end().ends_with(key)))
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
