//! `docs/architecture.md` shows this analysis as its example.

use tubeflow_events::{Category, Links, VideoId};

use super::Videos;
use crate::Collection;
use crate::operators::sums::{self, Sums};

/// How many links lead from the videos of each category to those of each category.
pub fn counts<'scope>(
    links: Collection<'scope, (VideoId, Links)>,
    videos: Videos<'scope>,
) -> Sums<'scope, (Category, Category), 1> {
    let categories = videos.map(|video| (video.id, video.category)).typed().arrange_by_key();
    let by_target = links.typed().join_core(categories.clone(), |_, targets, &from| {
        targets.iter().map(|&target| (target, from)).collect::<Vec<_>>()
    });
    let pairs = by_target.join_core(categories, |_, &from, &to| Some((from, to)));
    sums::by_key(pairs.into(), |pair| [(pair, [1])])
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_docs_show_this_very_code() {
        let (before_tests, _) = include_str!("category_links.rs").split_once("\n#[cfg(test)]").unwrap();
        let function = &before_tests[before_tests.find("/// How many").unwrap()..];
        assert!(include_str!("../../../docs/architecture.md").contains(function));
    }
}
