//! A result is a collection of `(key, value)` pairs whose cells, in order, are the columns of a
//! table. Names and types of columns are written once, in the table's migration.

use std::rc::Rc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::{Category, Count, Counts, Day, Rating, Region, SourceId, Time, VideoId};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Value<'a> {
    Null,
    Integer(i128),
    Real(f64),
    Text(&'a str),
    Time(Time),
    /// Stored as text.
    Video(VideoId),
}

/// A type that fills one or more columns.
pub trait Cells {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>);
}

macro_rules! one_cell {
    ($($type:ty => |$this:ident| $value:expr,)*) => {$(
        impl Cells for $type {
            fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
                let $this = self;
                row.push($value);
            }
        }
    )*};
}

one_cell! {
    u32 => |number| Value::Integer((*number).into()),
    i64 => |number| Value::Integer((*number).into()),
    bool => |flag| Value::Integer((*flag).into()),
    i16 => |number| Value::Integer((*number).into()),
    SourceId => |source| Value::Integer(source.0.into()),
    &str => |text| Value::Text(text),
    f64 => |number| Value::Real(*number),
    i128 => |number| Value::Integer(*number),
    isize => |number| Value::Integer(*number as i128),
    Count => |count| Value::Integer(count.get().into()),
    Rating => |rating| Value::Real(rating.get()),
    Time => |time| Value::Time(*time),
    Day => |day| Value::Time(day.start()),
    VideoId => |id| Value::Video(*id),
    Region => |region| Value::Text(region.as_str()),
    Category => |category| Value::Text(category.as_str()),
    CompactString => |text| Value::Text(text),
}

impl Counts {
    pub const CELLS: usize = 6;
}

impl Cells for Counts {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        self.views.cells(row);
        self.likes.cells(row);
        self.comments.cells(row);
        self.dislikes.cells(row);
        self.rating.cells(row);
        self.ratings.cells(row);
    }
}

/// Only for a `T` of one cell.
impl<T: Cells> Cells for Option<T> {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        match self {
            Some(value) => value.cells(row),
            None => row.push(Value::Null),
        }
    }
}

impl<T: Cells, const N: usize> Cells for [T; N] {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        self.iter().for_each(|item| item.cells(row));
    }
}

impl<T: Cells> Cells for Rc<T> {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        T::cells(self, row);
    }
}

macro_rules! tuple_of_cells {
    ($($type:ident $index:tt),*) => {
        impl<$($type: Cells),*> Cells for ($($type,)*) {
            fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
                $(self.$index.cells(row);)*
            }
        }
    };
}

tuple_of_cells!(A 0, B 1);
tuple_of_cells!(A 0, B 1, C 2);
tuple_of_cells!(A 0, B 1, C 2, D 3);
