//! What has changed since the alerts were last judged, so that nothing else is judged again.

use std::collections::BTreeSet;

use tubeflow_database::Session;
use tubeflow_events::internal::Fact;
use tubeflow_events::{Result, VideoId};

/// With more changed videos, judging everything is as fast as looking each up.
const MOST_VIDEOS: usize = 10_000;

/// At first it is everything, since an earlier run may have ended with changes unjudged.
#[derive(Default)]
pub struct Scope {
    /// `None` stands for everything.
    changed: Option<Changed>,
    /// The day of each region's newest reading, as last seen.
    days: Option<String>,
}

#[derive(Default)]
struct Changed {
    /// Those with a fact that has come or gone.
    videos: BTreeSet<VideoId>,
    /// Those that a changed row of any result names, which may be `All`.
    regions: BTreeSet<String>,
}

impl Scope {
    pub fn note_facts(&mut self, facts: &[Fact]) {
        if let Some(changed) = &mut self.changed {
            changed.videos.extend(facts.iter().filter_map(Fact::video));
        }
        self.changed.take_if(|changed| changed.videos.len() > MOST_VIDEOS);
    }

    pub(crate) fn note_region(&mut self, region: &str) {
        if let Some(changed) = self.changed.as_mut().filter(|changed| !changed.regions.contains(region)) {
            changed.regions.insert(region.to_owned());
        }
    }

    /// A new day has room for the stories that the last one held back, so it widens the scope to everything.
    pub(crate) async fn widen_on_a_new_day(&mut self, session: &mut Session) -> Result<()> {
        let days = "select string_agg(region || (at at time zone 'UTC')::date, ' ' order by region) from results.region_clocks";
        let days = session.query(async |connection| sqlx::query_scalar(days).fetch_one(connection).await).await?;
        if std::mem::replace(&mut self.days, days) != self.days {
            self.changed = None;
        }
        Ok(())
    }

    /// Call it once all that it holds has been judged and committed.
    pub(crate) fn clear(&mut self) {
        self.changed = Some(Changed::default());
    }

    pub fn is_empty(&self) -> bool {
        self.changed.as_ref().is_some_and(|changed| changed.videos.is_empty() && changed.regions.is_empty())
    }

    /// As the statements take them, where `None` is all.
    pub(crate) fn videos(&self) -> Option<Vec<String>> {
        Some(self.changed.as_ref()?.videos.iter().map(VideoId::to_string).collect())
    }

    pub(crate) fn regions(&self) -> Option<Vec<&str>> {
        Some(self.changed.as_ref()?.regions.iter().map(String::as_str).collect())
    }

    /// An SQL condition on a column `region`. A region consists of letters, so it needs no quoting.
    pub(crate) fn condition(&self) -> String {
        self.regions().map_or("true".to_owned(), |regions| format!("region = any ('{{{}}}')", regions.join(",")))
    }
}
