//! Languages, sentiment and keywords.

use serde_json::json;

use crate::harness::kafka::Topics;
use crate::harness::youtube::video;
use crate::harness::{User, id};

const TEXT: &str = "select left(video_id, 1), language, language_source, label from video_text order by 1";

#[test]
fn a_declared_language_beats_the_detected_one_whichever_way_it_comes_and_only_english_has_a_sentiment() {
    let item = |letter, title: &str, text: Option<&str>, audio: Option<&str>| {
        let mut item = video(&id(letter), 1, "");
        item["snippet"]["title"] = title.into();
        item["snippet"]["defaultLanguage"] = text.into();
        item["snippet"]["defaultAudioLanguage"] = audio.into();
        item
    };
    let reply = json!({"items": [
        item('a', "The best day of my life", None, None),
        item('b', "The best day of my life", Some("de-AT"), Some("en")),
        item('c', "Super Mario", Some("zxx"), Some("pt-BR")),
        item('d', "Les plus belles plages de la France", Some("en-GB"), None),
    ]});
    let topics = Topics::new();
    let ways: [&[&str]; 3] = [&["in"], &["in", "--speed", "1y/s"], &topics.with(&["in"])];
    for arguments in ways {
        let user = User::new();
        user.write("in/2024-06-03.json", reply.to_string());
        user.replay(arguments);
        if arguments.contains(&"--brokers") {
            user.run(&topics.with(&["process", "--once"])).succeeded();
        }
        let declared = "a|en|detected|positive\nb|de|declared|\nc|pt|declared|\nd|en|declared|";
        assert_eq!(user.sql(TEXT), declared);

        let later =
            user.write("later.csv", format!("video_id,date,views,language\n{},2024-06-04,2,English\n", id('b')));
        user.replay(&[later, "--column", "observed_at=date"]);
        assert_eq!(user.sql(TEXT), declared.replace("de|declared|", "en|declared|positive"));
        user.run(&["forget", later]).succeeded();
        assert_eq!(user.sql(TEXT), declared);
    }
}

#[test]
fn a_categorys_keywords_are_not_its_boilerplate_or_a_platforms_name() {
    let row = |number: u32| {
        let (category, subject) = [("Music", "guitar"), ("Sports", "penalty")][number as usize % 2];
        let (channel, motto) = if number < 40 { (number % 2, "Kazoo Network") } else { (number, "") };
        let title = format!("{motto} {} awesome YouTube video", if number < 40 { "" } else { subject });
        format!("video{number:06},2024-06-03,5,{category},channel {channel},{title},Follow us on Instagram\n")
    };
    let user = User::new();
    let rows: String = (0..50).map(row).collect();
    user.replay(&[
        user.write("US.csv", format!("video_id,trending_date,views,category,channel,title,description\n{rows}"))
    ]);
    assert_eq!(
        user.sql("select category, word, channels, typical_of from distinctive_keywords where rank = 1"),
        "All|guitar|5|Music\nMusic|guitar|5|Music\nSports|penalty|5|Sports"
    );
}
