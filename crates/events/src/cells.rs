//! A result is a collection of `(key, value)` pairs whose cells, in order, are the columns of a
//! table. Names and types of columns are written once, in the table's migration.

use std::num::NonZeroU64;
use std::rc::Rc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::{
    Category, CellKind, CellShape, Count, Counts, Day, Rating, Region, Shaped, SourceId, Time, VideoFormat, VideoId,
};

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
    ($($type:ty: $kind:ident => |$this:ident| $value:expr,)*) => {$(
        impl Cells for $type {
            fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
                let $this = self;
                row.push($value);
            }
        }

        impl Shaped for $type {
            fn shape(cells: &mut Vec<CellShape>) {
                cells.push(CellShape { kind: CellKind::$kind, may_be_null: false });
            }
        }
    )*};
}

one_cell! {
    u32: Integer => |number| Value::Integer((*number).into()),
    i64: Integer => |number| Value::Integer((*number).into()),
    bool: Integer => |flag| Value::Integer((*flag).into()),
    NonZeroU64: Integer => |number| Value::Integer(number.get().into()),
    i16: Integer => |number| Value::Integer((*number).into()),
    SourceId: Integer => |source| Value::Integer(source.0.into()),
    &str: Text => |text| Value::Text(text),
    f64: Real => |number| Value::Real(*number),
    i128: Integer => |number| Value::Integer(*number),
    isize: Integer => |number| Value::Integer(*number as i128),
    Count: Integer => |count| Value::Integer(count.get().into()),
    Rating: Real => |rating| Value::Real(rating.get()),
    Time: Time => |time| Value::Time(*time),
    Day: Time => |day| Value::Time(day.start()),
    VideoId: Text => |id| Value::Video(*id),
    VideoFormat: Text => |format| Value::Text(format.as_str()),
    Region: Text => |region| Value::Text(region.as_str()),
    Category: Text => |category| Value::Text(category.as_str()),
    CompactString: Text => |text| Value::Text(text),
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

        impl<$($type: Shaped),*> Shaped for ($($type,)*) {
            fn shape(cells: &mut Vec<CellShape>) {
                $($type::shape(cells);)*
            }
        }
    };
}

tuple_of_cells!(A 0, B 1);
tuple_of_cells!(A 0, B 1, C 2);
tuple_of_cells!(A 0, B 1, C 2, D 3);
