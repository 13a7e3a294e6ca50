//! The communities and the forecasts, when the facts change while they are computed.

use nix::sys::signal::Signal;

use crate::harness::{Running, User, crawl_line};
use crate::predictions::chart;

/// Holds a command still once it has begun to read the facts, and lets it go on after `meanwhile` has run.
fn overtake(user: &User, command: &[&str], meanwhile: &[&str]) -> Running {
    let lock = user.lock("facts.observations");
    let running = user.start(command);
    user.await_blocked("facts.observations");
    running.send_signal(Signal::SIGSTOP);
    lock.finish().succeeded();
    let outcome = user.run(meanwhile);
    running.send_signal(Signal::SIGCONT);
    outcome.succeeded();
    running
}

#[test]
fn communities_of_facts_that_were_forgotten_meanwhile_are_not_stored() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 1, "b"))]);
    overtake(&user, &["communities"], &["forget", "0222"]).finish().failed(&["a source was forgotten", "run it again"]);
    assert_eq!(user.sql("select count(*) from components"), "0");
}

#[test]
fn communities_that_a_load_has_overtaken_are_renewed() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 1, "b"))]);
    overtake(&user, &["communities"], &["replay", user.write("0301/0.txt", crawl_line('x', 1, "y"))])
        .finish()
        .succeeded();
    assert_eq!(user.sql("select count(*), bool_and(computed_at < committed_at) from components, status"), "1|t");
    let page = user.start(&["serve", "--listen", "127.0.0.1:0"]);
    user.await_sql("select count(*) from components", "2");
    page.signal(Signal::SIGINT).succeeded();
}

#[test]
fn a_forecast_from_facts_that_were_forgotten_meanwhile_is_not_stored() {
    let user = User::new();
    user.replay(&[user.write("US.csv", chart(20)), user.write("GB.csv", chart(20))]);
    overtake(&user, &["predict", "trending"], &["forget", "GB.csv"]).finish().succeeded().said(&["was forgotten"]);
    assert_eq!(user.sql("select count(*) from forecast"), "0");
}

#[test]
fn a_forecast_for_a_past_day_is_renewed_when_more_of_that_day_was_loaded_after_its_facts_were_read() {
    let user = User::new();
    user.replay(&[user.write("US.csv", chart(20))]);
    let late = "video_id,date,category_id,views\nlatecomer00,2024-06-19,10,5\nlatecomer00,2024-06-20,10,9000000\n";
    user.run(&["predict", "trending"]).succeeded();
    user.replay(&[user.write("late_US.csv", late)]);
    let page = user.start(&["serve", "--listen", "127.0.0.1:0"]);
    user.await_sql("select count(*) from forecast where video_id = 'latecomer00'", "1");
    page.signal(Signal::SIGINT).succeeded();
}
