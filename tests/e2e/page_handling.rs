//! The page does not hinder: it can be read on any screen, and keeps up with hands and with new data.

use std::io::Read;
use std::net::TcpStream;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::json;

use crate::harness::{User, crawl_line, get, id, wait_until};
use crate::page_answers::Visit;
use crate::rising::{news, ordinary_day, upload};

const LONG_TITLE: &str = "The whole story of how a very long title came to be read on a small phone at last";

fn news_with_a_long_title() -> [(&'static str, String); 2] {
    let mut hit = upload(15, 2, 7, LONG_TITLE);
    hit["view_count"] = json!(123_456_789_012i64);
    [("news.jsonl", format!("{}{hit}\n", news())), ("uploads.csv", crate::growth::uploads(45))]
}

#[test]
fn titles_are_whole_on_a_phone_results_come_into_view_and_no_table_is_cut_on_a_laptop() {
    let visit = Visit::of(&news_with_a_long_title());
    let browser = &visit.browser;
    browser.resize(1280);
    for page in ["overview", "rising", "trending", "history", "categories", "channels", "channel", "video", "search"] {
        visit.open(&format!("page={page}"));
        let cut =
            "all('.body:has(table)').filter(body => body.scrollWidth > body.clientWidth).map(body => body.ariaLabel)";
        assert_eq!(
            browser.eval(&format!("[{cut}, document.documentElement.scrollWidth <= innerWidth]")),
            json!([[], true]),
            "{page}"
        );
    }
    browser.resize(390);
    for page in ["trending&var-region=US", "video&var-video=v15c02n0007", "search&text=phone"] {
        visit.open(&format!("page={page}"));
        browser.await_true("all('td.long').length");
        let is_whole = format!(
            "all('td.long').filter(cell => cell.innerText == {LONG_TITLE:?}).map(cell => \
            cell.scrollWidth <= cell.clientWidth && cell.getBoundingClientRect().right <= innerWidth)"
        );
        assert_eq!(browser.eval(&is_whole), json!([true]), "{page}");
    }
    let is_in_view = |panel: &str| {
        format!(
            "all('[aria-label={panel:?}]').some(body => body.offsetHeight && body.getBoundingClientRect().bottom <= innerHeight + 60)"
        )
    };
    browser.press("input[name=text]", "\u{e007}");
    browser.await_true(&is_in_view("Videos"));
    visit.open("page=rising");
    let nine_terms = "garden,piano,castle,tour,practice,building,comet,velara,sky";
    browser.press("input[name=var-terms]", &format!("{nine_terms}\u{e007}"));
    browser.await_true(&is_in_view("Terms over time"));
    assert_eq!(visit.curves("Terms over time").as_array().unwrap().iter().filter(|name| *name != "Alerts").count(), 9);
    browser.press("[aria-label='Rising topics'] a[href*=topic]", "\u{e007}");
    visit.shows("Videos of the topic", "Comet");
    assert_eq!(browser.eval("all('input[name=var-terms]')[0].value"), nine_terms);
    visit.end();
}

#[test]
fn quick_steps_are_all_taken_and_new_data_takes_neither_the_focus_nor_a_click() {
    let visit = Visit::of(&[("news.jsonl", news())]);
    let browser = &visit.browser;
    visit.open("page=history&var-region=US");
    visit.shows("The list of a past day", "2024-06-16");
    // Each answer now comes after the next press.
    browser.eval("void (window.fetch = ((real) => (...all) => new Promise(go => setTimeout(go, 150)).then(() => real(...all)))(fetch))");
    for _ in 0..8 {
        browser.eval("new Promise(done => setTimeout(done, 60, all('main form button')[0].click()))");
    }
    visit.shows("The list of a past day", "2024-06-08");

    visit.open("page=trending&var-region=US");
    browser.press("[aria-label='Trending now'] th.number button", "\u{e007}");
    visit.user.replay(&[visit.user.write("16.jsonl", ordinary_day(16))]);
    browser.await_true("all('[aria-label=\"Trending now\"] a[href*=v16]').length");
    assert_eq!(browser.eval("document.activeElement.innerText"), "Rank");

    // The page gives up on a press after some seconds, which this one may well last on a busy machine.
    browser
        .eval("void (window.setTimeout = ((real) => (call, ms) => real(call, ms >= 5000 ? 90000 : ms))(setTimeout))");
    let link = browser.eval(
        "(window.pressed = all('[aria-label=\"Trending now\"] td a')[0]) \
        .dispatchEvent(new PointerEvent('pointerdown', {bubbles: true})) && pressed.getAttribute('href')",
    );
    let before = browser
        .eval("performance.getEntriesByType('resource').filter(entry => entry.name.includes('trending/1?')).length");
    visit.user.sql(
        "update results.trending set views_per_hour = views_per_hour + 1; update facts.commits set epoch = epoch + 1",
    );
    browser.await_true(&format!(
        "performance.getEntriesByType('resource').filter(entry => entry.name.includes('trending/1?')).length > {before}"
    ));
    browser.eval("new Promise(done => setTimeout(done, 200)).then(() => { dispatchEvent(new PointerEvent('pointerup')); pressed.isConnected && pressed.click() })");
    assert_eq!(browser.eval("location.search"), link);
    visit.end();
}

#[test]
fn a_change_shows_its_difference_any_neighbour_has_a_page_and_an_alert_leads_to_its_story() {
    let shared = "The same long opening that every version of this title has had from the first day";
    let retitled = format!(
        "video_id,date,title,views\n{0},2024-06-01,{shared} BEFORE,1\n{0},2024-06-02,{shared} AFTER,2\n",
        id('r')
    );
    let files = [
        ("news.jsonl", news()),
        ("retitled.csv", retitled),
        ("0222/0.txt", crawl_line('a', 5, "bz") + &crawl_line('b', 5, "a")),
    ];
    let visit = Visit::of(&files);
    let browser = &visit.browser;
    visit.open("page=video&var-video=rrrrrrrrrrr");
    let changes = visit.panel("Changes");
    assert!(
        changes.contains("first day BEFORE") && changes.contains("first day AFTER") && !changes.contains("opening"),
        "{changes}"
    );
    visit.open("page=video&var-video=aaaaaaaaaaa");
    visit.shows("Neighbours", "bbbbbbbbbbb by uploaderb");
    browser.press("[aria-label=Neighbours] a[href$=zzzzzzzzzzz]", "\u{e007}");
    visit.shows("Video", "zzzzzzzzzzz");
    visit.shows("Now", "PageRank");

    visit.open("page=overview");
    browser.press("[aria-label=Alerts] a", "\u{e007}");
    visit.shows("Videos of the story", "Comet Velara");
    visit.open("page=rising");
    assert!(visit.panel("Rising topics").contains("\t0.1\t"), "{}", visit.panel("Rising topics"));
    visit.end();
}

#[test]
fn a_range_at_a_single_age_can_be_seen_and_each_upload_has_a_dot_that_leads_to_it() {
    let upload = |number: u32| {
        let day = format!("2024-06-{number:02}");
        format!("upload{number:05},Ann,Part {number},{day}T00:00:00Z,{day}T01:00:00Z,{}\n", 100 + number)
    };
    let uploads =
        "video_id,channel,title,published_at,observed_at,views\n".to_owned() + &String::from_iter((1..=8).map(upload));
    let visit = Visit::of(&[("uploads.csv", uploads)]);
    visit.open("page=video&var-video=upload00008");
    let range = "all('[aria-label=\"Inside its usual range\"]')[0].data.find(trace => trace.name == 'Usual range')";
    assert_eq!(visit.browser.eval(&format!("{range}.y[0] < {range}.y[1] && {range}.line.width > 0")), true);
    visit.open("page=channel&var-channel=Ann");
    let chart = "all('[aria-label=\"Uploads against their usual range\"]')[0]";
    assert_eq!(visit.browser.eval(&format!("{chart}.data[0].text[2]")), "Part 3");
    visit.browser.eval(&format!(
        "void {chart}.emit('plotly_click', {{points: [{{customdata: {chart}.data[0].customdata[2]}}]}})"
    ));
    visit.shows("Video", "Part 3");
    visit.end();
}

#[test]
fn the_forms_take_what_people_type_and_answer_in_their_own_words() {
    let visit = Visit::of(&news_with_a_long_title());
    let browser = &visit.browser;
    for (query, answer) in [
        ("category=Gaming &views=1B..", "1 found"),
        ("text=phone&views=10,000..", "1 found"),
        ("category=Gamin", "No video has the category Gamin; try Gaming"),
        ("views=many", "Views: write a range as"),
    ] {
        visit.open(&format!("page=search&{query}"));
        visit.shows("Videos", answer);
    }
    visit.open("page=patterns");
    browser.press("input[name=where]", "a.views > 5");
    browser.press(".examples button", "\u{e007}");
    browser.await_true("location.search.includes('pattern=%28a') && location.search.includes('where=a.views')");

    visit.open("page=predictions&title=garden");
    browser.await_true("/sure|hint/.test(all('.answer')[0].innerText)");
    assert_eq!(browser.eval("getComputedStyle(all('.answer')[0]).whiteSpace"), "pre-line");
    browser.press("input[name=title]", " party");
    assert_eq!(browser.eval("all('.answer')[0].innerText"), "");
    visit.end();
}

#[test]
fn a_private_database_that_stops_is_said_to_have_and_is_started_again() {
    let visit = Visit::by(User::with_private_database(), &[("0222/0.txt", crawl_line('a', 1, "b"))]);
    let status = || get(&format!("{}api/status", visit.url));
    wait_until("the page says so", || {
        let pid_file =
            std::fs::read_to_string(visit.user.path("data/postgres/server/data/postmaster.pid")).unwrap_or_default();
        let _ = pid_file.lines().next().map(|pid| kill(Pid::from_raw(pid.parse().unwrap()), Signal::SIGINT));
        let status = status();
        assert!(!status.contains("os error 2"), "{status}");
        status.contains("has stopped")
    });
    wait_until("it is back", || status().contains("\"rows\""));
    visit.open("page=overview");
    visit.shows("Totals", "Videos");
    visit.server.signal(Signal::SIGINT).succeeded();
}

#[test]
fn idle_connections_are_closed_and_do_not_take_all_files() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 1, "b"))]);
    let mut server = user.start(&["serve", "--listen", "127.0.0.1:0"]);
    let url = server.await_log("the page is at ");
    let address = url.trim_start_matches("http://").trim_end_matches('/');
    let mut idle: Vec<_> = (0..350).map(|_| TcpStream::connect(address).unwrap()).collect();
    let open_files = || std::fs::read_dir(format!("/proc/{}/fd", server.id())).unwrap().count();
    wait_until("it has taken many", || open_files() > 250);
    assert!(open_files() < 320, "{}", open_files());
    idle[0].set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
    idle[0].read_to_end(&mut Vec::new()).unwrap();
    assert_eq!(get(&format!("{url}healthz")), "ok\n");
    server.signal(Signal::SIGINT).succeeded();
}
