//! How the entries of a long history are packed. Each has a group, a time and a value.

use serde::Serialize;
use serde::de::DeserializeOwned;
use tubeflow_events::Time;

use crate::operators::sorted_list::Steps;

/// For values that seldom change, such as titles. A step is the seconds until the value is stated again.
pub struct Repeated;

impl<G: Copy + Eq, T: Clone + Eq> Steps<(G, Time, T)> for Repeated {
    type Step = i64;

    fn between((group, at, value): &(G, Time, T), next: &(G, Time, T)) -> Option<i64> {
        (*group == next.0 && *value == next.2).then(|| next.1.seconds_since(*at))
    }

    fn after((group, at, value): &(G, Time, T), seconds: i64) -> (G, Time, T) {
        (*group, at.plus(seconds), value.clone())
    }
}

/// For small values that change all the time, such as counts. A step is the seconds gone by, and the new value.
pub struct Changing;

impl<G: Copy + Eq, T: Copy + Serialize + DeserializeOwned> Steps<(G, Time, T)> for Changing {
    type Step = (i64, T);

    fn between(&(group, at, _): &(G, Time, T), next: &(G, Time, T)) -> Option<(i64, T)> {
        (group == next.0).then(|| (next.1.seconds_since(at), next.2))
    }

    fn after(&(group, at, _): &(G, Time, T), (seconds, value): (i64, T)) -> (G, Time, T) {
        (group, at.plus(seconds), value)
    }
}
