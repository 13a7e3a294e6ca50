//! How each type of value is written to a column in the binary format of `COPY`, and read back.

use compact_str::CompactString;
use tubeflow_database::copy::{CopyBuffer, time_from_micros};
use tubeflow_events::{Category, Count, Language, Links, Rank, Rating, Region, SourceId, Time, VideoFormat, VideoId};

use crate::known::Digest;

pub trait Column: Sized {
    fn write(&self, row: &mut CopyBuffer);

    /// `None` if the bytes are no such value.
    fn read(bytes: &[u8]) -> Option<Self>;
}

/// A field of a fact. Its column may be NULL if it is an `Option`.
pub trait Field: Sized {
    fn put(&self, row: &mut CopyBuffer);

    /// `None` if the column holds no such value.
    fn take(column: Option<&[u8]>) -> Option<Self>;
}

impl<T: Column> Field for T {
    fn put(&self, row: &mut CopyBuffer) {
        self.write(row);
    }

    fn take(column: Option<&[u8]>) -> Option<Self> {
        T::read(column?)
    }
}

impl<T: Column> Field for Option<T> {
    fn put(&self, row: &mut CopyBuffer) {
        match self {
            Some(value) => value.write(row),
            None => row.field(None::<&[u8]>),
        }
    }

    fn take(column: Option<&[u8]>) -> Option<Self> {
        column.map_or(Some(None), |bytes| T::read(bytes).map(Some))
    }
}

/// The columns of a stored row that are yet to be read, each with its name.
pub struct Columns<'a, 'b>(pub &'a mut dyn Iterator<Item = (&'static str, Option<&'b [u8]>)>);

/// The name of a column that holds what no fact can have.
pub type Damaged = &'static str;

impl<'b> Columns<'_, 'b> {
    pub fn take<T: Field>(&mut self) -> Result<T, Damaged> {
        let (name, column) = self.0.next().expect("a row has each of its table's columns");
        T::take(column).ok_or(name)
    }

    pub fn take_bytes(&mut self) -> Option<&'b [u8]> {
        self.0.next()?.1
    }
}

pub fn damaged(cause: &str) -> sqlx::Error {
    sqlx::Error::Decode(cause.into())
}

macro_rules! columns {
    ($($type:ty: |$value:ident, $row:ident| $write:expr, |$bytes:ident| $read:expr;)*) => {$(
        impl Column for $type {
            fn write(&self, $row: &mut CopyBuffer) {
                let $value = self;
                $write;
            }

            fn read($bytes: &[u8]) -> Option<Self> {
                $read
            }
        }
    )*};
}

columns! {
    bool: |flag, row| row.field(Some([u8::from(*flag)])), |bytes| Some(bytes == [1]);
    Category: |category, row| row.field(Some(category.as_str())),
        // Only a chart has the category `All`, which no input can name.
        |bytes| if bytes == b"All" { Some(Category::ALL) } else { Category::new(str::from_utf8(bytes).ok()?) };
    CompactString: |text, row| row.field(Some(text)), |bytes| CompactString::from_utf8(bytes).ok();
    Count: |count, row| row.field(Some(count.get().to_be_bytes())), |bytes| Count::new(integer(bytes)?);
    Digest: |digest, row| row.field(Some(digest)), |bytes| bytes.try_into().ok();
    Language: |language, row| row.field(Some(language.as_str())), |bytes| Language::new(str::from_utf8(bytes).ok()?);
    Rank: |rank, row| row.field(Some(rank.get().to_be_bytes())),
        |bytes| Rank::new(i32::from_be_bytes(bytes.try_into().ok()?).into());
    Rating: |rating, row| row.field(Some(rating.get().to_be_bytes())),
        |bytes| Rating::new(f64::from_be_bytes(bytes.try_into().ok()?));
    Region: |region, row| row.field(Some(region.as_str())), |bytes| str::from_utf8(bytes).ok()?.parse().ok();
    SourceId: |source, row| row.field(Some(source.0.to_be_bytes())), |bytes| integer(bytes).map(SourceId);
    Time: |time, row| row.time(Some(*time)), |bytes| integer(bytes).map(time_from_micros);
    VideoFormat: |format, row| row.field(Some(format.as_str())), |bytes| str::from_utf8(bytes).ok()?.parse().ok();
    VideoId: |video, row| row.field(Some(video.to_ascii())), |bytes| VideoId::parse(bytes);
}

fn integer(bytes: &[u8]) -> Option<i64> {
    bytes.try_into().ok().map(i64::from_be_bytes)
}

/// A list of links is stored as its ids between spaces.
pub fn join_links(links: &Links) -> Vec<u8> {
    let mut joined = Vec::with_capacity(links.len() * (VideoId::LEN + 1));
    for id in links.iter() {
        joined.extend_from_slice(&id.to_ascii());
        joined.push(b' ');
    }
    joined.pop();
    joined
}

pub fn split_links(video: VideoId, joined: &[u8]) -> Links {
    let mut ids = Vec::with_capacity(joined.len().div_ceil(VideoId::LEN + 1));
    ids.extend(joined.chunks(VideoId::LEN + 1).filter_map(|id| VideoId::parse(id.trim_ascii_end())));
    Links::new(video, ids)
}
