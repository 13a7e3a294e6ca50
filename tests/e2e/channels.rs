//! Channels' own counts.

use crate::harness::kafka::Topics;
use crate::harness::{User, assert_same};

/// Ann is read on some days of June. Bo has hidden the subscribers in the end, and Cy has no id.
pub fn counts() -> &'static str {
    "channel_id,channel_title,date,subscriber_count,view_count,video_count\n\
     UCann,Ann,2024-05-01,500,1000,1\n\
     UCann,Ann,2024-06-02,1000,5000,10\n\
     UCann,Ann,2024-06-25,1300,8000,15\n\
     UCann,Ann B.,2024-06-30,1500,7900,18\n\
     UCbo,Bo,2024-06-29,20,100,2\n\
     UCbo,Bo,2024-06-30,,300,2\n\
     ,Cy,2024-06-30,7,,\n"
}

#[test]
fn a_gain_starts_at_the_oldest_reading_of_its_window_and_gives_its_span() {
    let user = User::new();
    user.replay(&[user.write("channels.csv", counts()), "--strict"]).said(&["7 channel readings"]);
    let columns = "channel_id, channel, subscribers, views, videos, subscribers_gained_7d, views_gained_7d, span_days_7d, \
        subscribers_gained_30d, span_days_30d, uploads_per_week";
    assert_eq!(
        user.sql(&format!("select {columns} from channels order by channel")),
        "UCann|Ann B.|1500|7900|18|200|-100|5|500|28|2\nUCbo|Bo||300|2||200|1||1|\n|Cy|7||||||||"
    );
    assert_eq!(
        user.sql("select metric, rank, channel, value from channel_growth where days = 30"),
        "subscribers|1|Ann B.|500\nsubscribers_percent|1|Ann B.|50\nviews|1|Ann B.|2900\nviews|2|Bo|200"
    );
    user.replay(&[user.write("more.csv", "channel_id,date,subscribers\nUCann,2024-06-30T12:00:00Z,1510\n")]);
    assert_eq!(
        user.sql("select subscribers, views, views_gained_7d from channels where channel_id = 'UCann'"),
        "1510|7900|-100"
    );
    user.run(&["verify"]).succeeded();
    user.run(&["forget", "channels.csv", "more.csv"]).succeeded();
    assert_eq!(user.sql("select (select count(*) from channels), count(*) from facts.channel_readings"), "0|0");
}

#[test]
fn counts_and_formats_come_through_kafka_and_a_repeated_stream_as_from_a_file() {
    let (direct, user) = (User::new(), User::new());
    let files = [("channels.csv", counts().to_owned()), ("uploads.csv", crate::growth::uploads(7))];
    let topics = Topics::new();
    for (name, table) in &files {
        direct.replay(&[direct.write(name, table)]);
        user.replay(&topics.with(&[user.write(name, table)]));
    }
    user.run(&topics.with(&["process", "--once"])).succeeded();
    assert_same(&user.results(), &direct.results(), "through Kafka");

    let mut piped = direct.start(&["replay", "-"]);
    piped.send(counts());
    piped.finish().succeeded();
    assert_eq!(direct.sql("select count(*) from facts.channel_readings"), "7");
}
