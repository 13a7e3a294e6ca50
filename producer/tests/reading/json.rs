use serde_json::{Value, json};

use crate::{DATED, read};

/// 2024-06-03 12:00 UTC.
const EPOCH: i64 = 1_717_416_000;

fn item(id: &str) -> Value {
    json!({"kind": "youtube#video", "id": id, "snippet": {"title": "T"}, "statistics": {"viewCount": "5"}})
}

#[test]
fn yt_dlps_metadata_has_its_own_time_however_large_it_is_and_whatever_its_name_says() {
    let bulk = vec![json!({"url": "x".repeat(1000)}); 1500];
    let mut info = json!({
        "id": "@a", "title": "T", "automatic_captions": {"en": bulk}, "formats": bulk, "comments": bulk, "duration": 60.4,
        "view_count": 9, "comment_count": 2, "categories": ["Education"], "upload_date": "20200101",
        "timestamp": 1_577_901_600, "extractor": "youtube", "epoch": EPOCH,
    });
    let name = "20200101 - IT and US.info.json";
    assert_eq!(
        read(name, &info.to_string(), &[])
            .cleanly()
            .rows("at region on_chart views comments category published length"),
        "2024-06-03T12:00:00Z|ZZ|false|9|2|Education|2020-01-01T18:00:00Z|60"
    );
    info.as_object_mut().unwrap().remove("epoch");
    read(name, &info.to_string(), &[]).said(&["warning: ", "has no date"]);
}

#[test]
fn a_playlists_entries_take_its_time_and_its_channel_unless_they_have_their_own() {
    let entry =
        |id, title| json!({"_type": "url", "id": id, "title": title, "view_count": 1, "description": "Cut he..."});
    let mut guest = entry("@b", "B");
    guest["channel"] = "Bo".into();
    let tab = json!({"_type": "playlist", "entries": [entry("@a", "A"), null, guest, entry("@c", "[Private video]")]});
    // The keys come in the order of the alphabet, so `epoch` follows the entries.
    let channel = json!({"_type": "playlist", "channel": "Ann", "channel_id": "UC1", "entries": [tab], "epoch": EPOCH});
    assert_eq!(
        read("p.json", &channel.to_string(), &[]).cleanly().rows("id at channel channel_id title description"),
        "a|2024-06-03T12:00:00Z|Ann|UC1|A|\nb|2024-06-03T12:00:00Z|Bo||B|\nc|2024-06-03T12:00:00Z|Ann|UC1||"
    );
}

#[test]
fn records_are_found_however_they_are_nested() {
    let (a, b) = (json!({"video_id": "@a", "views": 1}), json!({"video_id": "@b", "views": 2}));
    for json in [
        json!({"@a": {"views": 1}, "@b": {"stats": {"viewCount": 2}}}),
        json!({"UC1": {"channel_statistics": {"viewCount": 3}, "video_data": {"@a": {"views": 1}, "@b": {"views": 2}}}}),
        json!({"query": "cats", "video_stats": [a, b]}),
        json!({"0": a, "1": b}),
        json!({"video_id": {"0": "@a", "1": "@b"}, "views": {"0": 1, "1": 2}}),
        json!({"video_id": ["@a", "@b"], "views": [1, 2]}),
        json!({"title": {"@a": "A", "@b": "B"}, "tags": {"@a": [], "@b": ["x"]}, "views": {"@a": 1, "@b": 2}}),
        json!({"columns": ["views"], "index": ["@a", "@b"], "data": [[1], [2]]}),
        json!([{"items": [a]}, {"items": [b]}]),
    ] {
        for text in [json.to_string(), serde_json::to_string_pretty(&json).unwrap()] {
            assert_eq!(read("t.json", &text, DATED).cleanly().rows("id views"), "a|1\nb|2", "{text}");
        }
    }
    assert_eq!(read("t.json", &json!({"GB": [a], "US": [b]}).to_string(), DATED).rows("id region"), "a|GB\nb|US");
}

#[test]
fn a_trackers_readings_take_their_days_from_keys_or_from_a_list_in_the_record() {
    let record = |views| json!([{"video_id": "@a", "views": views}]);
    for json in [
        json!({"2024-06-03": record(1), "2024-06-04": record(2)}),
        json!({"@a": {"2024-06-03": {"views": 1}, "2024-06-04": {"views": 2}}}),
        json!({"video_id": "@a", "history": [{"date": "2024-06-03", "views": 1}, {"date": "2024-06-04", "views": 2}]}),
    ] {
        let rows = read("t.json", &json.to_string(), &[]).cleanly().rows("id at views");
        assert!(rows.ends_with("a|2024-06-03|1\na|2024-06-04|2"), "{json} gives {rows}");
    }
}

#[test]
fn a_warning_above_json_lines_is_one_reject() {
    let read = read("t.jsonl", "WARNING: slow\n{\"id\":\"@a\",\"view_count\":1}\n", DATED);
    assert_eq!((read.rows("id"), read.rejects()), ("a".into(), "1: not a JSON object".into()));
}

#[test]
fn a_list_of_texts_is_no_table() {
    read("t.json", "[\n\"video_id,views\",\n\"\\\"@a\\\",1\"\n]", DATED).refused(&["cannot recognise the format"]);
}

#[test]
fn a_reply_is_a_chart_by_its_token_or_its_region_and_its_order_is_the_rank() {
    for (name, more, flag, expected) in [
        ("r.json", json!({"nextPageToken": "CAIQAA"}), None, "true a1 b2"),
        ("r_US.json", json!({}), None, "true a1 b2"),
        ("r.json", json!({"regionCode": "US"}), None, "true a1 b2"),
        ("r.json", json!({}), Some("on-chart yes"), "true a1 b2"),
        ("r.json", json!({"prevPageToken": "CDIQAQ"}), None, "true a51 b52"),
        ("r.json", json!({"prevPageToken": "CJYBEAE"}), None, "true a151 b152"),
        ("r.json", json!({"prevPageToken": "opaque"}), None, "true "),
        ("r.json", json!({}), None, "false "),
        ("r_US.json", json!({"nextPageToken": "CAIQAA"}), Some("on-chart no"), "false "),
    ] {
        let mut reply = more.clone();
        reply["items"] = json!([item("@a"), item("@b")]);
        let read = read(name, &reply.to_string(), &[DATED, flag.as_slice()].concat()).cleanly();
        let on_chart = read.rows("on_chart");
        assert_eq!(
            format!("{} {}", on_chart.lines().next().unwrap(), read.positions()),
            expected,
            "{name} {more} {flag:?}"
        );
    }
    assert_eq!(read("US.jsonl", &format!("{}\n{}\n", item("@a"), item("@b")), DATED).positions(), "");
}

#[test]
fn a_search_gives_plain_titles_and_no_cut_description_or_rank() {
    let snippet =
        json!({"title": "Tom &amp; Jerry&#39;s", "description": "Cut ...", "publishedAt": "2024-05-01T00:00:00Z"});
    let result = |id| json!({"kind": "youtube#searchResult", "id": id, "snippet": snippet});
    let items =
        [json!({"kind": "youtube#channel", "channelId": "UC1"}), json!({"kind": "youtube#video", "videoId": "@a"})];
    let reply = json!({"regionCode": "US", "nextPageToken": "CAIQAA", "items": items.map(result)});
    let read = read("s.json", &reply.to_string(), DATED).said(&["passed over the channels", "no column of views"]);
    assert_eq!(read.rows("id title description published"), "a|Tom & Jerry's||2024-05-01");
    assert_eq!((read.positions(), read.rejects()), Default::default());
}

#[test]
fn a_playlist_item_describes_its_video_and_not_its_place_in_the_list() {
    let snippet = json!({
        "title": "T", "publishedAt": "2024-06-01T00:00:00Z", "channelTitle": "Curator", "position": 3,
        "videoOwnerChannelTitle": "Ann", "resourceId": {"videoId": "@a"},
    });
    let details = json!({"videoId": "@a", "videoPublishedAt": "2020-01-01T00:00:00Z"});
    let gone =
        json!({"title": "Deleted video", "description": "This video is unavailable.", "resourceId": {"videoId": "@b"}});
    let items = json!([
        {"kind": "youtube#playlistItem", "id": "UEwx", "snippet": snippet, "contentDetails": details},
        {"kind": "youtube#playlistItem", "id": "UEwy", "snippet": gone},
        item("@c"),
    ]);
    let read = read("p.json", &json!({"items": items}).to_string(), DATED).cleanly();
    assert_eq!(read.rows("id title description channel published views"), "a|T||Ann|2020-01-01|\nb|||||\nc|T||||5");
}

#[test]
fn a_feed_gives_views_and_a_broken_entry_spoils_only_itself() {
    let entry = |id, title| {
        format!(
            "<entry><id>yt:video:{id}</id><yt:videoId>{id}</yt:videoId><title>{title}</title>\n\
             <author><name>Ann</name></author><published>2024-05-01T02:00:00+02:00</published>\
             <updated>2024-05-09T00:00:00+00:00</updated><media:group><media:description><![CDATA[a > b]]></media:description>\
             <media:community><media:statistics views=\"7\"/></media:community></media:group></entry>\n"
        )
    };
    let entries = [entry("@a", "Tom &amp; Jerry&#39;s"), entry("@b", "<b>"), entry("@c", "C")].concat();
    let feed =
        format!("<feed xmlns:yt=\"http://www.youtube.com/xml/schemas/2015\"><title>Ann</title>\n{entries}<entry><id>");
    let read = read("feed.xml", &feed, DATED);
    assert_eq!(
        read.rows("id at title channel published description views"),
        "a|2024-06-03|Tom & Jerry's|Ann|2024-05-01|a > b|7\nc|2024-06-03|C|Ann|2024-05-01|a > b|7"
    );
    assert_eq!(read.rejects(), "4: not valid XML\n8: record is cut off");
}
