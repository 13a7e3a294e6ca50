//! Tells how the files were read: each by itself, or once for each layout if they are many.

use indicatif::HumanCount;
use tubeflow_events::Time;

use super::account::distinct;
use super::{Account, Figures};

/// Up to this many files are listed one by one.
const FEW_FILES: usize = 20;
const MOST_REGIONS: usize = 8;
const MOST_COLUMNS: usize = 80;

#[derive(Default)]
pub struct Summary {
    first_files: Vec<Account>,
    /// For each layout, the number of files and their accounts added up. The name is that of the first.
    layouts: Vec<(usize, Account)>,
}

impl Summary {
    pub fn add(&mut self, account: Account) {
        if account.is_refused {
            return;
        }
        if self.first_files.len() <= FEW_FILES {
            self.first_files.push(account.clone());
        }
        match self.layouts.iter_mut().find(|(_, sum)| sum.is_read_like(&account)) {
            None => self.layouts.push((1, account)),
            Some((files, sum)) => {
                *files += 1;
                sum.figures.add(account.figures);
                let new: Vec<_> = account
                    .columns
                    .into_iter()
                    .filter(|column| column.field.is_none() && !sum.columns.contains(column))
                    .collect();
                sum.columns.extend(new.into_iter().take((10 * MOST_COLUMNS).saturating_sub(sum.columns.len())));
                sum.settled = distinct(std::mem::take(&mut sum.settled).into_iter().chain(account.settled));
            }
        }
    }

    /// Whether there are too many files to list each.
    pub fn is_grouped(&self) -> bool {
        self.first_files.len() > FEW_FILES
    }

    pub fn has_layout_of(&self, account: &Account) -> bool {
        self.layouts.iter().any(|(_, sum)| sum.is_read_like(account))
    }

    pub fn lines(&self) -> Vec<String> {
        if !self.is_grouped() {
            return self.first_files.iter().flat_map(|account| account.lines(&account.name)).collect();
        }
        let lines = |(files, sum): &(usize, Account)| match files {
            1 => sum.lines(&sum.name),
            _ => sum.lines(&format!("{} files, such as {}", HumanCount(*files as u64), sum.name)),
        };
        self.layouts.iter().flat_map(lines).collect()
    }
}

impl Account {
    /// Such as `a trending table (CSV)`.
    pub fn taken_for(&self) -> String {
        format!("{} ({})", self.layouts.join(" and "), self.format)
    }

    fn is_read_like(&self, other: &Self) -> bool {
        let is_on_chart = |account: &Self| account.figures.on_chart > 0;
        (&self.layouts, self.format, &self.passed_over, is_on_chart(self))
            == (&other.layouts, other.format, &other.passed_over, is_on_chart(other))
    }

    fn lines(&self, name: &str) -> Vec<String> {
        let mut lines: Vec<_> =
            self.passed_over.iter().map(|what| format!("passed over the {what} in {name}")).collect();
        if self.layouts.is_empty() {
            return lines;
        }
        lines.push(format!("{name}: {}", self.taken_for()));
        lines.push(format!("  {}", self.figures.in_words()));
        lines.extend((!self.settled.is_empty()).then(|| format!("  {}", self.settled.join("; "))));
        lines.extend(self.figures.caveats().map(|caveat| format!("  {caveat}")));
        let unused = self.columns.iter().filter(|column| column.field.is_none());
        let names = distinct(unused.clone().map(|column| column.name.as_str()));
        lines.extend((!names.is_empty()).then(|| format!("  unused columns: {}", listed(&names, MOST_COLUMNS))));
        let notices =
            unused.filter_map(|column| Some(format!("  {} is left unused: {}", column.name, column.notice.as_ref()?)));
        lines.extend(notices.take(10));
        lines
    }
}

impl Figures {
    /// What a reader of its results should know.
    pub(super) fn caveats(&self) -> impl Iterator<Item = String> {
        let caveats = [
            (
                self.rounded,
                "have rounded views, as in 1.2M; no speed is measured across a step that the rounding could explain",
            ),
            (
                self.before_publication,
                "seem to precede their video's publication, since a day without a time counts as its midnight in UTC; \
                 they give no growth or forecast",
            ),
        ];
        let caveats = caveats.into_iter().filter(|(count, _)| *count > 0);
        caveats.map(|(count, caveat)| format!("{} of its readings {caveat}", HumanCount(count)))
    }

    /// Such as `200 readings, 3 links; observed 2024-06-03; region US; on a chart`.
    pub fn in_words(&self) -> String {
        let counts = [
            (self.channel_readings, "channel reading"),
            (self.links, "link"),
            (self.positions, "chart position"),
            (self.rejected, "rejected record"),
        ];
        let readings = (self.readings > 0 || self.channel_readings == 0).then_some((self.readings, "reading"));
        let counts = readings.into_iter().chain(counts.into_iter().filter(|(count, _)| *count > 0));
        let counts: Vec<_> = counts
            .map(|(count, what)| format!("{} {what}{}", HumanCount(count), if count == 1 { "" } else { "s" }))
            .collect();
        let span = self.span.map(|(first, last)| match first == last {
            true => format!("observed {}", moment(first)),
            false => format!("observed from {} to {}", moment(first), moment(last)),
        });
        let regions: Vec<_> = self.regions.iter().map(|region| region.as_str()).collect();
        let regions = match regions[..] {
            [] => None,
            ["ZZ"] => Some("no region".to_owned()),
            [region] => Some(format!("region {region}")),
            _ => Some(format!("regions {}", listed(&regions, MOST_REGIONS))),
        };
        let chart = match self.on_chart {
            0 => "not on a chart",
            on_chart if on_chart == self.readings => "on a chart",
            _ => "partly on a chart",
        };
        let parts = [Some(counts.join(", ")), span, regions, (self.readings > 0).then(|| chart.to_owned())];
        parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}

fn moment(time: Time) -> String {
    time.to_string().trim_end_matches("T00:00:00Z").to_owned()
}

fn listed(names: &[&str], most: usize) -> String {
    match names.split_at_checked(most) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
