//! `--notify`: alerts are posted to a webhook.

use nix::sys::signal::Signal;
use serde_json::json;

use crate::harness::webhook::Webhook;
use crate::harness::{User, free_port, wait_until};
use crate::rules::{HEADER, ODD, add, row};

const SECRET: &str = "/s3cr3t-path";

fn with_rule() -> User {
    let user = User::new();
    add(&user, "odd", &[ODD]);
    user
}

/// A file that raises one alert for each letter.
fn raising(user: &User, letters: &str) -> String {
    let table = letters.chars().fold(HEADER.to_owned(), |table, letter| table + &row(letter, 1, 1));
    user.write(&format!("{letters}.csv"), table).to_owned()
}

fn taken(hook: &Webhook) -> String {
    let mut letters =
        Vec::from_iter(hook.taken().iter().map(|alert| alert["video_id"].as_str().unwrap()[..1].to_owned()));
    letters.sort();
    letters.concat()
}

#[test]
fn an_alert_of_any_kind_arrives_after_a_refusal_and_earlier_ones_stay_at_home() {
    let (user, hook) = (with_rule(), Webhook::serve());
    user.replay(&[&raising(&user, "a")]);
    hook.refuse(&["500 Oops", "429 Slow down\r\nRetry-After: 1"]);
    user.replay(&[&raising(&user, "b"), "--notify", &hook.url]).said(&["will try again: it answers 500"]);
    assert_eq!((hook.posts().len(), taken(&hook)), (3, "b".into()));
    let alert = json!({
        "id": 2, "at": "2024-06-01T00:00:00Z", "kind": "rule", "rule": "odd", "subject": "odd", "region": "All", "category": "All",
        "summary": "video_id bbbbbbbbbbb, “Song b”, views 1", "video_id": "bbbbbbbbbbb",
        "video_url": "https://www.youtube.com/watch?v=bbbbbbbbbbb", "page": "?page=video&var-video=bbbbbbbbbbb",
    });
    assert_eq!(hook.taken(), [alert]);
    user.run(&["rule", "drop", "odd"]).succeeded();
    user.replay(&[user.write("news.jsonl", crate::rising::news()), "--notify", &hook.url]);
    assert_eq!(hook.taken().last().unwrap()["kind"], "rising_topic");
}

#[test]
fn what_is_undelivered_goes_out_with_the_next_run_and_the_address_is_told_nowhere() {
    let (user, hook) = (with_rule(), Webhook::serve());
    let (wrong, closed) = (hook.url.clone() + SECRET, format!("http://127.0.0.1:{}{SECRET}", free_port()));
    hook.refuse(&["404 Not Found\r\nRetry-After: 0"; 99]);
    let mut said = user.replay(&[&raising(&user, "ab"), "--notify", &wrong]).said(&["undelivered", "next run"]).stderr;
    assert!(
        said.contains("404 Not Found; check its address") && hook.posts().len() < 10,
        "it pauses between its posts"
    );
    let mut killed =
        user.start(&["replay", &raising(&user, "c"), "--serve", "--listen", "127.0.0.1:0", "--notify", &closed]);
    killed.await_log("it cannot be reached");
    killed.await_log("Song c");
    said += &killed.signal(Signal::SIGKILL).stderr;
    said +=
        &user.run(&["replay", "-", "--notify", &format!("ftp://host{SECRET}")]).said(&["address of --notify"]).stderr;
    let mut help = user.command(&["replay", "--help"]);
    said += &String::from_utf8(help.env("TUBEFLOW_NOTIFY", &wrong).output().unwrap().stdout).unwrap();
    user.replay(&[&raising(&user, "d")]);

    hook.refuse(&[]);
    for _ in 0..2 {
        user.replay(&["d.csv", "--notify", &wrong]).said(&["nothing is new"]);
        assert_eq!(taken(&hook), "abc");
    }
    said += &user.sql("select schema_to_xml('facts', true, true, '')");
    assert!(!said.contains("s3cr3t") && said.contains("TUBEFLOW_NOTIFY") && said.contains("<alerts"));
}

#[test]
fn each_chat_gets_its_own_form_and_a_message_that_is_refused_holds_up_no_other() {
    let (user, hook) = (with_rule(), Webhook::serve());
    let rude = |letter| [HEADER, &row(letter, 1, 1).replace("Song", "<!here> @everyone")].concat();
    user.replay(&[user.write("a.csv", rude('a')), "--notify", &format!("{}/services/T1/B1/x", hook.url)]);
    user.replay(&[user.write("b.csv", rude('b')), "--notify", &hook.url, "--notify-format", "discord"]);
    let [slack, discord] = hook.taken().try_into().unwrap();
    assert!(slack["text"].as_str().unwrap().contains("“&lt;!here&gt; @\u{200b}everyone a”"), "{slack}");
    assert!(discord["content"].as_str().unwrap().contains(r"“\<!here\> \@everyone b”"), "{discord}");
    hook.refuse(&["400 Bad Request"]);
    user.replay(&[&raising(&user, "cd"), "--notify", &hook.url]).said(&["refuses the alert 3"]);
    assert_eq!(hook.taken()[2]["id"], 4);
    assert_eq!(user.sql("select count(*) from facts.alerts where delivery = 'due'"), "0");
}

#[test]
fn a_running_pipeline_posts_at_once_and_a_command_that_hands_over_posts_if_that_does_not() {
    for pipeline_posts in [true, false] {
        let (user, hook) = (User::with_private_database(), Webhook::serve());
        let mut pipeline = user.start(&["replay", "-", "--notify", if pipeline_posts { &hook.url } else { "" }]);
        pipeline.send([HEADER, &row('z', 1, 2)].concat());
        user.await_sql("select count(*) from videos", "1");
        add(&user, "odd", &[ODD]);
        user.replay(&[&raising(&user, "a"), "--notify", &hook.url]).said(&["handed to it"]);
        wait_until("it is posted", || !hook.taken().is_empty());
        pipeline.finish().succeeded();
        assert_eq!(taken(&hook), "a");
    }
}
