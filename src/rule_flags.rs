//! What defines a rule, on the command line and in a file of rules.

use std::time::Duration;

use clap::{Args, value_parser};
use tubeflow_alerting::rules::{Condition, Filters, Rule, bare_statement};
use tubeflow_database::internal::Schemas;
use tubeflow_events::{Error, Explain, Region, Result};
use tubeflow_queries::ranges::count_range;

use crate::flags::duration;
use crate::study_flags::{study_or_all, text};

#[derive(Args)]
pub struct RuleFlags {
    /// The views without a schema are this study's
    #[arg(long, value_name = "NAME", value_parser = study_or_all)]
    study: Option<Schemas>,
    /// A key that comes back within this time of its alert raises no other. Both the data's time and the clock count
    #[arg(long, value_name = "TIME", default_value = "1d", value_parser = duration_or_none)]
    quiet: Duration,
    /// A look that takes longer is cancelled, and the rule is reported as slow
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = duration)]
    time_limit: Duration,
    /// The most alerts of one look. One more then says how many rows are left out
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = value_parser!(u32).range(1..=1000))]
    max_alerts: u32,
    #[command(flatten)]
    ready: Ready,
    /// Narrows a ready rule to this region
    #[arg(long, requires = "Ready")]
    region: Option<Region>,
    /// Narrows a ready rule to the category whose name starts so
    #[arg(long, requires = "Ready", value_parser = text)]
    category: Option<String>,
    /// Narrows a ready rule to the channel of this name or id
    #[arg(long, requires = "Ready", conflicts_with = "in_top_10", value_parser = text)]
    channel: Option<String>,
}

#[derive(Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Ready rules, instead of a SELECT")]
struct Ready {
    /// A video passes so many views_per_hour, views, likes or comments, or a channel so many subscribers, as in `views 1M`
    #[arg(long, num_args = 2, value_names = ["MEASURE", "N"], action = clap::ArgAction::Set)]
    above: Vec<String>,
    /// A video of the channel with this name or id enters a trending top 10
    #[arg(long, value_name = "CHANNEL", value_parser = text)]
    in_top_10: Option<String>,
    /// The share of channels that use this term on a day is twice that of the four weeks before
    #[arg(long, value_name = "TERM", value_parser = text)]
    term_doubles: Option<String>,
    /// Another video has the highest PageRank
    #[arg(long)]
    new_leader: bool,
    /// A category's share of the videos read on the newest day is so many percentage points above that of the week before
    #[arg(long, value_name = "POINTS", value_parser = points)]
    category_jump: Option<f64>,
}

impl RuleFlags {
    pub fn is_ready_rule(&self) -> bool {
        !matches!(self.ready.condition(), Ok(None))
    }

    pub fn filters(&self) -> Filters {
        let channel = self.channel.clone().or(self.ready.in_top_10.clone());
        Filters { region: self.region.map(|region| region.to_string()), category: self.category.clone(), channel }
    }

    /// `statement` is empty for a ready rule.
    pub fn rule(&self, name: &str, statement: &str) -> Result<Rule> {
        let statement = match (bare_statement(statement), self.ready.condition()?) {
            ("", Some(condition)) => condition.statement(&self.filters())?,
            (statement, None) if !statement.is_empty() => statement.to_owned(),
            _ => {
                let hint = "`tubeflow rule add --help` lists the ready rules";
                return Err(Error::new("a rule needs either a SELECT or a ready rule's flag").hint(hint).in_usage());
            }
        };
        let (schemas, Self { quiet, time_limit, max_alerts, .. }) =
            (self.study.clone().unwrap_or(Schemas::WHOLE), self);
        Ok(Rule {
            name: name.into(),
            statement,
            schemas,
            quiet: *quiet,
            time_limit: *time_limit,
            most_alerts: *max_alerts,
        })
    }
}

impl Ready {
    fn condition(&self) -> Result<Option<Condition>> {
        if let [measure, limit] = &self.above[..] {
            let unclear = || Error::new(format!("cannot understand --above {measure} {limit}")).in_usage();
            return Ok(Some(Condition::Above(measure.parse().explain(unclear)?, count(limit).explain(unclear)?)));
        }
        Ok((self.in_top_10.as_ref().map(|_| Condition::ChannelInTop10))
            .or(self.term_doubles.clone().map(Condition::TermDoubles))
            .or(self.new_leader.then_some(Condition::NewLeader))
            .or(self.category_jump.map(Condition::CategoryJump)))
    }
}

fn count(text: &str) -> Result<u64, &'static str> {
    let count = count_range(text).ok().and_then(|[from, to]| from.filter(|_| from == to)?.try_into().ok());
    count.ok_or("write a number as 500000 or 1.5M")
}

fn points(text: &str) -> Result<f64, &'static str> {
    let points = text.trim_end_matches('%').parse().ok();
    points.filter(|points| *points > 0.0 && *points <= 100.0).ok_or("give a number above 0, up to 100")
}

fn duration_or_none(text: &str) -> Result<Duration, &'static str> {
    if text.trim_end_matches(['s', 'm', 'h', 'd']) == "0" { Ok(Duration::ZERO) } else { duration(text) }
}
