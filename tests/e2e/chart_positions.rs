use serde_json::json;
use tubeflow_events::Time;

use crate::harness::kafka::Topics;
use crate::harness::youtube::video;
use crate::harness::{User, id};

const POSITIONS: &str = "select observed_at::date, region, category, rank, left(video_id, 1) from chart_positions";
const STORED: &str = "select count(*) from facts.chart_positions";

fn reply() -> String {
    json!({"items": [video(&id('b'), 1, ""), video(&id('a'), 2, "")], "nextPageToken": "CAIQAA"}).to_string()
}

#[test]
fn positions_are_the_same_whichever_way_they_come_and_however_often() {
    let table = format!("video_id,snapshot_date,country,daily_rank,views\n{},2024-06-04,GB,7,3\n", id('a'));
    let topics = Topics::new();
    let ways: [&[&str]; 3] = [&["in"], &["in", "--speed", "1y/s"], &topics.with(&["in"])];
    for arguments in ways {
        let user = User::new();
        user.write("in/US_2024-06-03.json", reply());
        user.write("in/table.csv", &table);
        for _ in 0..2 {
            user.replay(arguments);
            if arguments.contains(&"--brokers") {
                user.run(&topics.with(&["process", "--once"])).succeeded();
            }
        }
        assert_eq!(user.sql(POSITIONS), "2024-06-03|US|All|1|b\n2024-06-03|US|All|2|a\n2024-06-04|GB|All|7|a");
        assert_eq!(user.sql(STORED), "3");

        let fresh = User::new();
        fresh.replay(&[fresh.write("export.csv", user.csv("chart_positions"))]);
        assert_eq!(fresh.sql(POSITIONS), user.sql(POSITIONS));
    }
}

#[test]
fn a_repeated_stream_adds_no_position() {
    let user = User::new();
    for _ in 0..2 {
        let mut piped = user.start(&["replay", "-", "--date", "2024-06-03"]);
        piped.send(reply());
        piped.finish().succeeded();
    }
    assert_eq!(user.sql(STORED), "2");
}

#[test]
fn a_position_expires() {
    let user = User::new();
    let mut replay = user.start_streaming(&[]);
    let message = json!({
        "version": 1, "topic": "chart_positions", "source": "poller", "video_id": id('a'), "region": "US", "rank": 4,
        "observed_at": "2024-06-03T00:00:00Z", "expires_at": Time::now().plus(8).to_string(),
    });
    replay.send(format!("{message}\n"));
    user.await_sql(POSITIONS, "2024-06-03|US|All|4|a");
    user.await_sql(STORED, "0");
    replay.finish().succeeded();
}
