use std::process::Command;

use nix::sys::signal::Signal;

use crate::harness::kafka::Topics;
use crate::harness::service::{Service, new_dir, run};
use crate::harness::webhook::Webhook;
use crate::harness::{User, free_port, get, id, project, wait_until};

const EVENTS: &str = "select at::date, kind, left(video_id, 1), rank, previous_rank, ratio from trend_events where category = 'Music' order by id";
const THIRD_DAY: &str =
    "2024-06-03|left|j||10|\n2024-06-03|entered|z|1||\n2024-06-03|breakout|z|1||1000\n2024-06-03|new_leader|z|1||1000";

/// Ten videos that gain an equal number of views each day. On the third day, `z` comes with a thousand times as many.
fn day(day: i64) -> String {
    let row = |letter, views: i64| {
        format!(
            "{},2024-06-0{day},2024-06-0{},10,Song <b>{letter},{views}\n",
            id(letter),
            if letter == 'z' { 3 } else { 1 }
        )
    };
    let rows: String =
        ('a'..='j').map(|letter| row(letter, 24 * day)).chain((day == 3).then(|| row('z', 24_000))).collect();
    format!("video_id,date,publishedAt,category_id,title,views\n{rows}")
}

fn with_days() -> User {
    let user = User::new();
    for number in 1..=3 {
        user.write(&format!("days/US{number}.csv"), day(number));
    }
    user
}

#[test]
fn events_are_logged_once_for_each_step_and_a_bulk_load_raises_none() {
    let (bulk, paced, stepwise) = (with_days(), with_days(), with_days());
    bulk.replay(&["days"]);
    assert_eq!(bulk.sql(EVENTS), "");
    paced.replay(&["days", "--speed", "1y/ms"]);
    assert_eq!(paced.sql(EVENTS), THIRD_DAY);
    for file in ["days/US1.csv", "days/US2.csv", "days/US3.csv", "days"] {
        stepwise.replay(&[file]);
    }
    assert_eq!(stepwise.sql(EVENTS), THIRD_DAY);
}

#[test]
fn a_half_published_load_names_no_leader() {
    let (user, topics) = (with_days(), Topics::new());
    let mut process = user.start(&topics.with(&["process"]));
    process.await_log("reading from");
    user.replay(&topics.with(&["days/US1.csv", "days/US2.csv"]));
    user.await_sql("select count(*), max(at)::date from facts.announced", "20|2024-06-02");

    let source =
        |loading| format!(r#"{{"version":1,"topic":"sources","source":"load","accepted":1,"loading":{loading}}}"#);
    let reading = |letter, views| {
        format!(
            r#"{{"version":1,"topic":"statistics","source":"load","video_id":"{}","observed_at":"2024-06-03T00:00:00Z","region":"US","views":{views}}}"#,
            id(letter)
        )
    };
    topics.publish("sources", 0, &[Some(&source(true))]);
    user.await_sql("select count(*) from sources where source = 'load'", "1");
    for (letter, views) in [('b', 1000), ('c', 2000)] {
        topics.publish("statistics", 0, &[Some(&reading(letter, views))]);
        user.await_sql("select distinct video_id from trending where rank = 1", &id(letter));
    }
    topics.publish("sources", 0, &[Some(&source(false))]);
    user.await_sql(
        "select distinct video_id from trend_events where kind = 'new_leader' and at >= '2024-06-03'",
        &id('c'),
    );
    process.signal(Signal::SIGTERM).succeeded();
}

#[test]
fn the_series_stay_few_however_many_videos_lead() {
    let user = User::new();
    let rows: String =
        (1..=28).map(|day| format!("video{day:06},2024-02-{day:02},2024-02-{day:02},{}\n", 1 << day)).collect();
    let table = user.write("US.csv", format!("video_id,date,publishedAt,views\n{rows}"));
    let mut replay = user.start(&["replay", table, "--speed", "1y/s", "--serve", "--listen", "127.0.0.1:0"]);
    let metrics = replay.await_log("the page is at ") + "metrics";
    wait_until("the last leader is shown", || get(&metrics).contains("video000028"));
    assert_eq!(user.sql("select count(*) from trend_events where (kind, category) = ('new_leader', 'All')"), "27");
    assert_eq!(get(&metrics).matches("tubeflow_trend_ratio{category=\"All\",kind=\"new_leader\"").count(), 5);
    replay.signal(Signal::SIGTERM).succeeded();
}

#[test]
fn promtool_accepts_the_configuration_and_the_rules_pass_their_tests() {
    let promtool = |arguments: [&str; 3]| {
        run(Command::new("promtool").args(arguments).current_dir(project("dashboards/prometheus")))
    };
    assert!(promtool(["check", "config", "prometheus.yml"]).contains("16 rules found"));
    assert!(promtool(["test", "rules", "rules.test.yml"]).contains("SUCCESS"));
}

#[test]
fn a_new_leader_and_a_rules_alert_reach_a_webhook_and_the_chats_through_prometheus_and_the_health_panels_fill() {
    let (user, hook) = (with_days(), Webhook::serve());
    user.run(&["rule", "add", "big", "--above", "views", "20k"]).succeeded();
    let [processor, producer, prometheus, alertmanager] = [(); 4].map(|()| format!("127.0.0.1:{}", free_port()));
    let file = |name: &str| std::fs::read_to_string(project(&format!("dashboards/{name}"))).unwrap();
    let (here, there) = (new_dir(), new_dir());
    let settings =
        file("prometheus/prometheus.yml").replace("processor:9464", &processor).replace("producer:9464", &producer);
    std::fs::write(
        here.join("prometheus.yml"),
        settings.replace("alertmanager:9093", &alertmanager).replace(": 5s", ": 1s"),
    )
    .unwrap();
    std::fs::write(here.join("rules.yml"), file("prometheus/rules.yml")).unwrap();
    // Every example is switched on, and each of its hosts becomes the one that listens here.
    let routes = ["http://example.com", "https://hooks.slack.com", "https://discord.com"]
        .iter()
        .fold(file("prometheus/alertmanager.yml").replace("    # ", "    "), |routes, host| {
            routes.replace(host, &hook.url)
        })
        .replace("group_wait: 5s", "group_wait: 1s")
        .replace("group_interval: 1m", "group_interval: 1s")
        .replace("smtp.example.com:587", &format!("127.0.0.1:{}", free_port()));
    std::fs::write(there.join("messages.tmpl"), file("prometheus/messages.tmpl")).unwrap();
    std::fs::write(there.join("alertmanager.yml"), routes).unwrap();
    let listen = |address| format!("--web.listen-address={address}");
    let flags = [
        "prometheus-alertmanager",
        "--config.file=alertmanager.yml",
        "--storage.path=data",
        "--cluster.listen-address=",
        &listen(&alertmanager),
    ];
    let _alertmanager = Service::start(&there, &flags);
    let _prometheus = Service::start(
        &here,
        &["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=data", &listen(&prometheus)],
    );

    let youtube = crate::harness::youtube::YouTube::serve(|request| crate::harness::youtube::page(request, Vec::new()));
    let other = User::new();
    let mut poll =
        other.command(&["poll", "--video", &id('a'), "--api-url", &youtube.url, "--metrics-listen", &producer]);
    poll.env("YOUTUBE_API_KEY", crate::harness::youtube::KEY);
    let poller = crate::harness::Running::start(poll);
    let replay = user.start(&["replay", "days", "--speed", "1d/4s", "--serve", "--listen", &processor]);
    for alert in [
        "\"alertname\":\"TubeflowNewLeader\"",
        "now leads all videos in US with 1,000 views an hour worldwide (a lifetime average), 1000 times",
        "http://localhost:8080/?page=video\\u0026var-video=zzzzzzzzzzz",
        // As Slack and then Discord get the title `Song <b>z`.
        "Song \\u0026lt;b\\u0026gt;z",
        "Song \\\\\\u003cb\\\\\\u003ez",
        "\"fallback\":\"“Song",
        "\"title_link\":\"http://localhost:8080/?page=video",
        "\"color\":\"#3b5bdb\"",
        "\"alertname\":\"TubeflowRule\"",
        "\"rule\":\"big\"",
        "has passed 20,000 views, and has 24,000.",
        "\"mrkdwn_in\":[\"pretext\"]",
    ] {
        wait_until(alert, || hook.posts().iter().any(|post| post.body.contains(alert)));
    }
    assert_eq!(user.sql("select kind from alerts"), "new_leader\nrule");

    let health: serde_json::Value = serde_json::from_str(&file("grafana/dashboards/health.json")).unwrap();
    for target in health["panels"].as_array().unwrap().iter().flat_map(|panel| panel["targets"].as_array().unwrap()) {
        let url = reqwest::Url::parse_with_params(
            &format!("http://{prometheus}/api/v1/query"),
            [("query", target["expr"].as_str().unwrap())],
        )
        .unwrap();
        wait_until(&format!("{target} has a series"), || get(url.as_str()).contains("\"value\":["));
    }

    // It stays away for long enough that an alert which ended with its series would be resolved everywhere.
    let sent = || hook.posts().iter().filter(|post| post.path == "/alerts").count();
    let has_series =
        |query: &str| get(&format!("http://{prometheus}/api/v1/query?query={query}")).contains("\"value\":[");
    replay.signal(Signal::SIGTERM).succeeded();
    wait_until("it has been down for 6 s", || has_series("max_over_time(up{job='tubeflow-processor'}[6s]) == 0"));
    assert_eq!(sent(), 2);
    let replay = user.start(&["replay", "days", "--serve", "--listen", &processor]);
    wait_until("its alert has been back for 6 s", || has_series("count_over_time(tubeflow_alert[7s]) >= 6"));
    assert_eq!(sent(), 2, "a restart sends no alert again");
    for running in [replay, poller] {
        running.signal(Signal::SIGTERM).succeeded();
    }
}
