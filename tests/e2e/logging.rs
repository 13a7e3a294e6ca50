use serde_json::Value;

use crate::harness::{User, crawl_line, python};

const PIPED: [&str; 4] = ["replay", "-", "--date", "2007-02-22"];

#[test]
fn a_long_running_command_logs_times_and_levels_and_a_short_one_does_not() {
    let user = User::new();
    let mut piped = user.start(&PIPED);
    piped.send(crawl_line('a', 5, ""));
    let log = piped.finish().succeeded().said(&[" INFO  read 1 records"]).stderr;
    assert!(log.lines().all(|line| line.split(' ').next().unwrap().parse::<jiff::Timestamp>().is_ok()), "{log}");
    assert!(user.replay(&[user.write("0222/0.txt", crawl_line('b', 5, ""))]).stderr.starts_with("0222/0.txt: a crawl"));
}

#[test]
fn a_terminal_gets_bare_messages_also_from_a_long_running_command() {
    let user = User::new();
    let script = format!(
        r#"
import os, pty, subprocess
screen, terminal = pty.openpty()
command = [{:?}, *{PIPED:?}, "--database-url", {:?}]
subprocess.run(command, input={:?}, text=True, stderr=terminal, check=True, env={{}})
print(os.read(screen, 65536).decode())
"#,
        crate::harness::BINARY,
        user.database_url.as_ref().unwrap(),
        crawl_line('a', 5, "")
    );
    let screen = python(&script, user.dir.path());
    assert!(screen.contains("read 1 records") && !screen.contains("INFO"), "{screen}");
}

#[test]
fn in_json_each_line_is_an_object_and_an_error_keeps_its_hint() {
    let user = User::new();
    user.write("in/notes.md", "# What I did\n");
    user.write("in/US.csv", "video_id,date,views\naaaaaaaaaaa,03/06/2024,1\n");
    let log = user.run(&["replay", "in", "--log-format", "json"]).failed(&[]).stderr;
    let entries: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(entries.iter().all(|entry| entry["time"].as_str().unwrap().parse::<jiff::Timestamp>().is_ok()));
    let has = |level: &str, field: &str, text: &str| {
        entries
            .iter()
            .any(|entry| entry["level"] == level && entry[field].as_str().is_some_and(|own| own.contains(text)))
    };
    assert!(has("INFO", "message", "read 0 records") && has("WARN", "message", "notes.md"), "{log}");
    assert!(has("ERROR", "hint", "--date-order"), "{log}");
}
