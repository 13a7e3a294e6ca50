//! Delimited text as rows of cells.

use std::borrow::Cow;
use std::io::{self, BufRead};
use std::ops::ControlFlow;

use csv_core::{ReadRecordResult, ReaderBuilder, Terminator};

use super::{CUT_OFF, LONGEST_RECORD, TOO_LONG};

const UNCLOSED: &str = "a quote is not closed";

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub delimiter: u8,
    /// A carriage return ends a line by itself. Otherwise it is text, unless a line feed follows.
    pub bare_returns: bool,
    /// A quoted cell may go on over several lines.
    pub multiline: bool,
    pub quote: u8,
    /// Rows are numbered as a spreadsheet numbers them, and not by the lines that they start on.
    pub numbers_rows: bool,
}

impl Dialect {
    /// UTF-8 never has this byte.
    pub const NO_QUOTE: u8 = 0xff;
    pub const CSV: Self =
        Self { delimiter: b',', bare_returns: false, multiline: true, quote: b'"', numbers_rows: false };

    /// The dialects that text with this start may have.
    pub fn candidates(head: &[u8]) -> impl Iterator<Item = Self> {
        let first_end = head.iter().position(|byte| matches!(byte, b'\r' | b'\n')).unwrap_or(head.len());
        let after_returns = head[first_end..].iter().find(|&&byte| byte != b'\r');
        let bare_returns = after_returns.is_some_and(|&byte| byte != b'\n');
        // R separates by spaces unless it is told otherwise, and then quotes each name.
        let delimiters: &[u8] = if head.starts_with(b"\"") { b"\t,;| " } else { b"\t,;|" };
        delimiters.iter().map(move |&delimiter| Self { delimiter, bare_returns, ..Self::CSV })
    }

    pub(super) fn is_whole_row(self, line: &[u8], is_row: impl Fn(&[&str]) -> bool) -> bool {
        let mut is_quoted = false;
        let is_delimiter = |c: char| {
            is_quoted ^= c == '"';
            c == char::from(self.delimiter) && !is_quoted
        };
        // Most lines of a description have no digit before a delimiter, and need no closer look.
        let has_number =
            memchr::memchr_iter(self.delimiter, line).any(|at| at > 0 && matches!(line[at - 1], b'0'..=b'9' | b'"'));
        let cells = || {
            text(line).map(|text| text.split(is_delimiter).map(|cell| trim(cell).trim_matches('"')).collect::<Vec<_>>())
        };
        (has_number || line.trim_ascii_end().last().is_some_and(u8::is_ascii_digit))
            && cells().is_ok_and(|cells| is_row(&cells))
    }
}

pub struct Row<'a> {
    /// Where it starts, from 1.
    pub line: i64,
    pub(super) raw: &'a [u8],
    /// Trimmed cells, or why there are none.
    pub cells: Result<Vec<&'a str>, &'static str>,
}

impl Row<'_> {
    pub fn raw(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.raw.strip_suffix(b"\n").unwrap_or(self.raw))
    }

    pub fn is_blank(&self) -> bool {
        self.cells.as_ref().is_ok_and(|cells| cells.iter().all(|cell| cell.is_empty()))
    }
}

pub struct Rows<R> {
    input: R,
    dialect: Dialect,
    parser: csv_core::Reader,
    lines: i64,
    rows: i64,
    after_return: bool,
    /// The row's lines, each ended by a line feed whatever ended it in the file.
    raw: Vec<u8>,
    unquoted: Vec<u8>,
    ends: Vec<usize>,
    is_row: Option<IsRow>,
    /// A line that was read for the row before, and starts the next.
    put_back: Vec<u8>,
}

type IsRow = Box<dyn Fn(&[&str]) -> bool>;

impl<R: BufRead> Rows<R> {
    pub fn new(input: R, dialect: Dialect) -> Self {
        let parser = ReaderBuilder::new()
            .delimiter(dialect.delimiter)
            .quote(dialect.quote)
            .terminator(Terminator::Any(b'\n'))
            .build();
        let (raw, unquoted, ends, is_row, put_back) = Default::default();
        Self { input, dialect, parser, lines: 0, rows: 0, after_return: false, raw, unquoted, ends, is_row, put_back }
    }

    /// A line that `is_row` knows is never part of a quoted cell, so a stray quote spoils one row and not the next ones.
    pub fn starting_with(self, is_row: impl Fn(&[&str]) -> bool + 'static) -> Self {
        Self { is_row: Some(Box::new(is_row)), ..self }
    }

    /// Reads no further than the end of the row, so a live stream is never waited for in vain.
    pub fn next(&mut self) -> io::Result<Option<Row<'_>>> {
        self.raw.clear();
        self.raw.append(&mut self.put_back);
        if self.raw.is_empty() && !self.read_line()? {
            return Ok(None);
        }
        self.rows += 1;
        let line = if self.dialect.numbers_rows { self.rows } else { self.lines };
        let cells = if self.raw.len() > LONGEST_RECORD {
            Err(TOO_LONG)
        } else if memchr::memchr(self.dialect.quote, &self.raw).is_none() {
            text(&self.raw).map(|text| split(text, self.dialect.delimiter))
        } else {
            self.unquote()?.and_then(|cells| {
                let starts = std::iter::once(&0).chain(&self.ends);
                let spans = starts.zip(&self.ends[..cells]);
                spans.map(|(&start, &end)| text(&self.unquoted[start..end]).map(trim)).collect()
            })
        };
        Ok(Some(Row { line, raw: &self.raw, cells }))
    }

    pub fn for_each(mut self, mut visit: impl FnMut(Row) -> ControlFlow<()>) -> io::Result<()> {
        while let Some(row) = self.next()?
            && visit(row).is_continue()
        {}
        Ok(())
    }

    /// Parses a row that has quotes, reading on while one is open, and returns its number of cells.
    fn unquote(&mut self) -> io::Result<Result<usize, &'static str>> {
        let (mut read, mut written, mut cells) = (0, 0, 0);
        let fault = loop {
            if self.unquoted.len() <= self.raw.len() {
                self.unquoted.resize(self.raw.len() + 1, 0);
                self.ends.resize(self.raw.len() + 1, 0);
            }
            let (result, bytes_in, bytes_out, ends) =
                self.parser.read_record(&self.raw[read..], &mut self.unquoted[written..], &mut self.ends[cells..]);
            (read, written, cells) = (read + bytes_in, written + bytes_out, cells + ends);
            if result == ReadRecordResult::Record {
                return Ok(Ok(cells));
            } else if !self.dialect.multiline {
                break UNCLOSED;
            } else if !self.read_line()? {
                break CUT_OFF;
            } else if self.raw.len() > LONGEST_RECORD {
                break TOO_LONG;
            } else if self.is_row.as_ref().is_some_and(|is_row| self.dialect.is_whole_row(&self.raw[read..], is_row)) {
                self.put_back = self.raw.split_off(read);
                break UNCLOSED;
            }
        };
        self.parser.reset();
        Ok(Err(fault))
    }

    /// Appends a line to `raw`, dropping what is beyond the limit. False at the end of the input.
    fn read_line(&mut self) -> io::Result<bool> {
        let start = self.raw.len();
        loop {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() && self.raw.len() == start {
                return Ok(false);
            }
            if std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n') {
                self.input.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', if self.dialect.bare_returns { b'\r' } else { b'\n' }, buffer);
            let length = end.unwrap_or(buffer.len());
            self.raw.extend_from_slice(&buffer[..length.min((LONGEST_RECORD + 1).saturating_sub(self.raw.len()))]);
            self.after_return = buffer.get(length) == Some(&b'\r');
            let is_whole = end.is_some() || buffer.is_empty();
            self.input.consume(length + usize::from(end.is_some()));
            if is_whole {
                break;
            }
        }
        while self.raw.len() > start && self.raw.ends_with(b"\r") {
            self.raw.pop();
        }
        self.raw.push(b'\n');
        self.lines += 1;
        Ok(true)
    }
}

fn text(bytes: &[u8]) -> Result<&str, &'static str> {
    str::from_utf8(bytes).map_err(|_| match str::from_utf8(bytes.trim_ascii_end()) {
        Err(error) if error.error_len().is_none() => CUT_OFF,
        _ => "not valid UTF-8: if the text is in a code page, name it with --encoding",
    })
}

fn split(text: &str, delimiter: u8) -> Vec<&str> {
    let mut cells = Vec::with_capacity(memchr::memchr_iter(delimiter, text.as_bytes()).count() + 1);
    let mut start = 0;
    for end in memchr::memchr_iter(delimiter, text.as_bytes()).chain([text.len()]) {
        cells.push(trim(&text[start..end]));
        start = end + 1;
    }
    cells
}

/// Also drops a byte-order mark where files were joined, and DOS's end-of-file mark.
#[inline]
fn trim(cell: &str) -> &str {
    if matches!(cell.as_bytes(), [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic()) {
        return cell;
    }
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\0'))
}
