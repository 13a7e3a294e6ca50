//! Settles, from a file's values, how to read the columns whose names do not tell.

use tubeflow_events::{Error, Result};

use super::bare_date::BareDate;
use super::unnamed_time::UnnamedTime;
use crate::formats::{Catalog, Field, Fields, Plan, column_flag, countries};
use crate::text::{self, ListStyle, Spelled, ids};

/// So many records show whether a column holds what its name says.
const SAMPLE: usize = 10_000;

type Fits = fn(&str) -> bool;

/// The columns that a reading can do without: what each should hold, and the test for it.
const OPTIONAL: [(Field, &str, Fits); 15] = [
    (Field::Published, "dates", |value| Spelled::parse(value).is_some()),
    (Field::Timestamp, "dates", |value| Spelled::parse(value).is_some_and(|date| !date.lacks_year())),
    (Field::Region, "countries", |value| countries::named(value).is_some()),
    (Field::Length, "lengths", is_length),
    (Field::Duration, "lengths", is_length),
    (Field::Minutes, "lengths", is_length),
    (Field::Milliseconds, "whole numbers", is_whole),
    (Field::Size, "whole numbers", is_whole),
    (Field::Likes, "counts", is_count),
    (Field::Dislikes, "counts", is_count),
    (Field::Comments, "counts", is_count),
    (Field::Rating, "numbers", is_number),
    (Field::Ratings, "counts", is_count),
    (Field::Rank, "whole numbers", is_whole),
    (Field::Related, "video ids", |value| {
        ids::words(value).next().is_none() || ids::words(value).any(|word| ids::video_id(word).is_some())
    }),
];

fn is_count(value: &str) -> bool {
    text::is_count(value) || text::is_no_count(value)
}

fn is_whole(value: &str) -> bool {
    text::count(value, None).is_some() || text::is_no_count(value)
}

fn is_number(value: &str) -> bool {
    text::rating(value).is_some()
}

fn is_length(value: &str) -> bool {
    text::duration(value, None).is_some() || is_number(value) || text::is_no_count(value)
}

#[derive(Default)]
pub struct ColumnSurvey {
    records: usize,
    fits: [Fit; OPTIONAL.len()],
    lengths: Lengths,
    minutes: Lengths,
    /// How many records have the rank 0, and how many 1.
    first_ranks: [usize; 2],
    /// The number of cells that speak for each style.
    tag_styles: [usize; ListStyle::ALL.len()],
    tags_by_layout: Option<ListStyle>,
    zeros: Zeros,
    bare_dates: [BareDate; Field::BARE_DATES.len()],
    unnamed_time: UnnamedTime,
}

#[derive(Default)]
struct Fit {
    fitting: usize,
    unfitting: usize,
    example: String,
}

/// Of the lengths that have no unit.
#[derive(Default)]
struct Lengths {
    numbers: usize,
    with_fraction: usize,
    under_15: usize,
    under_100: usize,
    /// Over 12 hours, if they are seconds. That is YouTube's limit for an upload.
    too_long: usize,
    /// Those such as `1:04:13`, and those such as `4:13:00`, which a spreadsheet may have made of `4:13`.
    with_seconds: usize,
    without_seconds: usize,
}

/// Of the dates such as `13.1`, which a spreadsheet may have made of `13.10`.
#[derive(Default)]
struct Zeros {
    first_short: Option<(i64, String)>,
    /// Some date is like `13.09`, or like `13.9`.
    has_padded: bool,
    has_unpadded: bool,
}

impl ColumnSurvey {
    pub fn add(&mut self, line: i64, fields: &Fields) {
        self.unnamed_time.add(fields);
        let Ok(video) = fields.video() else { return };
        self.records += 1;
        self.tags_by_layout = fields.layout.tags;
        for style in fields.text(Field::Tags).into_iter().flat_map(ListStyle::shown_by) {
            self.tag_styles[style as usize] += 1;
        }
        for (evidence, field) in self.bare_dates.iter_mut().zip(Field::BARE_DATES) {
            evidence.add(field, video, fields);
        }
        Field::DATES.iter().filter_map(|&field| fields.value(field)).for_each(|date| self.zeros.add(line, date));
        if self.records > SAMPLE {
            return;
        }
        for (fit, (field, _, fits)) in self.fits.iter_mut().zip(OPTIONAL) {
            match if field.is_free_text() { fields.text(field) } else { fields.value(field) } {
                None => {}
                Some(value) if fits(value) => fit.fitting += 1,
                Some(value) if fit.unfitting == 0 => {
                    (fit.unfitting, fit.example) = (1, value.chars().take(40).collect())
                }
                Some(_) => fit.unfitting += 1,
            }
        }
        fields.value(Field::Duration).into_iter().for_each(|length| self.lengths.add(length));
        fields.value(Field::Minutes).into_iter().for_each(|length| self.minutes.add(length));
        if let Some(rank @ (0 | 1)) = fields.value(Field::Rank).and_then(|rank| text::count(rank, None)) {
            self.first_ranks[rank as usize] += 1;
        }
    }

    /// The plan, and a warning if it rests on little. `is_dated` says that a flag or the file's name gives a date.
    pub fn conclude(
        &self,
        name: &str,
        catalog: &Catalog,
        decimal_mark: Option<char>,
        is_dated: bool,
    ) -> Result<(Plan, Option<String>)> {
        // Where 0 stands for no rank, it does not come once for each list.
        let is_zero_based = self.first_ranks[0] > 0 && self.first_ranks[0] == self.first_ranks[1];
        let mut plan = Plan {
            tags: self.tag_style(),
            is_zero_based,
            unpads_minutes: self.minutes.are_padded(),
            ..Plan::default()
        };
        plan.restores_zeros = self.zeros.were_lost(name, decimal_mark)?;
        for (fit, (field, what, _)) in self.fits.iter().zip(OPTIONAL) {
            // A few values that do not fit are their rows' fault, and those rows are rejected.
            let is_misfit = fit.unfitting > fit.fitting && fit.unfitting >= if fit.fitting == 0 { 2 } else { 5 };
            if is_misfit && !catalog.is_chosen(field) {
                let reason = format!("its values, such as {}, are not {what}", fit.example);
                let has_figures = fit.example.starts_with(|c: char| c.is_ascii_digit());
                if field.is_count() && has_figures {
                    plan.doubt(field, reason)
                } else {
                    plan.unused.push((field, reason))
                }
            }
        }
        if let Some(unit) = self.lengths.other_unit() {
            let column = catalog.name_of(Field::Duration);
            let flags = format!("--column length_{unit}={column} or --column length_seconds={column}");
            plan.unused.push((Field::Duration, format!("it may be in {unit}; pass {flags}")));
        }
        let warning = self.give_roles(&mut plan, catalog, is_dated).map(|column| {
            format!(
                "the column {column} of {name} is read as the time of observation, although no video has two; \
                 pass --column published_at={column} if it is the upload's, or --column observed_at={column} if not"
            )
        });
        self.settle_unnamed_time(&mut plan, catalog);
        Ok((plan, warning))
    }

    /// The other dates must have their roles.
    fn settle_unnamed_time(&self, plan: &mut Plan, catalog: &Catalog) {
        let Some(column) = catalog.giving(Field::UnnamedTime) else { return };
        let has = |role| {
            let is_read = |field| catalog.giving(field).is_some() && plan.why_unused(field).is_none();
            Field::DATES.into_iter().any(|field| is_read(field) && plan.role(field) == role)
        };
        let varies = self.unnamed_time.varies();
        let lacking = [Field::Observed, Field::Published].into_iter().filter(|&role| !has(role));
        let flags: Vec<_> = lacking.map(|role| column_flag(role.name(), &column.name)).collect();
        if varies && !has(Field::Observed) {
            plan.reads_unnamed_time = true;
        } else if varies || flags.is_empty() || self.records == 0 || self.unnamed_time.is_copy_of_publication() {
            plan.unused.push((Field::UnnamedTime, String::new()));
        } else {
            plan.doubt(Field::UnnamedTime, format!("it holds times; to read them, pass {}", flags.join(" or ")));
        }
    }

    /// Decides what each bare date is. Returns the name of one that is taken for the observation's with some doubt.
    fn give_roles<'c>(&self, plan: &mut Plan, catalog: &'c Catalog, is_dated: bool) -> Option<&'c str> {
        let has = |plan: &Plan, field| catalog.giving(field).is_some() && plan.why_unused(field).is_none();
        let (mut has_observed, mut has_published, mut doubtful) =
            (has(plan, Field::Observed), has(plan, Field::Published), None);
        for (evidence, field) in self.bare_dates.iter().zip(Field::BARE_DATES) {
            if !has(plan, field) || evidence.is_empty() {
                continue;
            }
            if !has_published && evidence.is_publication() {
                (plan.publication, has_published) = (Some(field), true);
            } else if is_dated && evidence.is_copy_of_publication() {
                plan.unused.push((field, format!("it repeats the day of {}", catalog.name_of(Field::Published))));
            } else if field == Field::Timestamp && is_dated && !has_published && evidence.is_spread() {
                let column = catalog.name_of(field);
                let flags = ["published_at", "observed_at"].map(|role| column_flag(role, column)).join(" or ");
                plan.doubt(field, format!("it may be the upload's time; pass {flags}"));
            } else if has_observed {
                plan.unused.push((field, String::new()));
            } else {
                has_observed = true;
                let is_doubtful = !has_published
                    && (evidence.is_doubtful() || field == Field::Timestamp && evidence.is_spread())
                    || evidence.is_copy_of_publication();
                doubtful = is_doubtful.then(|| catalog.name_of(field));
            }
        }
        doubtful
    }

    /// The style that most cells show. Of separators, the layout's own counts, since a tag may hold any other.
    fn tag_style(&self) -> Option<ListStyle> {
        let most = ListStyle::ALL.into_iter().zip(self.tag_styles).rev().max_by_key(|(_, cells)| *cells);
        let shown = most.filter(|(_, cells)| *cells > 0).map(|(style, _)| style);
        shown.filter(|style| *style == ListStyle::Printed).or(self.tags_by_layout).or(shown)
    }
}

impl Lengths {
    fn add(&mut self, length: &str) {
        if length.matches(':').count() == 2 {
            *(if length.ends_with(":00") { &mut self.without_seconds } else { &mut self.with_seconds }) += 1;
        }
        let Some(length) = text::rating(length) else { return };
        self.numbers += 1;
        self.with_fraction += usize::from(length.fract() != 0.0);
        self.under_15 += usize::from(length < 15.0);
        self.under_100 += usize::from(length < 100.0);
        self.too_long += usize::from(length > 12.0 * 3600.0);
    }

    fn are_padded(&self) -> bool {
        self.without_seconds >= 2 && self.without_seconds > 4 * self.with_seconds
    }

    /// YouTube gives whole seconds, and few videos are under 15. Small numbers, or ones with fractions, are more likely
    /// to have been divided by 60.
    fn other_unit(&self) -> Option<&'static str> {
        let may_be_minutes = self.with_fraction * 5 > self.numbers && self.under_100 * 2 > self.numbers
            || self.numbers >= 3 && self.under_15 * 2 > self.numbers
            || self.are_padded();
        let may_be_milliseconds = self.too_long * 4 > self.numbers;
        [(may_be_minutes, "minutes"), (may_be_milliseconds, "milliseconds")]
            .into_iter()
            .find(|(may, _)| *may)
            .map(|(_, unit)| unit)
    }
}

impl Zeros {
    fn add(&mut self, line: i64, date: &str) {
        match date.split_once(['.', ',']).filter(|_| date.len() <= 5).map(|(_, last)| last.as_bytes()) {
            Some(_) if text::may_lack_zero(date) => _ = self.first_short.get_or_insert_with(|| (line, date.to_owned())),
            Some([b'0', _]) => self.has_padded = true,
            // A number would have lost the zero of `13.10`, and none could give `13.9`.
            Some([b'4'..=b'9'] | [_, b'0']) => self.has_unpadded = true,
            _ => {}
        }
    }

    fn were_lost(&self, name: &str, decimal_mark: Option<char>) -> Result<bool> {
        let Some((line, date)) = &self.first_short else { return Ok(false) };
        match decimal_mark {
            _ if self.has_padded != self.has_unpadded => Ok(self.has_padded),
            Some(mark) => Ok(date.contains(mark)),
            None => {
                let (mark, other) = if date.contains('.') { ('.', ',') } else { (',', '.') };
                Err(Error::new(format!("cannot tell whether the dates in {name} have lost a zero"))
                    .because(format!("line {line} has the date {date}, which a spreadsheet may have made of {date}0"))
                    .hint(format!("pass --decimal-mark {mark} if it is {date}0, or --decimal-mark {other} if not")))
            }
        }
    }
}
