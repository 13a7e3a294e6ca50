//! Eight months of real charts. This is by far the longest test, and its name makes it the first to start.

use crate::harness::{User, expected, sample};

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn the_public_events_are_among_the_first_topics() {
    let user = User::new();
    user.replay(&[&sample("data/archive")]);
    let is_found = |event: &&expected::Row| {
        let (day, pattern) = (&event["day"], &event["pattern"]);
        let list = format!("region = 'All' and rank <= 5 and day between '{day}' and date '{day}' + 1");
        user.sql(&format!("select bool_or(topic ~* '{pattern}') from topics where {list}")) == "t"
    };
    let events = expected::file("events.csv");
    let found = events.iter().filter(is_found).count();
    assert!(20 * found >= 17 * events.len(), "{found} of {}", events.len());
    let leaders = user.sql("select word from distinctive_keywords where rank <= 10");
    assert!(["video", "youtube", "instagram", "subscribe"].iter().all(|word| leaders.lines().all(|own| own != *word)));
    user.run(&["verify"]).succeeded();
}
