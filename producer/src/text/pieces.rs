//! Splits the rows of a large table into cells on all cores, and hands them on in their order.
//!
//! A line break may lie within quotes, so the text cannot be cut just anywhere. But a line that is plainly a whole row is
//! never taken for part of a cell. Each piece starts with such a line, and gives the rows that one reader would give.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::ops::{ControlFlow, Range};
use std::thread;

use super::rows::{Dialect, Row, Rows};

const PIECE_BYTES: u64 = 1 << 20;
const MOST_THREADS: usize = 16;

pub trait IsRow: Fn(&[&str]) -> bool + Copy + Send + 'static {}

impl<F: Fn(&[&str]) -> bool + Copy + Send + 'static> IsRow for F {}

/// Visits the rows that `Rows::starting_with` gives. It reads ahead, so it is not for a live stream.
pub fn for_each_row(
    text: impl BufRead,
    dialect: Dialect,
    is_row: impl IsRow,
    visit: impl FnMut(Row) -> ControlFlow<()>,
) -> io::Result<()> {
    in_pieces_of(PIECE_BYTES, text, dialect, is_row, visit)
}

fn in_pieces_of(
    bytes: u64,
    mut text: impl BufRead,
    dialect: Dialect,
    is_row: impl IsRow,
    mut visit: impl FnMut(Row) -> ControlFlow<()>,
) -> io::Result<()> {
    let threads = thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    let (mut unread, mut lines, mut under_way) = (Vec::new(), 0, VecDeque::new());
    let mut can_cut = !dialect.bare_returns && !dialect.numbers_rows;
    while can_cut || !under_way.is_empty() {
        if can_cut && under_way.len() <= threads {
            let end = read_piece(&mut text, &mut unread, bytes, |line| dialect.is_whole_row(line, is_row))?;
            can_cut = end.is_some();
            if let Some(end) = end {
                let next = unread[end..].to_vec();
                let piece = std::mem::replace(&mut unread, next);
                let lines_before = lines;
                lines += memchr::memchr_iter(b'\n', &piece[..end]).count() as i64;
                under_way.push_back(thread::spawn(move || Piece::of(&piece, lines_before..lines, dialect, is_row)));
            }
        } else if let Some(piece) = under_way.pop_front()
            && piece.join().expect("a reader has met an internal error")?.visit(&mut visit).is_break()
        {
            return Ok(());
        }
    }
    // This is the last piece, or all that follows a long stretch without a place to cut.
    Rows::new((&unread[..]).chain(text), dialect)
        .starting_with(is_row)
        .for_each(|row| visit(Row { line: lines + row.line, ..row }))
}

/// Appends `bytes` of the text, and then lines up to a whole row. Returns where that starts, if it comes soon.
fn read_piece(
    text: &mut impl BufRead,
    unread: &mut Vec<u8>,
    bytes: u64,
    is_whole_row: impl Fn(&[u8]) -> bool,
) -> io::Result<Option<usize>> {
    text.take(bytes).read_to_end(unread)?;
    let mut further = text.take(8 * bytes);
    further.read_until(b'\n', unread)?;
    loop {
        let start = unread.len();
        if further.read_until(b'\n', unread)? == 0 || !unread.ends_with(b"\n") {
            return Ok(None);
        } else if is_whole_row(&unread[start..]) {
            return Ok(Some(start));
        }
    }
}

/// Rows that own their text.
#[derive(Default)]
struct Piece {
    rows: Vec<KeptRow>,
    raw: Vec<u8>,
    text: String,
    /// Each cell's place in `text`.
    cells: Vec<Range<usize>>,
}

struct KeptRow {
    line: i64,
    raw: Range<usize>,
    cells: Result<Range<usize>, &'static str>,
}

impl Piece {
    /// One more line follows its own. It only shows that a quote which is open there will not be closed.
    fn of(bytes: &[u8], lines: Range<i64>, dialect: Dialect, is_row: impl IsRow) -> io::Result<Self> {
        let mut piece = Self::default();
        piece.raw.reserve(bytes.len());
        piece.text.reserve(bytes.len());
        let mut rows = Rows::new(bytes, dialect).starting_with(is_row);
        while let Some(Row { line, raw, cells }) = rows.next()?
            && lines.start + line <= lines.end
        {
            let (first_byte, first_cell) = (piece.raw.len(), piece.cells.len());
            piece.raw.extend_from_slice(raw);
            for cell in cells.iter().flatten() {
                piece.cells.push(piece.text.len()..piece.text.len() + cell.len());
                piece.text.push_str(cell);
            }
            let cells = cells.map(|_| first_cell..piece.cells.len());
            piece.rows.push(KeptRow { line: lines.start + line, raw: first_byte..piece.raw.len(), cells });
        }
        Ok(piece)
    }

    fn visit(self, mut visit: impl FnMut(Row) -> ControlFlow<()>) -> ControlFlow<()> {
        self.rows.into_iter().try_for_each(|KeptRow { line, raw, cells }| {
            let cells = cells.map(|cells| self.cells[cells].iter().map(|cell| &self.text[cell.clone()]).collect());
            visit(Row { line, raw: &self.raw[raw], cells })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wherever_the_pieces_end_they_give_the_rows_of_one_reader() {
        let lines: [&[u8]; 9] = [
            b"id,plain,1\n",
            b"id,\"two\nlines\",2\r\n",
            b"id,\"a stray quote,3\n",
            b"id,\"quoted, caf\xc3\xa9\",4\r\n",
            b"\n",
            b"id,not UTF-8 \xff,5\n",
            b"id,too few\n",
            b"id,half a letter,\xc3\n",
            b"id,\"cut off",
        ];
        let text: Vec<u8> = (0..150).flat_map(|place| lines[place * place / 7 % 8]).chain(lines[8]).copied().collect();
        let is_row = |cells: &[&str]| matches!(cells, ["id", _, views] if views.parse::<u8>().is_ok());
        let note = |seen: &mut Vec<_>, row: Row| {
            seen.push(format!("{} {} {:?}", row.line, row.raw(), row.cells));
            ControlFlow::Continue(())
        };
        let mut expected = Vec::new();
        Rows::new(&text[..], Dialect::CSV).starting_with(is_row).for_each(|row| note(&mut expected, row)).unwrap();
        assert!(
            ["not closed", crate::text::CUT_OFF, "café"]
                .iter()
                .all(|part| expected.iter().any(|row| row.contains(part)))
        );
        for bytes in 1..80 {
            let mut seen = Vec::new();
            in_pieces_of(bytes, &text[..], Dialect::CSV, is_row, |row| note(&mut seen, row)).unwrap();
            assert_eq!(seen, expected, "in pieces of {bytes} bytes");
        }
    }
}
