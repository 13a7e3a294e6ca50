//! A channel's uploads, and the ways in which their pages go wrong.

use std::sync::{Arc, Mutex};

use serde_json::json;

use super::{numbered, poll};
use crate::harness::User;
use crate::harness::youtube::{KEY, Reply, Request, STATS, YouTube, error, page, stats, video};

const VIDEOS: &str = "select videos from totals";
const ONCE: [&str; 3] = ["--once", "--channel", "@ann"];

/// A channel with the uploads of these numbers. `alter` may change each page of them.
fn channel(
    uploads: &Arc<Mutex<Vec<usize>>>,
    mut alter: impl FnMut(&Request, Reply) -> Reply + Send + 'static,
) -> YouTube {
    let uploads = uploads.clone();
    YouTube::serve(move |request| match &request.resource[..] {
        "channels" => page(request, vec![json!({"contentDetails": {"relatedPlaylists": {"uploads": "UU1"}}})]),
        "videos" => page(request, request.ids().map(|id| video(id, 5, "")).collect()),
        STATS => stats(request.ids().map(|id| video(id, 5, ""))),
        _ => {
            let uploads = uploads.lock().unwrap();
            let item = |&number| json!({"contentDetails": {"videoId": numbered(number)}});
            let (status, mut reply) = page(request, uploads.iter().map(item).collect());
            reply["pageInfo"] = json!({"totalResults": uploads.len()});
            alter(request, (status, reply))
        }
    })
}

fn uploads(count: usize) -> Arc<Mutex<Vec<usize>>> {
    Arc::new(Mutex::new((0..count).collect()))
}

fn pages_read(youtube: &YouTube) -> usize {
    youtube.requests().iter().filter(|request| request.resource == "playlistItems").count()
}

#[test]
fn a_later_run_reads_only_the_first_pages_and_spends_at_most_what_it_plans() {
    let (user, youtube) = (User::new(), channel(&uploads(480), |_, reply| reply));
    poll(&user, &youtube, KEY, &ONCE).finish().succeeded().said(&["once, up to 21 units"]);
    assert_eq!((youtube.requests().len(), pages_read(&youtube)), (21, 10));
    poll(&user, &youtube, KEY, &ONCE)
        .finish()
        .succeeded()
        .said(&["one round of about 2 units, 0 search calls and 10 stats"]);
    // It reads a second page if the day has changed in between, and no video again that was read in the same second.
    let (stats, units): (Vec<_>, _) =
        youtube.requests().split_off(21).into_iter().partition(|call| call.resource == STATS);
    assert!((1..=2).contains(&units.len()) && stats.len() <= 10, "{units:?}");
}

#[test]
fn a_new_upload_beyond_the_first_page_is_found_whether_or_not_the_length_is_told() {
    for (place, is_length_told) in [(170, true), (70, false)] {
        let (user, uploads) = (User::new(), uploads(200));
        let youtube = channel(&uploads, move |_, (status, mut reply)| {
            if !is_length_told {
                reply["pageInfo"].take();
            }
            (status, reply)
        });
        poll(&user, &youtube, KEY, &ONCE).finish().succeeded();
        uploads.lock().unwrap().insert(place, 999);
        poll(&user, &youtube, KEY, &ONCE).finish().succeeded();
        assert_eq!(user.sql(VIDEOS), "201");
    }
}

#[test]
fn a_refused_token_is_tried_again_at_once_and_then_in_the_next_round() {
    for (mut refusals, after_first_round) in [(1, "160"), (2, "100")] {
        let youtube = channel(&uploads(160), move |request, reply| {
            let is_refused = request.get("pageToken") == Some("100") && refusals > 0;
            refusals -= i32::from(is_refused);
            if is_refused { error(400, "invalidPageToken") } else { reply }
        });
        let user = User::new();
        for expected in [after_first_round, "160"] {
            poll(&user, &youtube, KEY, &ONCE).finish().succeeded();
            assert_eq!(user.sql(VIDEOS), expected);
        }
    }
}

#[test]
fn tokens_that_lead_in_a_circle_are_followed_once() {
    let youtube = channel(&uploads(150), |request, (status, mut reply)| {
        if request.get("pageToken") == Some("100") {
            reply["nextPageToken"] = "50".into();
        }
        (status, reply)
    });
    let user = User::new();
    poll(&user, &youtube, KEY, &ONCE).finish().succeeded();
    assert_eq!(pages_read(&youtube), 3);
}

#[test]
fn a_channel_that_is_cut_short_is_mentioned() {
    let youtube = channel(&uploads(130), |_, reply| reply);
    let user = User::new();
    let run = |pages| poll(&user, &youtube, KEY, &[&ONCE[..], &["--pages", pages]].concat()).finish().succeeded();
    run("2").said(&["only the newest 100 of 130 uploads of @ann"]);
    assert!(!run("3").stderr.contains("only the newest"));
}
