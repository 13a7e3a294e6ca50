//! Runs the commands of `docs/tutorials.md`. A `console` block shows its output, and an `sh` block is left running.

use std::path::Path;
use std::process::Command;

use nix::sys::signal::Signal;
use serde_json::json;
use tubeflow_events::Time;

use crate::harness::postgres::program;
use crate::harness::youtube::{KEY, Reply, Request, YouTube, page, video};
use crate::harness::{BINARY, Running, User, free_port};

/// A weekly uploader, whose newest video is a hit.
fn channel(request: &Request) -> Reply {
    let upload = |id: &str| {
        let weeks: i64 = id["upload".len()..].parse().unwrap();
        let mut upload = video(id, if weeks == 0 { 240_000 } else { 38_000 + 500 * weeks }, "");
        let published = Time::now().plus(-(2 + 7 * weeks) * Time::DAY).to_string();
        let title = if weeks == 0 { "The comet through a big telescope" } else { "The sky this week" };
        upload["snippet"] =
            json!({"title": title, "channelId": "UCorbit", "channelTitle": "Orbit Lab", "publishedAt": published});
        upload
    };
    let listed = |weeks| json!({"contentDetails": {"videoId": format!("upload{weeks:05}")}});
    let channel = json!({
        "kind": "youtube#channel", "id": "UCorbit", "snippet": {"title": "Orbit Lab"},
        "contentDetails": {"relatedPlaylists": {"uploads": "UUorbit"}}, "statistics": {"subscriberCount": "412000", "videoCount": "8"},
    });
    match &request.resource[..] {
        "channels" => page(request, vec![channel]),
        "playlistItems" => page(request, (0..8).map(listed).collect()),
        _ => page(request, request.ids().map(upload).collect()),
    }
}

fn follow(heading: &str) {
    let (user, youtube) = (User::with_private_database(), YouTube::serve(channel));
    let home = user.dir.path().to_str().unwrap();
    let ours = [
        (":8080", format!(":{}", free_port())),
        (":5433", format!(":{}", free_port())),
        ("/home/you", home.to_owned()),
        // A poll is of today, also if midnight comes meanwhile.
        ("alert of 2025-11-03", format!("alert of {:.10}", Time::now().to_string())),
        ("alert of 2025-11-03", format!("alert of {:.10}", Time::now().plus(Time::HOUR).to_string())),
    ];
    let shell = |script: &str| {
        let script = ours.iter().fold(script.to_owned(), |script, (shown, ours)| script.replace(shown, ours));
        let script = script.replace("tubeflow poll", &format!("tubeflow poll --api-url {}", youtube.url));
        let folders =
            [Path::new(BINARY).to_owned(), program("psql")].map(|file| file.parent().unwrap().display().to_string());
        let mut bash = Command::new("bash");
        bash.args(["-ec", &script]).current_dir(home).env_clear();
        bash.env("PATH", format!("{}:{}", folders.join(":"), std::env::var("PATH").unwrap())).env("HOME", home);
        bash.envs([("YOUTUBE_API_KEY", KEY), ("TUBEFLOW_READER_PASSWORD", "secret"), ("TUBEFLOW_LOG_FORMAT", "plain")]);
        Running::start(bash)
    };
    let tutorial =
        include_str!("../../docs/tutorials.md").split("\n## ").find(|part| part.starts_with(heading)).unwrap();
    let (mut running, mut shown, mut printed) = (Vec::new(), String::new(), String::new());
    for (kind, block) in tutorial.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if kind == "sh" {
            running.push(shell(&block.replace("tubeflow ", "exec tubeflow ")));
            running.last_mut().unwrap().await_log("the page is at ");
            continue;
        }
        shown += block;
        for step in format!("\n{block}").split("\n$ ").skip(1) {
            let lines = step.lines().enumerate().take_while(|(place, line)| *place == 0 || line.starts_with("> "));
            let typed = Vec::from_iter(lines.map(|(_, line)| line)).join("\n");
            let output = shell(&format!("exec 2>&1\n{}", typed.replace("\n> ", "\n"))).finish().succeeded().stdout;
            printed += &format!(
                "$ {typed}\n{}",
                ours.iter().fold(output, |output, (shown, ours)| output.replace(ours, shown))
            );
        }
    }
    running.into_iter().for_each(|command| drop(command.signal(Signal::SIGINT).succeeded()));
    assert!(shown.contains("$ tubeflow") && printed == shown, "the commands printed:\n{printed}\nand no more");
}

#[test]
fn the_tutorial_on_files_shows_what_its_commands_print() {
    follow("You have files");
}

#[test]
fn the_tutorial_on_channels_shows_what_its_commands_print() {
    follow("You follow channels");
}

#[test]
fn the_tutorial_on_grafana_shows_what_its_commands_print() {
    follow("You want Grafana");
}

#[test]
fn the_tutorial_on_studies_shows_what_its_commands_print() {
    follow("You compare");
}
