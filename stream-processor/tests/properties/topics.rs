//! The other worlds have too few channels for a topic to rise.

use std::cell::RefCell;
use std::collections::BTreeSet;

use tubeflow_events::internal::Observation;
use tubeflow_events::{Cell, Count, Time};

use crate::epochs::{check, epochs, play};
use crate::run::Run;
use crate::world::{START, World};
use crate::{SMALL, setup};

const NEWS: World = World { videos: 4000, most_links: 0, days: 45, has_stories: true, ..SMALL };

#[test]
fn topics_and_stories_equal_their_twins_while_subjects_come_and_go() {
    for workers in [1, 3] {
        let retracted = RefCell::new(BTreeSet::new());
        check(if cfg!(debug_assertions) { 1 } else { 3 }, epochs(NEWS, 10, 1500), |epochs| {
            retracted.borrow_mut().extend(play(setup(workers), &epochs).retracted);
        });
        assert!(
            ["topics", "topic_videos", "stories", "story_topics", "story_videos"]
                .iter()
                .all(|table| retracted.borrow().contains(*table))
        );
    }
}

#[test]
fn a_list_depends_on_no_later_video_and_on_no_count_of_views() {
    let compared = RefCell::new(0);
    check(3, epochs(NEWS, 4, 3000), |epochs| {
        let mut run = play(setup(2), &epochs);
        let cut = START.plus(30 * Time::DAY);
        let early = |run: &Run| {
            let rows = run.tables.get("topics").into_iter().flatten();
            Vec::from_iter(rows.filter(|(key, _)| key[0] < Cell::Time(cut)).map(|(_, row)| row.clone()))
        };
        let before = early(&run);
        let viewed = |fact: &Observation| {
            let mut reading = fact.reading?;
            reading.counts.views = Count::new(7)?;
            Some(Observation { reading: Some(reading), ..Observation::new(fact.video, fact.at.plus(9), fact.source) })
        };
        run.add(run.facts.iter().filter_map(viewed).collect());
        let late: BTreeSet<_> =
            run.facts.iter().filter(|fact| fact.profile.published_at >= Some(cut)).map(|fact| fact.video).collect();
        run.remove(|fact| late.contains(&fact.video));
        run.close_and_check("without the later videos");
        assert_eq!(early(&run), before);
        *compared.borrow_mut() += before.len();
    });
    assert!(*compared.borrow() > 0);
}
