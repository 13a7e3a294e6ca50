//! What has been settled, once for a whole file, about columns that can be read in more than one way.

use std::borrow::Cow;

use super::{Catalog, Field, Fields};
use crate::text::{self, ListStyle};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// The fields whose columns are left unused, each with the reason, which is empty where it needs no notice.
    pub unused: Vec<(Field, String)>,
    /// Those of them that were likely meant to be read, which is worth a warning.
    pub doubted: Vec<Field>,
    /// The bare date that is the publication time. Any other is the observation's, where nothing else is.
    pub publication: Option<Field>,
    /// Dates without a year have passed through numbers, and get their last zero back.
    pub restores_zeros: bool,
    /// Unknown if no cell has shown it. Each cell is then taken by itself.
    pub tags: Option<ListStyle>,
    /// A spreadsheet has taken lengths such as `4:13` for times of day, and saved `4:13:00`.
    pub unpads_minutes: bool,
    /// Ranks count from 0.
    pub is_zero_based: bool,
    /// The times of `Field::UnnamedTime` are the observation's.
    pub reads_unnamed_time: bool,
    /// The region is not that of a chart.
    pub is_off_chart: bool,
}

impl Plan {
    /// Afterwards the record has no bare date, and nothing from an unused column.
    pub fn apply(&self, fields: &mut Fields) {
        for (field, _) in &self.unused {
            fields.take(*field);
        }
        if let Some(time) = fields.take(Field::UnnamedTime).filter(|_| self.reads_unnamed_time) {
            fields.set(Field::Observed, time);
        }
        for bare in Field::BARE_DATES {
            let role = self.role(bare);
            if let Some(date) = fields.take(bare).filter(|_| fields.value(role).is_none()) {
                fields.set(role, date);
            }
        }
        if let Some(length) =
            fields.value(Field::Minutes).filter(|length| self.unpads_minutes && length.matches(':').count() == 2)
        {
            fields.set(Field::Minutes, length.strip_suffix(":00").unwrap_or(length).to_owned());
        }
        for field in [Field::Observed, Field::Published].into_iter().filter(|_| self.restores_zeros) {
            if let Some(date) = fields.value(field).filter(|date| text::may_lack_zero(date)) {
                fields.set(field, format!("{date}0"));
            }
        }
    }

    /// The field that a column ends up in.
    pub fn role(&self, field: Field) -> Field {
        match field {
            _ if self.publication == Some(field) => Field::Published,
            Field::Date | Field::Timestamp | Field::UnnamedTime => Field::Observed,
            Field::Duration => Field::Length,
            _ => field,
        }
    }

    pub fn doubt(&mut self, field: Field, reason: String) {
        self.unused.push((field, reason));
        self.doubted.push(field);
    }

    pub fn why_unused(&self, field: Field) -> Option<&str> {
        self.unused.iter().find(|(unused, _)| *unused == field).map(|(_, reason)| reason.as_str())
    }

    /// Whether a record's dates may come out otherwise than under the default plan.
    pub fn changes_dates(&self) -> bool {
        self.publication.is_some()
            || self.restores_zeros
            || self.reads_unnamed_time
            || Field::DATES.iter().any(|&date| self.why_unused(date).is_some())
    }

    pub fn in_words(&self, catalog: &Catalog) -> impl Iterator<Item = String> + use<> {
        let bare_date = |field| {
            let column = catalog.giving(field).filter(|_| self.why_unused(field).is_none())?;
            let role = self.role(field);
            (self.publication == Some(field) || catalog.giving(role).is_none())
                .then(|| format!("{} read as {}", column.name, role.name()))
        };
        let rest = [
            self.restores_zeros.then(|| "a date such as 13.1 read as 13.10".to_owned()),
            self.tags.filter(|_| catalog.giving(Field::Tags).is_some()).map(|style| format!("tags {style}")),
            self.is_zero_based.then(|| "ranks counted from 0".to_owned()),
        ];
        [Field::Date, Field::Timestamp, Field::UnnamedTime].map(bare_date).into_iter().chain(rest).flatten()
    }

    pub fn tags<'a>(&self, cell: &'a str) -> Vec<Cow<'a, str>> {
        self.tags.or_else(|| ListStyle::shown_by(cell).next()).unwrap_or(ListStyle::Bars).items(cell)
    }
}
