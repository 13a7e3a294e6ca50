//! The example of `docs/architecture.md`. Only its test runs it.

use tubeflow_events::{Category, Links, VideoId};

use super::Videos;
use crate::Collection;
use crate::operators::sums::{self, Sums};

/// How many links lead from the videos of each category to those of each category.
pub fn between_categories<'scope>(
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

mod tests {
    use std::rc::Rc;
    use std::sync::mpsc::channel;

    use differential_dataflow::input::Input;
    use tubeflow_events::internal::{Fact, Observation, Profile, Reading};
    use tubeflow_events::{Cell, CellKind, Count, Counts, Region, SourceId, Time};

    use super::*;
    use crate::history;
    use crate::publish::Results;

    #[test]
    fn the_docs_show_this_very_code() {
        let (before_tests, _) = include_str!("example.rs").split_once("\nmod tests").unwrap();
        let function = &before_tests[before_tests.find("/// How many").unwrap()..];
        assert!(include_str!("../../../docs/architecture.md").contains(function));
    }

    fn fact(video: char, at: i64, category: &str, targets: &str) -> Fact {
        let id = |letter: char| VideoId::parse(letter.to_string().repeat(11)).unwrap();
        let views = Count::new(1).unwrap();
        let counts = Counts { views, likes: None, comments: None, dislikes: None, rating: None, ratings: None };
        Fact::from(Observation {
            profile: Profile { category: Category::new(category), ..Profile::default() },
            reading: Some(Reading::exact(Region::UNKNOWN, counts, false)),
            related: Some(Links::new(id(video), targets.chars().map(id).collect())),
            ..Observation::new(id(video), Time(at), SourceId(0))
        })
    }

    #[test]
    fn it_fits_its_table_and_follows_a_video_into_another_category() {
        timely::execute_directly(|worker| {
            let (sender, changes) = channel();
            let (mut input, probe) = worker.dataflow(|scope| {
                let ((input, facts), mut results) = (scope.new_collection(), Results::default());
                let history = history::of(facts.into());
                results.publish("category_links", between_categories(history.links, history.videos));
                let shape = &results.shapes[0];
                let kinds = [&shape.key, &shape.value].map(|cells| Vec::from_iter(cells.iter().map(|cell| cell.kind)));
                assert_eq!(kinds, [vec![CellKind::Text; 2], vec![CellKind::Integer]]);
                (input, results.gather(move |changes| sender.send(changes).unwrap()))
            });
            let mut epoch = |facts: Vec<Fact>| {
                facts.into_iter().for_each(|fact| input.insert(Rc::new(fact)));
                input.advance_to(input.time() + 1);
                input.flush();
                worker.step_while(|| probe.less_than(input.time()));
                let mut rows = Vec::new();
                for changes in changes.try_iter() {
                    changes.for_each(|change, cells| {
                        let [from, to, links] = [0, 1, 2].map(|column| Cell::from(cells[column]));
                        rows.push(format!("{change:?} {from} {to} {links}").replace('"', ""));
                    });
                }
                rows
            };
            let first = vec![fact('a', 0, "Music", "bcx"), fact('b', 0, "Music", "c"), fact('c', 0, "Sport", "")];
            assert_eq!(epoch(first), ["Insert Music Music 1", "Insert Music Sport 2"]);
            assert_eq!(epoch(vec![fact('c', 1, "Music", "")]), ["Update Music Music 3", "Delete Music Sport 2"]);
        });
    }
}
