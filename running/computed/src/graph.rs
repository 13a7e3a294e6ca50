//! Reads the link graph. It holds one entry for each video, however often that was observed.

use std::collections::BTreeMap;

use tubeflow_database::Database;
use tubeflow_events::internal::{Fact, Observation, of_kind};
use tubeflow_events::{Category, Links, Portion, Result, SourceId, Time, VideoId};
use tubeflow_reader::Snapshot;

/// One fact for each video, with its current category and links.
pub async fn graph_facts(database: &Database) -> Result<Vec<Fact>> {
    let mut graph = Graph::default();
    let add = async |facts: Vec<Fact>| {
        of_kind(&facts).for_each(|observation| graph.add(observation));
        Ok(())
    };
    Snapshot::take(database).await?.read_facts(Portion::WHOLE, add).await?;
    Ok(graph.into_facts())
}

#[derive(Default)]
struct Graph(BTreeMap<VideoId, Node>);

#[derive(Default)]
struct Node {
    category: Newest<Category>,
    related: Newest<Links>,
    mentioned: Newest<Links>,
}

type Newest<T> = Option<(Time, T)>;

impl Graph {
    fn add(&mut self, Observation { video, at, profile, related, mentioned, .. }: &Observation) {
        let node = self.0.entry(*video).or_default();
        keep_newest(&mut node.category, *at, &profile.category);
        keep_newest(&mut node.related, *at, related);
        keep_newest(&mut node.mentioned, *at, mentioned);
    }

    fn into_facts(self) -> Vec<Fact> {
        let fact = |(video, node): (VideoId, Node)| {
            let mut observation = Observation::new(video, Time(0), SourceId(0));
            observation.profile.category = node.category.unzip().1;
            (observation.related, observation.mentioned) = (node.related.unzip().1, node.mentioned.unzip().1);
            observation.into()
        };
        self.0.into_iter().map(fact).collect()
    }
}

/// Of two values at one time, the one that sorts last counts.
fn keep_newest<T: Ord + Clone>(newest: &mut Newest<T>, at: Time, value: &Option<T>) {
    *newest = newest.take().max(value.clone().map(|value| (at, value)));
}

#[cfg(test)]
mod tests {
    use tubeflow_batch::internal::communities;

    use super::*;

    #[test]
    fn a_long_history_shrinks_to_one_fact_a_video_with_the_same_communities() {
        let id = |number: i64| VideoId::parse(format!("{:011}", number % 20)).unwrap();
        let observation = |step: i64| {
            let mut observation = Observation::new(id(step), Time(step * 7 % 130), SourceId(0));
            let links = |target| Links::new(id(step), vec![id(target)]);
            observation.related = (step % 3 == 0).then(|| links(step / 9));
            observation.mentioned = (step % 7 == 0).then(|| links(step / 50));
            observation.profile.category = Category::new(["Music", "Comedy", ""][step as usize / 11 % 3]);
            observation
        };
        let (history, mut graph) = (Vec::from_iter((0..1000).map(observation)), Graph::default());
        history.iter().for_each(|observation| graph.add(observation));
        let facts = graph.into_facts();
        assert_eq!(facts.len(), 20);
        assert_eq!(communities(facts, 5), communities(history.into_iter().map(Fact::from).collect(), 5));
    }
}
