use tubeflow_events::Time;

use crate::harness::{User, assert_same, crawl_line, id};

/// A poller's message about the video, as a line.
fn polled(video: char, fields: &str) -> String {
    let video = format!(r#""video_id":"{}","observed_at":"2024-06-03T00:00:00Z""#, id(video));
    format!("{{\"version\":1,\"source\":\"poller\",{video},{fields}}}\n")
}

#[test]
fn when_an_observation_expires_the_one_before_it_counts_again() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 5, "b"))]);
    let before = user.results();

    let mut replay = user.start_streaming(&[]);
    let message = |fields: &str, expiry: Time| polled('a', &format!(r#"{fields},"expires_at":"{expiry}""#));
    assert_same(&user.results(), &before, "what has expired already never counts");

    let expiry = Time::now().plus(8);
    replay.send(message(
        &format!(
            r#""topic":"videos","title":"T","tags":["x"],"category":"Gaming","description":"youtu.be/{}""#,
            id('c')
        ),
        expiry,
    ));
    replay.send(
        message(r#""topic":"statistics","views":9,"rating":4.34"#, expiry)
            + &message(r#""topic":"links","related":[]"#, expiry),
    );
    let state = "select title, category, views, left(target_id, 1) from videos, links";
    user.await_sql(state, "T|Gaming|9|c");
    user.await_sql(state, "|Music|5|b");
    assert_same(&user.results(), &before, "after expiry");
    assert_eq!(user.sql("select (select count(*) from facts.observations), (select count(*) from facts.texts)"), "1|0");
    replay.finish().succeeded();
}

#[test]
fn an_observation_expires_although_the_input_never_pauses() {
    let user = User::new();
    let mut replay = user.start_streaming(&[]);
    replay.send(polled('a', &format!(r#""topic":"statistics","views":1,"expires_at":"{}""#, Time::now().plus(6))));
    let videos = "select string_agg(left(video_id, 1), '' order by video_id) from videos";
    user.await_sql(videos, "a");
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| user.await_sql(videos, "b"));
        for views in (1..).take_while(|_| !waiting.is_finished()) {
            replay.send(polled('b', &format!(r#""topic":"statistics","views":{views}"#)));
        }
    });
    replay.finish().succeeded();
}

#[test]
fn a_start_deletes_all_that_has_expired_meanwhile_however_many_batches_that_takes() {
    let (user, fresh) = (User::new(), User::new());
    let reading = |minute: i64| {
        let at = Time(1_700_000_000 + 60 * minute);
        let video = id(['a', 'b', 'c'][minute as usize % 3]);
        format!("{video},{},{at},Part {}\n", minute * minute, minute / 100)
    };
    let table = |minutes: std::ops::Range<i64>| {
        "video_id,views,observed_at,title\n".to_owned() + &String::from_iter(minutes.map(reading))
    };
    user.replay(&[user.write("readings.csv", table(0..12_000))]);
    fresh.replay(&[fresh.write("readings.csv", table(10_000..12_000))]);
    // Sixty readings expire in each second, so that batches end among readings of one second.
    user.sql("update facts.observations set expires_at = date_trunc('hour', observed_at) where views < 10000 * 10000");
    user.replay(&["readings.csv"]);
    assert_same(&user.results(), &fresh.results(), "after expiry");
    assert_eq!(user.sql("select count(*) from facts.texts"), "60");
}

#[test]
fn a_start_deletes_a_crowd_of_readings_that_have_expired_in_one_second() {
    let user = User::new();
    let reading = |minute: i64| format!("{},{minute},{}\n", id('a'), Time(1_700_000_000 + 60 * minute));
    let table = "video_id,views,observed_at\n".to_owned() + &String::from_iter((0..20_000).map(reading));
    user.replay(&[user.write("readings.csv", table)]);
    user.sql("update facts.observations set expires_at = '2024-01-01' where views >= 3");
    user.replay(&["readings.csv"]);
    assert_eq!(user.sql("select views, (select count(*) from facts.observations) from videos"), "2|3");
}

#[test]
fn a_crowd_of_facts_about_channels_expires_in_the_same_way() {
    let user = User::new();
    let reading = |minute: i64| format!("UCann,{minute},{}\n", Time(1_700_000_000 + 60 * minute));
    let table = "channel_id,subscribers,observed_at\n".to_owned() + &String::from_iter((0..20_000).map(reading));
    user.replay(&[user.write("channels.csv", table)]);
    user.sql("update facts.channel_readings set expires_at = '2024-01-01' where subscribers >= 3");
    user.replay(&["channels.csv"]);
    assert_eq!(user.sql("select subscribers, (select count(*) from facts.channel_readings) from channels"), "2|3");
}
