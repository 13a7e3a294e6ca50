//! Splits the facts into a collection for each kind of statement.

use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tubeflow_events::{
    DeclaredLanguage, Fact, Language, Links, Profile, Reading, SideFact, SourceId, StatedFormat, Time, VideoFormat,
    VideoId, Wording,
};

use crate::Collection;

/// What one source said of one video at one time.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Observed<T> {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub value: T,
}

/// A video has two lists of links, and a new one replaces only the list of its own kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum LinkKind {
    Related,
    /// In the description.
    Mentioned,
}

#[derive(Clone)]
pub struct Facts<'scope> {
    pub readings: Collection<'scope, Observed<Reading>>,
    /// The descriptive fields.
    pub profiles: Collection<'scope, Observed<Arc<Profile>>>,
    pub links: Collection<'scope, Observed<(LinkKind, Links)>>,
    /// What ingest has derived from the title and the description.
    pub words: Collection<'scope, Observed<Arc<Wording>>>,
    /// Those that uploaders have declared.
    pub languages: Collection<'scope, Observed<Language>>,
    /// Those that the input has stated.
    pub formats: Collection<'scope, Observed<VideoFormat>>,
}

pub fn split<'scope>(facts: Collection<'scope, Fact>, side_facts: Collection<'scope, SideFact>) -> Facts<'scope> {
    let facts = facts.map(Rc::new);
    Facts {
        readings: select(&facts, |fact| fact.reading),
        // A fact that says nothing else still shows that the video exists, so it keeps even an empty profile.
        profiles: select(&facts, |fact| {
            let says_more = fact.reading.is_some() || fact.related.is_some();
            (fact.profile != Profile::default() || !says_more).then(|| Arc::new(fact.profile.clone()))
        }),
        links: select(&facts, |fact| {
            let lists = [(LinkKind::Related, fact.related.clone()), (LinkKind::Mentioned, fact.mentioned.clone())];
            lists.into_iter().filter_map(|(kind, links)| Some((kind, links?)))
        }),
        words: select(&facts, |fact| fact.wording.clone()),
        languages: side_facts.clone().flat_map(|fact| {
            let DeclaredLanguage { video, at, source, language, .. } = fact.language()?;
            Some(Observed { video, at, source, value: language })
        }),
        formats: side_facts.flat_map(|fact| {
            let StatedFormat { video, at, source, format, .. } = fact.format()?;
            Some(Observed { video, at, source, value: format })
        }),
    }
}

fn select<'scope, I>(
    facts: &Collection<'scope, Rc<Fact>>,
    values: fn(&Fact) -> I,
) -> Collection<'scope, Observed<I::Item>>
where
    I: IntoIterator<Item: Clone> + 'static,
{
    facts.clone().flat_map(move |fact| {
        let Fact { video, at, source, .. } = *fact;
        values(&fact).into_iter().map(move |value| Observed { video, at, source, value })
    })
}
