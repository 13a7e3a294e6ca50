use serde_json::json;

use crate::harness::{User, id};

#[test]
fn search_combines_words_ranges_and_order() {
    let user = User::new();
    let dump = json!([
        {"video_id": id('a'), "date": "2024-06-01", "title": "Old name", "view_count": 1},
        {"video_id": id('a'), "title": "The Office: CATS at 100%", "tags": ["ÉCOLE de danse"], "view_count": 1000, "duration": 60,
         "category": "Comedy", "channel": "Ann", "channel_id": "UC1", "published_at": "2024-01-31T23:00:00Z", "rating": 4.5, "size_bytes": 2_000_000},
        {"video_id": id('b'), "title": "Education at the office", "tags": ["cats"], "view_count": 2000, "duration": 61, "published_at": "2024-02-01", "rating": 3},
        {"video_id": id('c'), "title": "今日はゲーム実況", "view_count": 3000},
    ]);
    user.replay(&[user.write("dump.json", dump.to_string()), "--date", "2024-06-03"]);
    let cases: [(&[&str], &str); 22] = [
        (&[], "cba"),
        (&["cats"], "ba"),
        (&["cat"], ""),
        (&["OFFICE école"], "a"),
        (&["\"at the office\""], "b"),
        (&["old"], ""),
        (&["実況"], "c"),
        (&["ゲーム"], "c"),
        (&["100%"], "a"),
        (&["%"], ""),
        (&["'; drop table results.videos; --"], ""),
        (&["--category", "comedy"], "a"),
        (&["--channel", "ann"], "a"),
        (&["--channel", "UC1"], "a"),
        (&["--length", "..60"], "a"),
        (&["--views", "1K..2000"], "ba"),
        (&["--size", "2M.."], "a"),
        (&["--rating", "3..4.49"], "b"),
        (&["--published", "2024-01-01..2024-01-31"], "a"),
        (&["--sort", "rating"], "abc"),
        (&["--sort", "length", "--ascending", "--limit", "2"], "ab"),
        (&["cats", "--views", "1001..", "--length", "61..61"], "b"),
    ];
    for (arguments, expected) in cases {
        let csv = user.run(&[&["search", "--format", "csv"], arguments].concat()).succeeded().stdout;
        assert_eq!(csv.lines().skip(1).map(|row| &row[..1]).collect::<String>(), expected, "{arguments:?}");
    }
    assert_eq!(user.run(&["search", "--views", "5..1"]).code, Some(2));
}
