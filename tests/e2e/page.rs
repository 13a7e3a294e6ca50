use nix::sys::signal::Signal;
use serde_json::json;

use crate::analyst_views::records;
use crate::harness::browser::Browser;
use crate::harness::{User, get, http, id};
use crate::rising::news;

const MARKUP: &str = "<img src=x onerror=alert(1)><b>bold</b>";
pub const LOADED: &str = "all('.panel').length > 0 && !document.body.innerText.includes('Loading…')";

#[test]
fn every_page_draws_filters_follows_commits_and_shows_markup_as_text() {
    let (user, browser) = (User::new(), Browser::start());
    let mut replay = user.start(&["replay", "-", "--serve", "--listen", "127.0.0.1:0"]);
    let url = replay.await_log("the page is at ");
    browser.open(&url);
    browser.await_true("document.body.innerText.includes('Replay a file or poll the API')");
    replay.send(records().concat());
    browser.await_true("all('.stats dd')[1]?.innerText == 200");

    for (page, charts) in [
        ("overview", 1),
        ("rising", 0),
        ("stories", 0),
        ("trending", 1),
        ("history", 1),
        ("categories", 5),
        ("channels", 2),
        ("words", 3),
        ("time", 8),
        ("network", 6),
        ("channel", 1),
        ("video", 3),
    ] {
        browser.press(&format!("nav a[href='?page={page}']"), "\u{e007}");
        browser.await_true(&format!("location.search.startsWith('?page={page}') && {LOADED}"));
        assert_eq!(
            browser.eval(
                "[all('.js-plotly-plot .main-svg:first-child').length, all('[role=alert]').map(e => e.innerText)]"
            ),
            json!([charts, []]),
            "{page}"
        );
    }

    let song = json!({
        "video_id": id('s'), "category": "Music", "country": "JP", "trending_date": "2024-06-19",
        "published_at": "2024-06-18", "view_count": 5000,
    });
    replay.send(format!("{song}\n"));
    user.await_sql("select readings from totals", "201");
    browser.open(&format!("{url}?page=trending&var-region=JP"));
    browser.await_true(LOADED);
    browser.press("select[name='var-category']", "Music");
    let leader = user.sql("select video_id from trending where (region, category, rank) = ('JP', 'Music', 1)");
    browser.await_true(&format!(
        "location.search.includes('var-category=Music') && all('td a')[0].href.endsWith('{leader}')"
    ));
    let download = get(browser.eval("all('a[download]')[0].href").as_str().unwrap());
    assert!(download.starts_with("Rank,") && download.lines().nth(1).unwrap().contains(&leader), "{download}");

    browser.eval("scrollTo(0, 150)");
    let hit = json!({
        "video_id": id('x'), "title": MARKUP, "channel": MARKUP, "tags": [MARKUP], "category": "Music", "country": "JP",
        "trending_date": "2024-06-19", "published_at": "2024-06-18", "view_count": 1_000_000_000_000i64,
    });
    replay.send(format!("{hit}\n"));
    browser.await_true(&format!(
        "all('td.long')[0].innerText == {MARKUP:?} && all('.ytick')[0].textContent.includes('<img src=x')"
    ));
    assert_eq!(browser.eval("[scrollY, document.activeElement.value]"), json!([150, "Music"]));
    for page in ["channels", "words"] {
        browser.open(&format!("{url}?page={page}"));
        browser.await_true(&format!("{LOADED} && document.body.textContent.includes('<img src=x')"));
        assert_eq!(browser.eval("all('main img, main b').length"), 0);
    }

    browser.open(&format!("{url}?page=search"));
    browser.await_true(LOADED);
    browser.press("input[name=text]", "bold\u{e007}");
    browser.await_true("all('tbody tr').length == 1 && location.search.includes('text=bold')");
    browser.press("td a", "\u{e007}");
    browser.await_true(&format!("all('a[href=\"https://www.youtube.com/watch?v={}\"]').length", id('x')));
    browser.open(&format!("{url}?page=patterns&pattern=(a)->(b"));
    browser.await_true("all('[role=alert]')[0]?.innerText.includes('column 8')");
    browser.press("input[name=pattern]", ")\u{e007}");
    browser.await_true(&format!("all('tbody tr').length == {}", user.sql("select count(*) from links")));
    browser.open(&format!("{url}?page=predictions&title=cats"));
    browser.await_true(
        "/(Music|Gaming|Sports), \\d+% sure/.test(all('.answer')[0]?.innerText) && all('tbody tr').length > 0",
    );

    let background = || browser.eval("getComputedStyle(document.body).backgroundColor");
    let light = background();
    browser.press("#theme", "\u{e007}");
    assert_ne!(background(), light);
    browser.resize(375);
    browser.open(&url);
    browser.await_true(LOADED);
    assert_eq!(browser.eval("document.documentElement.scrollWidth <= innerWidth && innerWidth"), 375);
    assert_eq!(
        browser.eval("performance.getEntriesByType('resource').filter(r => !r.name.startsWith(location.origin))"),
        json!([])
    );
    assert_eq!(browser.complaints(), Vec::<serde_json::Value>::new());
    replay.signal(Signal::SIGTERM).succeeded();
}

#[test]
fn the_rising_page_steps_through_days_draws_terms_and_marks_a_change_of_counting() {
    let (user, browser) = (User::new(), Browser::start());
    let records = news().replace("2024-06-0", "2025-07-1").replace("2024-06-1", "2025-07-2");
    let mut replay = user.start(&["replay", user.write("news.jsonl", records), "--serve", "--listen", "127.0.0.1:0"]);
    let url = replay.await_log("the page is at ");
    let shows = |panel: &str, text: &str| {
        browser.await_true(&format!("all('[aria-label=\"{panel}\"]')[0]?.textContent.includes('{text}')"));
    };
    browser.open(&url);
    shows("Alerts", "8 channels took this up on 2025-07-25");
    browser.open(&format!("{url}{}", user.sql("select page from alerts")));
    shows("About this story", "Comet Velara: 8 channels");
    shows("Videos of the story", "彗星が来た");
    browser.open(&format!("{url}?page=rising"));
    shows("Rising topics", "comet velara");
    shows("Their curves", "New charts");
    shows("Videos of the topic", "彗星が来た");
    browser.press("input[name='var-terms']", "garden, <b>piano\u{e007}");
    shows("Terms over time", "<b>piano");
    browser.press("main form button", "\u{e007}");
    shows("Rising topics", "Nothing rises");
    shows("About this day", "20 channels published on 2025-07-24");
    browser.press("[aria-label='Day by day'] a", "\u{e007}");
    shows("Rising topics", "comet velara");
    assert_eq!(browser.complaints(), Vec::<serde_json::Value>::new());
    replay.signal(Signal::SIGTERM).succeeded();
}

#[test]
fn an_outperformer_leads_to_its_channel_and_to_its_curve_inside_the_usual_range() {
    let (user, browser) = (User::new(), Browser::start());
    let uploads = crate::growth::uploads(40).replacen("Part 39", "<b>Draft", 1);
    let files = [user.write("uploads.csv", uploads), user.write("channels.csv", crate::channels::counts())];
    let mut replay = user.start(&[&["replay", "--serve", "--listen", "127.0.0.1:0"], &files[..]].concat());
    let url = replay.await_log("the page is at ");
    let shows = |panel: &str, text: &str| {
        browser.await_true(&format!("all('[aria-label=\"{panel}\"]')[0]?.textContent.includes('{text}')"));
    };
    user.await_sql("select count(*) from view_forecasts", "5");
    browser.open(&format!("{url}?page=channels"));
    shows("Most new subscribers", "Ann B.500");
    shows("Outperformers", "Part 39");
    browser.press("[aria-label='Outperformers'] a[href*='page=channel']", "\u{e007}");
    shows("Channel", "1,500");
    shows("Uploads against their usual range", "Usual range");
    browser.press("input[name='var-beside']", "bo\u{e007}");
    shows("Views a day", "Bo");
    shows("Latest uploads", "at 48 hours");
    browser.press("[aria-label='Latest uploads'] a[href*='page=video']", "\u{e007}");
    shows("Inside its usual range", "Forecast");
    shows("Against its channel", "48,000");
    shows("Changes", "<b>Draft");
    assert_eq!(browser.complaints(), Vec::<serde_json::Value>::new());
    replay.signal(Signal::SIGTERM).succeeded();
}

#[test]
fn the_page_opens_on_what_is_new_and_everything_can_be_found_followed_sorted_and_played() {
    let (user, browser) = (User::new(), Browser::start());
    let files = [
        user.write("news.jsonl", news()),
        user.write("links.txt", "v01c00n0000 v01c01n0000\nv01c01n0000 v01c02n0000\n"),
    ];
    user.replay(
        &[&files[..], &["--date", "2024-06-02", user.write("uploads.csv", crate::growth::uploads(45))]].concat(),
    );
    let mut serve = user.start(&["serve", "--listen", "127.0.0.1:0"]);
    let url = serve.await_log("the page is at ");
    let inside = |panel: &str, selector: &str| format!("[aria-label=\"{panel}\"] {selector}");
    let shows = |panel: &str, text: &str| {
        browser.await_true(&format!("all('{}')[0]?.innerText.includes('{text}')", inside(panel, "")));
    };
    browser.open(&url);
    shows("Rising now", "Comet Velara");
    browser.await_true(LOADED);
    let videos = format!(
        "all('{}, {}').map(a => a.href)",
        inside("Movers", "a"),
        inside("Ahead of their channel", "a[href*=video]")
    );
    assert_eq!(browser.eval(&format!("{videos}.length > 10 && new Set({videos}).size == {videos}.length")), true);
    assert_eq!(
        browser.eval("[all('.curve').length > 0, all('td img').length, all('th').some(th => th.innerText == 'Video')]"),
        json!([true, 0, false])
    );

    browser.press(&inside("Ahead of their channel", "th.number button"), "\u{e007}\u{e007}");
    let ratios = format!(
        "all('{}').map(row => Number(row.querySelector('.number').innerText.replace('×', '')))",
        inside("Ahead of their channel", "tbody tr")
    );
    browser.await_true(&format!(
        "all('[aria-sort=ascending]').length && {ratios}.every((ratio, at, all) => !at || all[at - 1] <= ratio)"
    ));

    for (words, panel, target, text) in [
        ("velara", "Topics found", "Videos of the topic", "彗星が来た"),
        ("night sky", "Tags found", "Its videos", "Comet Velara"),
        ("ann", "Channels found", "Latest uploads", "Part 44"),
        ("https://youtu.be/v15c00n0001?t=1", "Videos found", "Its tags", "night sky"),
    ] {
        browser.press("#find input", &format!("{words}\u{e007}"));
        browser.await_true(&format!("{LOADED} && all('{}').length", inside(panel, "a")));
        browser.press(&inside(panel, "a"), "\u{e007}");
        shows(target, text);
    }
    browser.await_true(
        "all('.folded summary')[0].innerText.includes('Changes') && all('[aria-label=Changes]')[0].offsetHeight == 0",
    );
    // This video has one reading, and its axis still spans days.
    browser.await_true(
        "all('[aria-label=Views]')[0].layout.xaxis.range.map(Date.parse).reduce((a, b) => b - a) > 86400000",
    );

    browser.open(&format!("{url}?page=history&var-region=JP"));
    shows("The list of a past day", "Rank");
    browser.press("input[type=range]", "\u{e011}");
    // The days are those of all regions, so that the day stays when another region is chosen.
    let first_day = user.sql("select min(day) from trending_daily");
    browser.await_true(&format!("location.search.includes('var-day={first_day}')"));
    browser.press(".play", "\u{e007}");
    browser.await_true("location.search.match(/var-day=([^&]*)/)[1] > '2024-06-03'");

    browser.open(&format!("{url}?page=network"));
    shows("Communities", "Gaming");
    browser.open(&format!("{url}?page=video&var-video=upload00044"));
    shows("Forecast at 7 days", "Expected");
    assert_eq!(browser.complaints(), Vec::<serde_json::Value>::new());
    serve.signal(Signal::SIGINT).succeeded();

    // The browser can reach no other host, so the images are only asked for.
    let mut serve = user.start(&["serve", "--listen", "127.0.0.1:0", "--thumbnails"]);
    browser.open(&serve.await_log("the page is at "));
    browser.await_true("all('td img')[0]?.src.startsWith('https://i.ytimg.com/vi/')");
    assert!(browser.complaints().iter().all(|complaint| !complaint.to_string().contains("Content Security Policy")));
    serve.signal(Signal::SIGINT).succeeded();
}

#[test]
fn the_server_checks_the_host_only_reads_and_takes_no_sql() {
    let user = User::new();
    user.replay(&[user.write("all.jsonl", records().concat())]);
    let mut serve = user.start(&["serve", "--listen", "127.0.0.1:0", "--allow-host", "charts.example"]);
    let url = serve.await_log("the page is at ");
    let status = |host: &str, path: &str| {
        http().get(format!("{url}{path}")).header("host", host).send().unwrap().status().as_u16()
    };
    let hosts = ["localhost:1", "127.0.0.1", "[::1]:80", "charts.example", "other.example", "localhost.other.example"];
    assert_eq!(hosts.map(|host| status(host, "api/status")), [200, 200, 200, 200, 403, 403]);
    let long = format!("api/search?text={}", "x".repeat(20_000));
    assert_eq!(
        ["metrics", "healthz", "api/dashboards/tubeflow-overview/select%201", &long]
            .map(|path| status("localhost", path)),
        [200, 200, 404, 414]
    );
    assert_eq!(http().post(format!("{url}api/status")).send().unwrap().status(), 405);
    assert!(get(&format!("{url}api/dashboards/tubeflow-channels/1?var-category=x' or '1'='1")).contains("\"rows\":[]"));
    assert!(user.run(&["serve", "--help"]).stdout.contains("127.0.0.1:8080"));
    serve.signal(Signal::SIGINT).succeeded();
}
