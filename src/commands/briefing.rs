use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use tubeflow_events::Result;
use tubeflow_output::Output;
use tubeflow_reader::Reader;

use crate::filter_flags::{DayFlags, region_or_all};
use crate::flags::Storage;
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// Write what happened in a period, by default the newest seven days, as Markdown or HTML
///
/// It has the period's stories, its biggest videos, the channels that did best, local hits, and what has changed. What the
/// data cannot tell is left out. With only --from or only --to, the period has seven days.
#[derive(Args)]
pub struct Briefing {
    #[command(flatten)]
    days: DayFlags,
    /// Only what was read in this region
    #[arg(long, default_value = "All", value_parser = region_or_all)]
    region: String,
    /// Write one HTML file that needs no other, or Markdown if the name ends in .md
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    part: Part,
}

impl Briefing {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let (days, schemas) = (self.days.days()?, self.part.schemas());
        let is_html = self
            .output
            .as_ref()
            .is_some_and(|path| path.extension().is_none_or(|ending| !ending.eq_ignore_ascii_case("md")));
        signals::cancellable(async {
            let lease = upgrade::upgraded_lease(storage, &self.part).await?;
            let (mut reader, study) =
                (Reader::connect(&lease.database).await?, schemas.0.as_ref().map(|study| study.as_str()));
            let briefing = tubeflow_briefing::Briefing::of(&mut reader, days, &self.region, study).await?;
            let text = if is_html { briefing.html() } else { briefing.markdown() };
            Output { format: None, path: self.output, limit: None, raw: false }
                .write_with(|out| out.write_all(text.as_bytes()))
        })
        .await
    }
}
