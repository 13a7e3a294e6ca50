use std::io::{self, Write};

use tubeflow_reader::{Column, Kind};

use super::{Out, Printer};

/// Objects, one on a line.
pub struct Json {
    out: Out,
    columns: Vec<Column>,
    is_array: bool,
    is_empty: bool,
}

impl Json {
    pub fn new(out: Out, columns: Vec<Column>) -> Self {
        Self { out, columns, is_array: true, is_empty: true }
    }

    pub fn lines(out: Out, columns: Vec<Column>) -> Self {
        Self { is_array: false, ..Self::new(out, columns) }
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
        let members = members.collect::<Vec<_>>().join(",");
        if !self.is_array {
            return writeln!(self.out, "{{{members}}}");
        }
        let start = if std::mem::take(&mut self.is_empty) { "[" } else { "," };
        write!(self.out, "{start}\n{{{members}}}")
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if self.is_array {
            writeln!(self.out, "{}]", if self.is_empty { "[" } else { "\n" })?;
        }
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
