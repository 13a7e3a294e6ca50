use std::path::PathBuf;

use clap::{Args, ValueEnum};
use tubeflow_batch::network::Network;
use tubeflow_events::{Error, Result, Settings, VideoId};
use tubeflow_output::Output;
use tubeflow_output::graph::GraphFormat;
use tubeflow_reader::Snapshot;

use crate::flags::Storage;
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// Write the link graph for Gephi or networkx, with titles, categories, counts, PageRank and communities
///
/// PageRank, degrees and communities are those of the whole graph, also in a part of it.
#[derive(Args)]
pub struct Graph {
    /// Write to this file instead of stdout
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: by the name of --output]
    #[arg(long)]
    format: Option<GraphFormat>,
    /// Only the N videos of the highest PageRank, and the links among them
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    /// Only the neighbourhood of this video, given by its id or its address
    #[arg(long, visible_alias = "around", value_name = "ID", allow_hyphen_values = true, value_parser = video)]
    video: Option<VideoId>,
    /// How many links the neighbourhood reaches, in either direction
    #[arg(long, visible_alias = "depth", value_name = "N", default_value_t = 1, requires = "video")]
    hops: u32,
    #[command(flatten)]
    part: Part,
}

impl Graph {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let by_name = || GraphFormat::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        let format = self.format.or_else(by_name).ok_or_else(|| {
            Error::new("cannot tell which format to write")
                .hint("pass --output with .gexf, .graphml or .gdf, or --format")
                .in_usage()
        })?;
        signals::cancellable(async {
            let lease = upgrade::lease_for_reading(storage, &self.part).await?;
            let mut snapshot = Snapshot::take(&lease.database).await?;
            let (settings, facts) =
                (snapshot.settings().await?.unwrap_or(Settings::DEFAULT), snapshot.all_facts().await?);
            super::in_background(move || {
                let network = self.part_of(Network::of_facts(facts, &settings))?;
                Output { format: None, path: self.output, limit: None, raw: false }
                    .write_with(|out| format.write(&network, out))?;
                tracing::info!("wrote {} videos and {} links", network.nodes.len(), network.links.len());
                Ok(())
            })
            .await
        })
        .await
    }

    fn part_of(&self, mut network: Network) -> Result<Network> {
        if network.nodes.is_empty() {
            tracing::warn!("the graph is empty: no crawl, network or description has given a link");
        }
        if let Some(video) = self.video {
            let unlinked = || {
                Error::new(format!("no link leads to or from {video}"))
                    .hint("`tubeflow query influence` lists videos that have links")
            };
            network = network.around(video, self.hops).ok_or_else(unlinked)?;
        }
        Ok(match self.top {
            Some(count) => network.top(count),
            None => network,
        })
    }
}

pub fn video(text: &str) -> Result<VideoId, &'static str> {
    tubeflow_producer::video_id(text).ok_or("give a video's id of 11 characters, or its address")
}
