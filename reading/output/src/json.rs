use std::io::{self, Write};

use tubeflow_reader::{Column, Kind};

use super::{Out, Printer};

/// An array of objects, one on a line.
pub struct Json {
    out: Out,
    columns: Vec<Column>,
    is_empty: bool,
}

impl Json {
    pub fn new(out: Out, columns: Vec<Column>) -> Self {
        Self { out, columns, is_empty: true }
    }
}

impl Printer for Json {
    fn row(&mut self, cells: &[Option<&str>]) -> io::Result<()> {
        let string = |text: &str| serde_json::Value::from(text).to_string();
        let members = self.columns.iter().zip(cells).map(|(column, cell)| {
            let value = match (cell, column.kind) {
                (None, _) | (Some("NaN" | "Infinity" | "-Infinity"), Kind::Decimal) => "null".to_owned(),
                (Some(json), Kind::Integer | Kind::Decimal | Kind::Boolean | Kind::List) => json.to_string(),
                (Some(text), _) => string(text),
            };
            format!("{}:{}", string(&column.name), escape_controls(value))
        });
        let start = if std::mem::take(&mut self.is_empty) { "[" } else { "," };
        write!(self.out, "{start}\n{{{}}}", members.collect::<Vec<_>>().join(","))
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        writeln!(self.out, "{}]", if self.is_empty { "[" } else { "\n" })?;
        self.out.flush()
    }
}

/// JSON lets the control characters above U+007E stand, and some terminals obey them.
fn escape_controls(json: String) -> String {
    if !json.contains(char::is_control) {
        return json;
    }
    json.chars().map(|c| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() }).collect()
}
