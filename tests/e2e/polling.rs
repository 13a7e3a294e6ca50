mod channels;
mod following;
mod simulated_day;
mod simulation;

use std::collections::BTreeSet;

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use crate::harness::youtube::{KEY, Reply, Request, YouTube, error, page, video};
use crate::harness::{Running, User, get, id, sample};

fn poll(user: &User, youtube: &YouTube, key: &str, arguments: &[&str]) -> Running {
    let mut command = user.command(&[&["poll", "--api-url", &youtube.url], arguments].concat());
    command.env("YOUTUBE_API_KEY", key);
    Running::start(command)
}

fn numbered(number: usize) -> String {
    format!("video{number:06}")
}

/// Video 0 links to `x`, which links to `y`. `d` is deleted. GB has no charts, and US only one by category.
fn world(request: &Request) -> Reply {
    let by_id = |name: &str| {
        let link = [(numbered(0), id('x')), (id('x'), id('y'))].into_iter().find(|(from, _)| from == name);
        video(name, 1000, &link.map(|(_, to)| format!("https://youtu.be/{to}")).unwrap_or_default())
    };
    let listed = |numbers: std::ops::Range<usize>, item: &dyn Fn(String) -> Value| {
        page(request, numbers.map(numbered).map(item).collect())
    };
    match (&request.resource[..], request.get("chart").and(request.get("regionCode")), request.get("videoCategoryId")) {
        ("videos", None, _) => page(request, request.ids().filter(|name| *name != id('d')).map(by_id).collect()),
        ("videos", Some("US"), None) => listed(0..120, &|name| by_id(&name)),
        ("videos", Some("US"), Some("10")) => listed(110..130, &|name| by_id(&name)),
        ("videos", ..) => error(404, "videoChartNotFound"),
        ("search", ..) => listed(200..270, &|name| json!({"id": {"videoId": name}, "snippet": {"title": "&amp;"}})),
        ("channels", ..) if request.get("forHandle") == Some("@ann") => {
            page(request, vec![json!({"contentDetails": {"relatedPlaylists": {"uploads": "UU1"}}})])
        }
        ("playlistItems", ..) => listed(300..360, &|name| json!({"contentDetails": {"videoId": name}})),
        _ => (200, json!({})),
    }
}

#[test]
fn one_round_reads_every_page_of_every_target_and_passes_over_what_is_missing() {
    let (user, youtube) = (User::new(), YouTube::serve(world));
    let videos = format!("{},{}", id('d'), id('e'));
    let arguments = [
        "--once",
        "--chart",
        "GB,US",
        "--channel",
        "@ann",
        "--channel",
        "UCgone",
        "--video",
        &videos,
        "--follow-links",
        "--search",
        "قطط & dogs",
        "--order",
        "views",
        "--language",
        "ar",
        "--published",
        "2024-01-01..2024-06-30",
    ];
    let outcome = poll(&user, &youtube, KEY, &arguments).finish().succeeded();
    let outcome =
        outcome.said(&["plan: one round", "expires after 30 days", "skipped the charts of GB", "UCgone", &id('d')]);
    assert_eq!(
        user.sql("select region, on_chart, count(*) from readings group by 1, 2 order by 1"),
        "US|t|130\nZZ|f|132"
    );
    let places = format!("select region, category, rank from chart_positions where video_id = '{}'", numbered(115));
    assert_eq!(user.sql(&places), "US|All|116\nUS|Music|6");
    assert_eq!(user.sql("select count(*), count(expires_at) from facts.chart_positions"), "140|140");
    assert_eq!(
        user.sql("select target_id, title from links left join videos on video_id = target_id order by 1"),
        format!("{0}|About {0}\n{1}|", id('x'), id('y'))
    );
    assert_eq!(user.sql("select distinct expires_at - observed_at from facts.observations"), "30 days");

    let requests = youtube.requests();
    let search = requests.iter().find(|request| request.resource == "search").unwrap();
    assert_eq!(
        ["q", "order", "relevanceLanguage", "publishedAfter", "publishedBefore"].map(|name| search.get(name).unwrap()),
        ["قطط & dogs", "viewCount", "ar", "2024-01-01T00:00:00Z", "2024-06-30T23:59:59Z"]
    );
    assert_eq!(requests.iter().map(|request| request.ids().count()).max(), Some(50));
    assert!(!outcome.stderr.contains(KEY));

    let spent = format!("spent today: {} of 10000 units, 2 of 100 search calls", requests.len() - 2);
    poll(&user, &youtube, KEY, &["--once", "--video", &id('e')]).finish().succeeded().said(&[&spent]);
}

#[test]
fn a_file_of_targets_is_taken_up_again_when_it_changes_and_a_bad_edit_changes_nothing() {
    let (user, youtube) = (User::new(), YouTube::serve(world));
    let first = format!("\u{feff}# Mine\r\nhttps://youtu.be/{}?t=5  # a song\r\n\r\n", id('a'));
    let mut poller = poll(&user, &youtube, KEY, &["--targets", user.write("list.txt", &first), "--every", "1s"]);
    user.await_sql("select videos from totals", "1");
    user.write("list.txt", format!("{first}cute cats"));
    assert!(poller.await_log("the targets stay as they were").contains("line 4 of"));
    user.write("list.txt", format!("{first}https://www.youtube.com/@ann/videos\nsearch cute cats"));
    user.await_sql("select videos from totals", "131");
    poller.signal(Signal::SIGINT).succeeded();

    user.write("list.txt", "https://www.youtube.com/c/Ann");
    poll(&user, &youtube, KEY, &["--targets", "list.txt"]).finish().failed(&["line 1 of", "copy the @handle"]);
}

#[test]
fn a_chart_whose_tokens_lead_back_to_its_first_page_gives_each_place_once() {
    let youtube = YouTube::serve(|request| {
        let (status, mut reply) = page(request, (0..100).map(|number| video(&numbered(number), 5, "")).collect());
        reply["nextPageToken"] = reply.get("nextPageToken").cloned().unwrap_or("0".into());
        (status, reply)
    });
    let user = User::new();
    poll(&user, &youtube, KEY, &["--once", "--chart", "US", "--chart-categories", "none"]).finish().succeeded();
    assert_eq!(user.sql("select count(*), max(rank) from facts.chart_positions"), "100|100");
}

#[test]
fn a_plan_needs_no_key_and_makes_no_call() {
    let (user, youtube) = (User::new(), YouTube::serve(world));
    let arguments = ["--plan", "--channel", "youtube.com/@ann", "--targets", user.write("list.txt", "@ann\n@bo")];
    let plan = poll(&user, &youtube, "", &arguments).finish().succeeded().stdout;
    assert!(plan.contains("a round of up to 5 units every 15m") && plan.contains("about 288 units"), "{plan}");
    assert_eq!(youtube.requests().len(), 0);
}

#[test]
fn a_bad_key_stops_it_at_once_and_is_not_repeated() {
    let (user, youtube) = (User::new(), YouTube::serve(world));
    let outcome = poll(&user, &youtube, "wrong-key", &["--chart", "US"])
        .finish()
        .failed(&["refuses the API key", "YOUTUBE_API_KEY"]);
    assert!(!outcome.stderr.contains("wrong-key"), "{}", outcome.stderr);
    poll(&user, &youtube, "", &["--chart", "US"]).finish().failed(&["no API key"]);
    assert_eq!(youtube.requests().len(), 1);
    youtube.fail_with([error(403, "CONSUMER_SUSPENDED")]);
    poll(&user, &youtube, KEY, &["--once", "--chart", "US"]).finish().failed(&["refuses the API key"]);
}

#[test]
fn a_bad_request_is_a_bad_key_only_if_its_message_says_so() {
    let (user, youtube) = (User::new(), YouTube::serve(world));
    let arguments = ["--once", "--search", "cats", "--video", &id('a')];
    youtube.fail_with([error(400, "badRequest")]);
    poll(&user, &youtube, KEY, &arguments).finish().succeeded().said(&["skipped the search"]);
    assert_eq!(user.sql("table totals"), "1|1|0");
    let (status, mut reply) = error(400, "badRequest");
    reply["error"]["message"] = "API key expired. Please renew the API key.".into();
    youtube.fail_with([(status, reply)]);
    poll(&user, &youtube, KEY, &arguments).finish().failed(&["refuses the API key"]);
}

#[test]
fn it_tries_again_after_a_time_out_or_a_passing_error_and_not_when_the_quota_is_gone() {
    let (user, youtube) = (User::new(), YouTube::serve(world));
    let arguments = ["--once", "--video", &id('a'), "--timeout", "2s"];
    youtube.fail_with([(0, Value::Null), error(503, "backendError")]);
    poll(&user, &youtube, KEY, &arguments).finish().succeeded();
    assert_eq!((user.sql("table totals"), youtube.requests().len()), ("1|1|0".into(), 3));
    youtube.fail_with([error(403, "quotaExceeded")]);
    for _ in 0..2 {
        poll(&user, &youtube, KEY, &arguments).finish().failed(&["quota is spent", "run it again after"]);
    }
    assert_eq!(youtube.requests().iter().filter(|request| request.resource == "videos").count(), 4);
}

#[test]
fn a_running_poller_exports_its_spend_and_its_data_expires() {
    let (user, youtube) = (User::new(), YouTube::serve(world));
    let arguments = ["--video", &id('a'), "--every", "1h", "--keep-days", "0.0001", "--metrics-listen", "127.0.0.1:0"];
    let mut poller = poll(&user, &youtube, KEY, &arguments);
    let metrics = poller.await_log("metrics are at ");
    user.await_sql("table totals", "1|1|0");
    let text = get(&metrics);
    assert!(text.contains("tubeflow_quota_spent{bucket=\"units\"} 1\n") && !text.contains(KEY), "{text}");
    user.await_sql("table totals", "0|0|0");
    assert_eq!(user.sql("select (select count(*) from videos), (select count(*) from facts.texts)"), "0|0");
    poller.signal(Signal::SIGINT).succeeded();
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn the_real_replies_and_errors_are_understood() {
    let reply = |name: &str| -> Value {
        serde_json::from_slice(&std::fs::read(sample(&format!("data/api-replies/{name}.json"))).unwrap()).unwrap()
    };
    let youtube = YouTube::serve(move |request| {
        let second = usize::from(request.get("pageToken").is_some());
        match (&request.resource[..], request.get("chart")) {
            ("search", _) => (200, reply(["search/search_by_keywords_p1", "search/search_by_keywords_p2"][second])),
            (_, Some(_)) => (200, reply(["videos/videos_chart_paged_1", "videos/videos_chart_paged_2"][second])),
            _ => (200, reply("videos/videos_info_multi")),
        }
    });
    let items = |names: &[&str], pointer: &str| -> BTreeSet<String> {
        let items = names.iter().flat_map(|name| reply(name)["items"].as_array().unwrap().clone());
        items.filter_map(|item| Some(item.pointer(pointer)?.as_str()?.to_owned())).collect()
    };
    let named = Vec::from_iter(items(&["videos/videos_info_multi"], "/id")).join(",");
    let user = User::new();
    youtube.fail_with([(403, reply("errors/error_permission_resp"))]);
    let arguments = [
        "--once",
        "--chart",
        "US",
        "--chart-categories",
        "none",
        "--video",
        &named,
        "--search",
        "surfing",
        "--pages",
        "2",
    ];
    poll(&user, &youtube, KEY, &arguments).finish().succeeded();

    let titles = items(
        &["videos/videos_chart_paged_1", "videos/videos_chart_paged_2", "videos/videos_info_multi"],
        "/snippet/title",
    );
    assert_eq!(user.sql("select title from videos").lines().map(str::to_owned).collect::<BTreeSet<_>>(), titles);
    let asked: BTreeSet<_> = youtube.requests().iter().flat_map(|request| request.ids().map(str::to_owned)).collect();
    let found = items(&["search/search_by_keywords_p1", "search/search_by_keywords_p2"], "/id/videoId");
    assert!(found.len() > 25 && found.is_subset(&asked));

    youtube.fail_with([(400, reply("errors/error_response"))]);
    poll(&user, &youtube, KEY, &arguments).finish().failed(&["refuses the API key"]);
}
