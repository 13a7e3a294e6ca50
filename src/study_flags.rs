//! `--study` on the commands that read, and the conditions of `study add`.

use std::path::Path;

use clap::Args;
use tubeflow_database::internal::Schemas;
use tubeflow_events::internal::StudyName;
use tubeflow_events::{Day, Error, Region, Result, clean_text};
use tubeflow_producer::internal::channels_in;
use tubeflow_studies::Conditions;

use crate::filter_flags::day;

#[derive(Args)]
#[command(next_help_heading = "Study")]
pub struct Part {
    /// Only this part of the data; `tubeflow study list` lists them
    #[arg(long, global = true, value_name = "NAME", value_parser = study_or_all)]
    pub study: Option<Schemas>,
}

impl Part {
    pub fn schemas(&self) -> Schemas {
        self.study.clone().unwrap_or(Schemas::WHOLE)
    }
}

pub fn study_or_all(text: &str) -> Result<Schemas, String> {
    StudyName::or_all(text).map(Schemas)
}

#[derive(Args)]
#[command(next_help_heading = "Conditions")]
pub struct ConditionFlags {
    /// The files whose name or path matches, such as 0418.zip, 'US*' or a folder
    #[arg(long, value_name = "PATTERN", value_parser = text)]
    source: Vec<String>,
    /// What was observed from this UTC day on
    #[arg(long, value_name = "DAY", value_parser = day)]
    from: Vec<Day>,
    /// What was observed up to this day, and on it
    #[arg(long, value_name = "DAY", value_parser = day)]
    to: Vec<Day>,
    /// A region's readings and chart positions, and all other facts of those videos and their channels
    #[arg(long, value_delimiter = ',')]
    region: Vec<Region>,
    /// The videos that are in this category now
    #[arg(long, value_parser = text)]
    category: Vec<String>,
    /// A channel by its name, id, @handle or address, or a file with one on each line
    #[arg(long, value_name = "CHANNEL|FILE", value_parser = text)]
    channel: Vec<String>,
    /// The videos whose title or tags have all these words now. "Double quotes" keep a phrase together
    #[arg(long, value_name = "TEXT", value_parser = words)]
    words: Vec<String>,
}

impl ConditionFlags {
    pub fn conditions(self) -> Result<Conditions> {
        let (first_day, last_day) = (self.from.into_iter().min(), self.to.into_iter().max());
        if first_day.zip(last_day).is_some_and(|(first, last)| first > last) {
            return Err(Error::new("--to is before --from").hint("swap them").in_usage());
        }
        let channels: Result<Vec<_>> = self.channel.iter().map(|given| channels_in(given)).collect();
        Ok(Conditions {
            sources: self.source.into_iter().map(as_stored).collect(),
            first_day,
            last_day,
            regions: self.region.iter().map(Region::to_string).collect(),
            categories: self.category,
            channels: channels?.concat(),
            words: self.words,
        })
    }
}

/// A pattern such as `../crawls/08*` becomes an absolute path, as those of the sources are.
fn as_stored(pattern: String) -> String {
    let folder = Path::new(&pattern).ancestors().find(|folder| pattern.starts_with(['.', '/']) && folder.exists());
    let absolute = folder
        .and_then(|folder| Some(folder.canonicalize().ok()?.join(Path::new(&pattern).strip_prefix(folder).ok()?)));
    absolute.map_or(pattern.clone(), |path| path.display().to_string().trim_end_matches('/').to_owned())
}

pub fn text(text: &str) -> Result<String, &'static str> {
    clean_text(text).map(Into::into).ok_or("it is empty")
}

fn words(search: &str) -> Result<String, &'static str> {
    if tubeflow_text::internal::search_phrases(search).is_empty() { Err("it has no word") } else { text(search) }
}
