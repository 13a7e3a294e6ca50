//! Cuts each fact into the statements that a video's history keeps apart.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tubeflow_events::internal::{Fact, Observation, Profile, Reading, Wording};
use tubeflow_events::{Language, Links, SourceId, Time, VideoFormat, VideoId};

/// What one source said of one video at one time.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Observed {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub value: Statement,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Statement {
    Reading(Reading),
    /// The descriptive fields.
    Profile(Arc<Profile>),
    Links((LinkKind, Links)),
    /// What ingest has derived from the title and the description.
    Words(Arc<Wording>),
    /// As the uploader has declared it.
    Language(Language),
    /// As the input has stated it.
    Format(VideoFormat),
    /// The API has left the video out.
    Absence,
}

/// A video has two lists of links, and a new one replaces only the list of its own kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum LinkKind {
    Related,
    /// In the description.
    Mentioned,
}

/// There are none for the kinds of fact that are no part of a video's history.
pub fn of(fact: &Fact) -> impl Iterator<Item = Observed> + use<> {
    let (video, at, source) = (fact.video(), fact.at(), fact.source());
    let statements = match fact {
        Fact::Observation(observation) => of_observation(observation),
        Fact::Language(declared) => vec![Statement::Language(declared.language)],
        Fact::Format(stated) => vec![Statement::Format(stated.format)],
        Fact::Absence(_) => vec![Statement::Absence],
        _ => Vec::new(),
    };
    statements.into_iter().filter_map(move |value| Some(Observed { video: video?, at, source, value }))
}

fn of_observation(observation: &Observation) -> Vec<Statement> {
    let Observation { reading, profile, related, mentioned, wording, .. } = observation;
    let mut statements = Vec::with_capacity(5);
    statements.extend(reading.map(Statement::Reading));
    statements.extend(observation.is_description().then(|| Statement::Profile(Arc::new(profile.clone()))));
    statements.extend(related.clone().map(|links| Statement::Links((LinkKind::Related, links))));
    statements.extend(mentioned.clone().map(|links| Statement::Links((LinkKind::Mentioned, links))));
    statements.extend(wording.clone().map(Statement::Words));
    statements
}
