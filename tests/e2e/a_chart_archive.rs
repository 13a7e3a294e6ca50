//! Eight months of real charts. This is by far the longest test, and its name makes it the first to start.

use crate::harness::{User, expected, sample};

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn the_public_events_are_among_the_first_topics_and_one_story_each_and_the_flows_are_right() {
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
    let is_one_story = |event: &&expected::Row| {
        let (day, pattern) = (&event["day"], &event["pattern"]);
        let days = format!("first_day <= date '{day}' + 2 and last_day >= '{day}'");
        user.sql(&format!("select count(*) from stories where {days} and label ~* '{pattern}'")) == "1"
    };
    let found = events.iter().filter(is_one_story).count();
    assert!(20 * found >= 17 * events.len(), "{found} stories of {}", events.len());
    assert!(expected::rows(&user.csv("region_flows")) == expected::file("region-flows.csv"));
    let briefing = user.run(&["briefing"]).succeeded().stdout;
    assert!(briefing.contains("2025-10-25 to 2025-10-31") && briefing.matches("\n## ").count() == 5, "{briefing}");
    let leaders = user.sql("select word from distinctive_keywords where rank <= 10");
    assert!(["video", "youtube", "instagram", "subscribe"].iter().all(|word| leaders.lines().all(|own| own != *word)));
    user.run(&["verify"]).succeeded();
}
