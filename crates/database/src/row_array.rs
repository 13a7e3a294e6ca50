//! Rows of a table as one binary array, which a statement takes as its parameter.

use sqlx::encode::IsNull;
use sqlx::error::BoxDynError;
use sqlx::postgres::types::Oid;
use sqlx::postgres::{PgArgumentBuffer, PgTypeInfo};
use sqlx::{Encode, Postgres, Type};
use tubeflow_events::Value;

use crate::catalog::Attribute;
use crate::copy::{CopyBuffer, array_header};

#[derive(Default)]
pub struct RowArray {
    elements: CopyBuffer,
    length: u32,
    row: CopyBuffer,
}

impl RowArray {
    pub fn push(&mut self, cells: &[Value], columns: &[Attribute]) {
        self.row.0.clear();
        self.row.0.extend_from_slice(&(cells.len() as u32).to_be_bytes());
        for (cell, column) in cells.iter().zip(columns) {
            self.row.0.extend_from_slice(&column.type_oid.to_be_bytes());
            self.row.value(*cell, &column.type_name);
        }
        self.elements.field(Some(&self.row.0));
        self.length += 1;
    }

    /// `None` if there are no rows.
    pub fn finish(self, columns: &[Attribute]) -> Option<Vec<u8>> {
        (self.length > 0).then(|| [array_header(columns[0].row_oid, self.length), self.elements.0].concat())
    }
}

/// Bytes in the binary format of whatever type the statement gives its parameter.
pub struct Binary<'a>(pub &'a [u8]);

impl Type<Postgres> for Binary<'_> {
    fn type_info() -> PgTypeInfo {
        PgTypeInfo::with_oid(Oid(0))
    }
}

impl Encode<'_, Postgres> for Binary<'_> {
    fn encode_by_ref(&self, buffer: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
        buffer.extend_from_slice(self.0);
        Ok(IsNull::No)
    }
}
