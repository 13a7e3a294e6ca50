//! What following a channel gives: its counts, its uploads' curves, and their changes.

use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use tubeflow_events::{Parcel, SideFact, SourceId, Time, VideoId, wire};

use super::simulation::{START, Simulation};
use super::{numbered, poll};
use crate::harness::youtube::{KEY, Reply, Request, STATS, YouTube, error, page, stats, video};
use crate::harness::{User, wait_until};

const ONCE: [&str; 3] = ["--once", "--channel", "@ann"];

/// Ann has these uploads, and Bo hides the subscribers.
fn answer(request: &Request, uploads: &[Value]) -> Reply {
    let asked = || uploads.iter().filter(|upload| request.ids().any(|id| upload["id"] == id)).cloned();
    let channel = |id: &str| {
        let is_hidden = id == "UCbo";
        json!({
            "kind": "youtube#channel", "id": id, "contentDetails": {"relatedPlaylists": {"uploads": "UUann"}},
            "snippet": {"title": &id[2..], "publishedAt": "2010-01-01T00:00:00Z", "country": "US"},
            "statistics": {
                "subscriberCount": if is_hidden { "0" } else { "1230" }, "hiddenSubscriberCount": is_hidden,
                "viewCount": "5000", "videoCount": "3",
            },
        })
    };
    let listed = |upload: &Value| json!({"contentDetails": {"videoId": upload["id"]}});
    match &request.resource[..] {
        "channels" => {
            page(request, request.ids().chain(request.get("forHandle").map(|_| "UCann")).map(channel).collect())
        }
        "playlistItems" => page(request, uploads.iter().map(listed).collect()),
        STATS => stats(asked()),
        _ => page(request, asked().collect()),
    }
}

fn upload(number: usize, views: i64, channel: &str) -> Value {
    let mut upload = video(&numbered(number), views, "");
    upload["snippet"]["channelId"] = channel.into();
    upload["snippet"]["channelTitle"] = channel[2..].into();
    upload
}

fn ann() -> (YouTube, Arc<Mutex<Vec<Value>>>) {
    let mut stream = upload(2, 30, "UCbo");
    stream["liveStreamingDetails"] = json!({"actualStartTime": "2024-01-01T00:00:00Z"});
    let uploads = Arc::new(Mutex::new(vec![upload(0, 10, "UCann"), upload(1, 20, "UCann"), stream]));
    let served = uploads.clone();
    (YouTube::serve(move |request| answer(request, &served.lock().unwrap())), uploads)
}

/// Returns the resources that it called. A round reads no video again that was read in the same second.
fn next_round(user: &User, youtube: &YouTube, arguments: &[&str]) -> String {
    let (before, now) = (youtube.requests().len(), Time::now());
    wait_until("the next second", || Time::now() > now);
    poll(user, youtube, KEY, &[&ONCE, arguments].concat()).finish().succeeded();
    youtube.requests()[before..].iter().map(|request| request.resource.clone()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_followed_channel_is_counted_each_round_a_found_one_daily_and_videos_through_their_own_quota() {
    let (user, (youtube, _)) = (User::new(), ann());
    assert_eq!(next_round(&user, &youtube, &[]), "channels playlistItems videos channels");
    assert_eq!(next_round(&user, &youtube, &[]), format!("playlistItems {STATS} channels"));
    assert_eq!(user.sql("select channel, subscribers, views from channels order by 1"), "ann|1230|5000\nbo||5000");
    assert_eq!(user.sql("select readings from channels where channel = 'ann'"), "2");
    assert_eq!(
        user.sql("select count(*) = count(distinct observed_at::date) from channel_history where channel = 'bo'"),
        "t"
    );
    assert_eq!(
        user.sql("select readings, (select string_agg(format, ' ' order by video_id) from videos) from totals"),
        "6|video video live"
    );
}

#[test]
fn where_the_stats_method_is_refused_counts_are_read_with_units() {
    let refusals = [
        error(403, "API_KEY_SERVICE_BLOCKED"),
        error(404, "notFound"),
        (404, "no JSON".into()),
        error(403, "quotaExceeded"),
    ];
    let (uploads, mut refusals) = ([upload(0, 10, "UCann")], refusals.into_iter());
    let youtube = YouTube::serve(move |request| match &request.resource[..] {
        STATS => refusals.next().unwrap(),
        _ => answer(request, &uploads),
    });
    let user = User::new();
    next_round(&user, &youtube, &[]);
    for _ in 0..4 {
        assert_eq!(next_round(&user, &youtube, &[]), format!("playlistItems {STATS} videos channels"));
    }
    assert_eq!(next_round(&user, &youtube, &[]), "playlistItems videos channels", "the spent quota is remembered");
    assert_eq!(user.sql("select readings from totals"), "6");
}

#[test]
fn a_video_that_vanishes_and_comes_back_is_recorded_once_each_time() {
    let (user, (youtube, uploads)) = (User::new(), ann());
    next_round(&user, &youtube, &[]);
    let hidden = uploads.lock().unwrap().remove(1);
    assert_eq!(next_round(&user, &youtube, &[]), format!("playlistItems {STATS} videos channels"));
    assert_eq!(next_round(&user, &youtube, &[]), format!("playlistItems {STATS} channels"));
    uploads.lock().unwrap().push(hidden);
    next_round(&user, &youtube, &[]);
    assert_eq!(
        user.sql("select video_id, field, new_value from video_changes order by at"),
        format!("{0}|availability|vanished\n{0}|availability|available", numbered(1))
    );
}

#[test]
fn one_empty_reply_makes_no_video_vanish_and_a_vanished_one_does_not_trend() {
    let (user, (youtube, uploads)) = (User::new(), ann());
    next_round(&user, &youtube, &[]);
    let (changes, trending) = ("select count(*) from video_changes", "select count(distinct video_id) from trending");
    let all = std::mem::take(&mut *uploads.lock().unwrap());
    next_round(&user, &youtube, &[]);
    assert_eq!([user.sql(changes), user.sql(trending)], ["0", "3"]);
    uploads.lock().unwrap().extend(all.into_iter().skip(1));
    next_round(&user, &youtube, &[]);
    assert_eq!([user.sql(changes), user.sql(trending)], ["1", "2"]);
}

#[test]
fn a_followed_channels_old_uploads_are_read_every_few_days_and_seen_to_vanish() {
    let mut simulation = Simulation::new(|request, seconds| {
        let uploads = [upload(0, seconds / 3600, "UCann"), upload(1, 20, "UCann")];
        // Only the first pages of a channel's list are read again, and newer uploads push these off them.
        let is_listed = request.resource != "playlistItems" || seconds < Time::HOUR;
        answer(
            request,
            &uploads[..if !is_listed {
                0
            } else if seconds < 14 * Time::DAY {
                2
            } else {
                1
            }],
        )
    });
    simulation.poller.targets.channels = vec!["@ann".into()];
    simulation.poller.every = 6 * Time::HOUR;
    simulation.run_until(20 * 24);
    let (observations, kept) = (simulation.observations.take(), VideoId::parse(numbered(0)).unwrap());
    let is_late = |fact: &&tubeflow_events::Fact| fact.video == kept && fact.at > START.plus(8 * Time::DAY);
    let late = observations.iter().map(|seen| &seen.fact).filter(is_late).filter(|fact| fact.reading.is_some()).count();
    assert!((3..=6).contains(&late), "{late} readings in 12 days");
    assert_eq!(simulation.side_facts.take().iter().filter(|fact| matches!(fact, SideFact::Absence(_))).count(), 1);
}

#[test]
fn numbers_can_outlast_texts_and_keep_their_ids_times_and_formats() {
    let (user, (youtube, _)) = (User::new(), ann());
    next_round(&user, &youtube, &["--keep-days", "0.00001", "--keep-counts-days", "90"]);
    next_round(&user, &YouTube::serve(|_| (200, json!({}))), &[]);
    assert_eq!(
        user.sql("select title, channel, channel_id, published_at::date, format, views from videos order by video_id"),
        "||UCann|2024-01-01|video|10\n||UCann|2024-01-01|video|20\n||UCbo|2024-01-01|live|30"
    );
    assert_eq!(user.sql("select channel_id, channel, subscribers from channels order by 1"), "UCann||1230\nUCbo||");
    let left = "select count(*) from facts.texts union all select count(channel) from facts.channel_readings";
    assert_eq!(user.sql(left), "0\n0");
    let too_short = poll(&user, &youtube, KEY, &[&ONCE[..], &["--keep-counts-days", "5"]].concat()).finish();
    assert!(too_short.stderr.contains("less than --keep-days"), "{}", too_short.stderr);
}

#[test]
fn a_slow_upload_is_read_often_enough_for_every_age_even_after_it_has_left_the_list() {
    const PUBLISHED: i64 = 20 * 60;
    let mut simulation = Simulation::new(|request, seconds| {
        let mut upload = upload(0, (seconds - PUBLISHED) / 900, "UCann");
        upload["snippet"]["publishedAt"] = START.plus(PUBLISHED).to_string().into();
        if seconds > 10 * Time::HOUR {
            upload["snippet"]["title"] = "Better".into();
            upload["snippet"]["tags"] = json!(["added"]);
        }
        let is_shown = seconds >= PUBLISHED && (request.resource != "playlistItems" || seconds < Time::DAY);
        answer(request, &Vec::from_iter(is_shown.then_some(upload)))
    });
    simulation.poller.targets.channels = vec!["@ann".into()];
    simulation.poller.keep_seconds = 36_500 * Time::DAY;
    simulation.run_until(48);
    let (planned, before) = (simulation.planned(), simulation.youtube.requests().len());
    simulation.run_until(72);
    let units =
        simulation.youtube.requests()[before..].iter().filter(|request| request.resource != STATS).count() as f64;
    assert!((planned[0] - units).abs() <= units / 10.0, "{planned:?} {units}");
    simulation.poller.every = 6 * Time::HOUR;
    simulation.run_until(32 * 24);

    let mut parcel = Parcel::default();
    (parcel.batch.observations, parcel.side_facts) = (simulation.observations.take(), simulation.side_facts.take());
    let lines: Vec<_> =
        wire::encode_parcel(&parcel).flat_map(|message| [message.payload, b"\n".into()]).flatten().collect();
    let user = simulation.user;
    user.replay(&[user.write("polled.jsonl", lines), "--strict"]);
    assert_eq!(user.sql("select count(*), max(abs(views - 4 * age_hours)) <= 1 from growth"), "10|t");
    assert_eq!(
        user.sql("select new_value, at < published_at + '14 hours' from video_changes join videos using (video_id) order by field"),
        "added|t\nBetter|t"
    );
    assert_eq!(user.sql("select max(observed_at - published_at) < '30 days' from videos"), "t");
}

#[test]
fn the_state_of_the_first_release_still_opens() {
    let mut simulation =
        Simulation::new(|request, _| answer(request, &[upload(0, 10, "UCann"), upload(1, 20, "UCann")]));
    simulation.poller.targets.videos = Vec::from_iter(VideoId::parse(numbered(0)));
    let name = format!("poll/watched-{}.json", SourceId::of(serde_json::to_vec(&simulation.poller.targets).unwrap()));
    let then = START.0 - 1800;
    let watched = json!({"regions": {"GB": {"found": then, "read": then}}, "base": [then, 5], "views_per_hour": null});
    let state =
        json!({"schedule": {"the named videos": {"done": then, "retry": null}}, "watchlist": {numbered(1): watched}});
    simulation.user.write(&name, state.to_string());
    simulation
        .user
        .write("poll/quota.json", json!({"until": START.0 + Time::DAY, "units": 77, "search": 3}).to_string());
    simulation.run_until(1);

    let observations = simulation.observations.take();
    let of_watched = observations.iter().find(|observation| observation.fact.video.to_string() == numbered(1));
    assert_eq!(of_watched.unwrap().fact.reading.unwrap().region.as_str(), "GB");
    let ledger: Value =
        serde_json::from_slice(&std::fs::read(simulation.user.path("poll/quota.json")).unwrap()).unwrap();
    assert!(ledger["units"].as_u64() > Some(77) && ledger["search"] == 3, "{ledger}");
}
