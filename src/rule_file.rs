//! The file of `--rules`. Each rule begins with a line `-- rule: NAME [FLAGS]`, as for `rule add`, and its SELECT follows.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use tubeflow_alerting::delivery::Role;
use tubeflow_alerting::rules::{self, Rule, registry};
use tubeflow_database::Database;
use tubeflow_events::{Error, Explain, Result};
use tubeflow_producer::internal::lines_of;

use crate::rule_flags::RuleFlags;

const READ_EVERY: Duration = Duration::from_secs(1);
const HINT: &str = "begin each rule with a line `-- rule: NAME`, which may go on with the flags of `tubeflow rule add`";

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Heading {
    #[arg(value_parser = rules::name)]
    name: String,
    #[command(flatten)]
    flags: RuleFlags,
}

pub struct RuleFile {
    path: PathBuf,
    /// As they were when last read.
    bytes: Vec<u8>,
}

impl RuleFile {
    pub fn open(path: &Path) -> Result<Self> {
        let unreadable = || Error::new(format!("cannot read {}", path.display())).hint("check --rules");
        Ok(Self { path: path.to_owned(), bytes: std::fs::read(path).explain(unreadable)? })
    }

    /// Makes the database have its rules. A guest drops none, since the pipeline may have a file of its own.
    pub async fn apply(&self, database: &Database, role: Role) -> Result<()> {
        let (lines, rules): (Vec<_>, Vec<_>) = self.rules()?.into_iter().unzip();
        registry::follow_file(database, &rules, role == Role::Writer)
            .await?
            .map_err(|(place, error)| self.fault_at(lines[place], &error))
    }

    /// Applies it again whenever it has changed. An editor may take it away or empty it for a moment, which is no change.
    pub async fn follow(file: Option<Self>, database: &Database, role: Role) -> Infallible {
        let Some(mut file) = file else { return std::future::pending().await };
        let mut last_read = None;
        loop {
            tokio::time::sleep(READ_EVERY).await;
            let read = std::fs::read(&file.path).ok();
            let is_steady = std::mem::replace(&mut last_read, read.clone()) == read;
            if let Some(bytes) = read.filter(|bytes| is_steady && *bytes != file.bytes) {
                file.bytes = bytes;
                if let Err(error) = file.apply(database, role).await {
                    tracing::error!(error = &error as &dyn std::error::Error);
                    tracing::warn!("the rules stay as they were");
                }
            }
        }
    }

    /// Each with the number of its first line.
    fn rules(&self) -> Result<Vec<(usize, Rule)>> {
        let mut sections = vec![(0, String::new(), String::new())];
        for (line, number) in lines_of(&self.bytes, &self.path)?.into_iter().zip(1..) {
            match (heading_in(&line), sections.last_mut()) {
                (None, Some((0, ..))) if !rules::bare_statement(&line).is_empty() => {
                    return Err(self.fault_at(number, &Error::new("this belongs to no rule").hint(HINT)));
                }
                (None, Some((.., statement))) => statement.extend([&line, "\n"]),
                (heading, _) => sections.push((number, heading.unwrap_or_default().to_owned(), String::new())),
            }
        }
        let mut rules: Vec<(usize, Rule)> = Vec::new();
        for (number, heading, statement) in &sections[1..] {
            let rule = rule_of(heading, statement).map_err(|error| self.fault_at(*number, &error))?;
            if let Some((earlier, _)) = rules.iter().find(|(_, other)| other.name == rule.name) {
                let twice = Error::new(format!("line {earlier} has the name {} too", rule.name)).hint("rename one");
                return Err(self.fault_at(*number, &twice));
            }
            rules.push((*number, rule));
        }
        Ok(rules)
    }

    fn fault_at(&self, line: usize, error: &Error) -> Error {
        let fault = Error::new(format!("cannot use line {line} of {}", self.path.display())).because(error.message());
        error.causes().iter().fold(fault, Error::because).hint(error.remedy().unwrap_or(HINT))
    }
}

fn heading_in(line: &str) -> Option<&str> {
    let (word, rest) = line.trim_start().strip_prefix("--")?.split_once(':')?;
    word.trim().eq_ignore_ascii_case("rule").then_some(rest)
}

fn rule_of(heading: &str, statement: &str) -> Result<Rule> {
    let words = shlex::split(heading).ok_or_else(|| Error::new("a quote is not closed"))?;
    let Heading { name, flags } = Heading::try_parse_from(words).map_err(|error| {
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Error::new(Vec::from_iter(cause.split_whitespace()).join(" "))
    })?;
    flags.rule(&name, statement)
}
