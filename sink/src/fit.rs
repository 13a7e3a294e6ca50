//! Checks at the start that each result fits its table, and not only when the first such row comes.

use tubeflow_database::catalog::Attribute;
use tubeflow_database::copy::column_holds;
use tubeflow_events::{Error, Result, TableShape};

pub fn check(shape: &TableShape, columns: &[Attribute]) -> Result<()> {
    let Some(misfit) = misfit(shape, columns) else { return Ok(()) };
    Err(Error::new(format!("the rows for results.{} do not fit that table", shape.table))
        .because(misfit)
        .hint("undo any change that was made to the table by hand; for a new analysis, correct its migration"))
}

fn misfit(shape: &TableShape, columns: &[Attribute]) -> Option<String> {
    let cells = shape.key.len() + shape.value.len();
    if cells != columns.len() {
        return Some(format!("a row has {cells} cells, and the table {} columns", columns.len()));
    }
    shape.key.iter().chain(&shape.value).zip(columns).enumerate().find_map(|(index, (cell, column))| {
        let name = &column.name;
        if !column_holds(&column.type_name, cell.kind) {
            Some(format!(
                "the column {name} has the type {}, and its cells are of the kind {:?}",
                column.type_name, cell.kind
            ))
        } else if cell.may_be_null && !column.takes_null {
            Some(format!("the column {name} is declared not null, and its cells may be null"))
        } else if column.is_key != (index < shape.key.len()) {
            Some(format!("the primary key must be the first {} columns, and differs at {name}", shape.key.len()))
        } else {
            None
        }
    })
}
