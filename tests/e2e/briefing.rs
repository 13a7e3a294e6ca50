//! `tubeflow briefing`.

use crate::harness::browser::Browser;
use crate::harness::{User, crawl_line};
use crate::stories::{after_ordinary_days, takes};

const RUDE: &str = "Comet Velara <img src=x> **[a](https://example.com)** @all";

fn headings(briefing: &str) -> String {
    Vec::from_iter(briefing.lines().filter_map(|line| line.strip_prefix("## "))).join(", ")
}

#[test]
fn a_weeks_briefing_has_its_story_and_its_figures_whether_the_days_came_at_once_or_one_by_one() {
    let records =
        after_ordinary_days(15, &[takes(14, [0, 2, 4, 6], 1, "Comet Velara"), takes(15, 0..10, 1, "Comet Velara")]);
    let (bulk, paced) = (User::new(), User::new());
    bulk.replay(&[bulk.write("news.jsonl", &records)]);
    paced.replay(&[paced.write("news.jsonl", &records), "--speed", "1y/ms"]);
    let briefing = |user: &User, flags: &[&str]| user.run(&[&["briefing"], flags].concat());
    let week = briefing(&bulk, &[]).succeeded().stdout;
    assert_eq!(week, briefing(&paced, &[]).succeeded().stdout);
    assert_eq!(
        headings(&week),
        "Stories, Biggest videos, Channels that did best, Local hits, Against the period before"
    );
    for line in [
        "# YouTube, 2024-06-10 to 2024-06-16\n\nThis rests on 154 videos of 20 channels, seen on 7 days from the charts of 2 countries.",
        "**Comet Velara** ▄█ 10 channels published 14 videos from 14 June to 15 June, with 14,570 views so far. It reached the \
        charts of 2 countries, beginning in the United States, and topped 2 of them.",
        "**channel 6** gained 8,480 views with 8 videos, after 6,360 in the period before.",
        "154 videos were seen, after 140.",
    ] {
        assert!(week.contains(line), "{line} in {week}");
    }
    let japan = briefing(&bulk, &["--region", "jp", "--to", "2024-06-08"]).succeeded().stdout;
    assert!(
        japan.starts_with("# YouTube in Japan, 2024-06-02 to 2024-06-08") && !japan.contains("channel 18"),
        "{japan}"
    );
    assert_eq!(headings(&japan), "Biggest videos, Channels that did best, Local hits");
    bulk.run(&["study", "add", "one", "--channel", "channel 3"]).succeeded();
    assert!(
        briefing(&bulk, &["--study", "one"])
            .succeeded()
            .stdout
            .contains("(study one)\n\nThis rests on 8 videos of 1 channel")
    );
    briefing(&bulk, &["--from", "2023-01-01"]).failed(&["nothing was read from 2023-01-01 to 2023-01-07"]);
}

#[test]
fn what_the_data_cannot_tell_is_left_out_and_followed_channels_get_their_own_sections() {
    let (crawls, followed) = (User::new(), User::new());
    crawls.replay(&[crawls.write("0222/0.txt", crawl_line('a', 5, "b"))]);
    assert_eq!(headings(&crawls.run(&["briefing"]).succeeded().stdout), "");
    let upload = |day: u32, views: u32| format!("upload{day:05},UCann,Ann,2024-06-0{day},2024-06-09,{views}\n");
    let uploads = String::from_iter([1, 2, 3, 4, 5].map(|day| upload(day, 100))) + &upload(8, 9000);
    followed
        .write("in/uploads.csv", format!("video_id,channel_id,channel,published_at,observed_at,view_count\n{uploads}"));
    followed.write(
        "in/channels.csv",
        "channel,date,subscribers\nAnn,2024-06-02T01:00:00Z,10\nAnn,2024-06-02T23:00:00Z,1000\nAnn,2024-06-09,1250\n",
    );
    followed.replay(&["in"]);
    let briefing = followed.run(&["briefing"]).succeeded().stdout;
    assert_eq!(
        headings(&briefing),
        "Biggest videos, Channels that did best, Channels that grew most, Ahead of their channel"
    );
    assert!(
        briefing.contains("gained 250 subscribers") && briefing.contains("has 9,000 views, where 100 are usual"),
        "{briefing}"
    );
}

#[test]
fn a_title_stays_text_in_both_forms_and_the_file_needs_no_other() {
    let user = User::new();
    user.replay(&[user.write("news.jsonl", after_ordinary_days(15, &[takes(15, 0..10, 1, RUDE)]))]);
    for name in ["week.md", "week.html"] {
        user.run(&["briefing", "--output", name]).succeeded();
    }
    let markdown = std::fs::read_to_string(user.path("week.md")).unwrap();
    assert!(
        markdown.contains(
            r"[Comet Velara \<img src=x\> \*\*\[a\](https\://example.com)\*\* \@all](https://www.youtube.com/"
        )
    );
    let browser = Browser::start();
    browser.open(&format!("file://{}", user.path("week.html").display()));
    assert!(browser.eval("document.body.innerText").as_str().unwrap().contains(RUDE));
    assert_eq!(
        browser.eval(
            "document.querySelectorAll('[src], script, link, a:not([href^=\"https://www.youtube.com/\"])').length"
        ),
        0
    );
}
