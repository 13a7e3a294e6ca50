use clap::Args;
use tubeflow_events::{Error, Result, VideoId, printable};
use tubeflow_output::Output;
use tubeflow_reader::Reader;
use tubeflow_sql::internal as sql;

use crate::flags::{OutputFlags, Storage};
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// Say why a video has its PageRank: which videos give how much, and what share comes from its own channel
///
/// A video passes on most of its own rank, in equal parts to those that it links to. Each also has a base of its own.
#[derive(Args)]
pub struct Explain {
    /// Its id or its address
    #[arg(allow_hyphen_values = true, value_parser = super::graph::video)]
    video: VideoId,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    part: Part,
}

impl Explain {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let video = self.video;
        signals::cancellable(async {
            let lease = upgrade::upgraded_lease(storage, &self.part).await?;
            let mut reader = Reader::connect(&lease.database).await?;
            reader.prepare_statement(sql::EXPLAIN_SUMMARY, vec![video.to_string()]).await?;
            let mut summary = None;
            let note = |cells: &[Option<&str>]| {
                summary = cells[0].map(str::to_owned);
                true
            };
            reader.read(note).await?;
            let summary = summary.ok_or_else(|| {
                Error::new(format!("{video} has no PageRank"))
                    .because("no link leads to it or from it")
                    .hint("`tubeflow query influence` lists videos that have links")
            })?;
            reader.prepare_statement(sql::EXPLAIN, vec![video.to_string()]).await?;
            Output::from(self.output).print(reader).await?;
            tracing::info!("{}", printable(summary.trim_end()));
            Ok(())
        })
        .await
    }
}
