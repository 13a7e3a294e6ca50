//! What the rows of a result look like, known from their type. A start compares that with the result's table.

use crate::Cells;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellKind {
    Integer,
    Real,
    Text,
    Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellShape {
    pub kind: CellKind,
    pub may_be_null: bool,
}

/// A type whose values all have the same kinds of cells.
pub trait Shaped: Cells {
    fn shape(cells: &mut Vec<CellShape>);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableShape {
    /// Its name in schema `results`.
    pub table: &'static str,
    pub key: Vec<CellShape>,
    pub value: Vec<CellShape>,
}

impl TableShape {
    pub fn of<K: Shaped, V: Shaped>(table: &'static str) -> Self {
        let (mut key, mut value) = (Vec::new(), Vec::new());
        K::shape(&mut key);
        V::shape(&mut value);
        Self { table, key, value }
    }
}

impl<T: Shaped> Shaped for Option<T> {
    fn shape(cells: &mut Vec<CellShape>) {
        let start = cells.len();
        T::shape(cells);
        let [cell] = &mut cells[start..] else { panic!("only a single cell can be optional") };
        cell.may_be_null = true;
    }
}

impl<T: Shaped, const N: usize> Shaped for [T; N] {
    fn shape(cells: &mut Vec<CellShape>) {
        (0..N).for_each(|_| T::shape(cells));
    }
}
