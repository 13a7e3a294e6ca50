//! Counts and times that are rough, or not what they seem.

use crate::{DATED, read};

#[test]
fn worded_counts_are_read_and_marked_where_they_are_rounded() {
    let table =
        "url,views,likes\nyoutu.be/@a,1.2M views,45K\nyoutu.be/@b,28.028 visualizações,7\nyoutu.be/@c,6410만,\n";
    let read = read("t", table, DATED).cleanly().said(&["2 of its readings have rounded views"]);
    assert_eq!(read.rows("views rounded_to likes"), "1200000|100000|45000\n28028||7\n64100000|10000|");
}

#[test]
fn a_unit_in_the_header_counts_also_for_a_chosen_column() {
    for (name, flags) in [
        ("Views (millions)", &[][..]),
        ("views_in_millions", &[]),
        ("Views [M]", &[]),
        ("Plays (millions)", &["column views=Plays (millions)"]),
    ] {
        let read = read("t", &format!("video_id,{name}\n@a,92.4\n@b,335\n"), &[DATED, flags].concat()).cleanly();
        assert_eq!(read.rows("views rounded_to"), "92400000|100000\n335000000|1000000", "{name}");
    }
}

#[test]
fn a_headers_language_settles_a_letter_and_a_change_is_no_total() {
    assert_eq!(read("t", "video_id;Görüntüleme\n@a;12 B\n@b;812\n", DATED).cleanly().rows("views"), "12000\n812");
    assert_eq!(read("t", "video_id,Views ('000)\n@a,125\n", DATED).cleanly().rows("views"), "125000");
    assert_eq!(read("t", "id,+Views,Views,Likes %,Likes\n@a,1,500,97,9\n", DATED).rows("views likes"), "500|9");
}

#[test]
fn a_flat_playlist_has_rough_dates_and_may_have_rounded_views() {
    let entry = |id, views| format!(r#"{{"_type":"url","id":"{id}","view_count":{views},"timestamp":1685750400}}"#);
    let read = read("t", &[entry("@a", 1_200_000), entry("@b", 1_234_567)].join("\n"), DATED).cleanly();
    assert_eq!(read.rows("rounded_to published rough_published"), "100000||2023-06-03\n||2023-06-03");
}

#[test]
fn a_stream_starts_when_it_began_and_a_waiting_one_no_earlier_than_its_reading() {
    let stream = |details: &str| {
        format!(r#"{{"id":"@a","statistics":{{"viewCount":"0"}},"liveStreamingDetails":{{{details}}}}}"#)
    };
    let streams = [
        stream(r#""scheduledStartTime":"2024-06-01T10:00:00Z","actualStartTime":"2024-06-01T10:05:00Z""#),
        stream(r#""scheduledStartTime":"2024-06-09T10:00:00Z""#),
        stream(r#""scheduledStartTime":"2024-06-01T10:00:00Z""#),
    ];
    let starts = read("t", &streams.join("\n"), DATED).cleanly().rows("starts");
    assert_eq!(starts, "2024-06-01T10:05:00Z\n2024-06-09T10:00:00Z\n2024-06-03");
    let video = |status| {
        format!(r#"{{"id":"@a","extractor":"youtube","live_status":"{status}","release_timestamp":1717236000}}"#)
    };
    let starts = read("t", &["was_live", "not_live"].map(video).join("\n"), DATED).rows("starts");
    assert_eq!(starts, "2024-06-01T10:00:00Z\n");
}

#[test]
fn a_publication_hours_after_a_days_reading_is_explained_and_one_months_after_is_left_out() {
    let table = "video_id,published_at,views\n@a,2024-06-03T15:00:00Z,5\n";
    read("t", table, DATED).cleanly().said(&["1 of its readings seem to precede"]);
    let late = read("t", &format!("{table}@b,2024-10-01,6\n"), DATED).said(&["warning: line 3", "2024-10-01"]);
    assert_eq!(late.rows("published views"), "2024-06-03T15:00:00Z|5\n|6");
}
