//! Channels' counts and videos' formats.

use tubeflow_events::Count;
use tubeflow_events::internal::{ChannelReading, StatedFormat, of_kind};

use crate::{DATED, Read, read, read_path};

/// A line for each reading: its id, name, day, subscribers, views and videos.
fn channels(read: Read) -> String {
    let batches = read.batches.borrow();
    let readings = batches.iter().flat_map(|batch| of_kind::<ChannelReading>(&batch.facts));
    let lines = readings.map(|reading| {
        let names = [&reading.channel_id, &reading.channel].map(|name| name.as_deref().unwrap_or_default());
        let count = |count: Option<Count>| count.map(|count| count.get().to_string()).unwrap_or_default();
        let counts = [reading.subscribers, reading.views, reading.videos].map(count);
        format!("{}|{:.10}|{}", names.join("|"), reading.at.to_string(), counts.join("|"))
    });
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn a_channels_counts_are_read_from_tables_replies_and_yt_dlp() {
    let (whole, subscribers_only) = ("UC1|Ann|2024-06-03|1230000|9|2", "UC1|Ann|2024-06-03|1230000||");
    for (content, expected) in [
        ("channel_id,title,subscribers,views,videos\nUC1,Ann,1230000,9,2\n", whole),
        (
            "Channel URL;Channel Name;Subs;Total Views;Total Videos\nhttps://youtube.com/channel/UC1/about;Ann;1,23M;9;2\n",
            whole,
        ),
        ("channel_id,title,subscribers,views,videos,created_at\nUC1,Ann,1230000.000,9.000,2.000,2010-01-01\n", whole),
        (
            "channel_id,channel_name,channel_subscriber_count,channel_view_count,channel_video_count\nUC1,Ann,1230000,9,2\n",
            whole,
        ),
        (
            "channel_id,title,published_at,subscribers,views,video_count,likes\nUC1,Ann,2010-01-01,1230000,9,2,4\n",
            whole,
        ),
        ("channel_url,subscribers\nyoutube.com/@nn/videos,\"1,234 subscribers\"\n", "|@nn|2024-06-03|1234||"),
        ("id,Youtuber,subscribers,video views,uploads,country\n1,Ann,1.23M subscribers,9,2,Narnia\n", &whole[3..]),
        (
            r#"{"kind":"youtube#channelListResponse","items":[{"kind":"youtube#channel","id":"UC1",
             "snippet":{"title":"Ann","publishedAt":"2005-09-18T22:37:10Z"},
             "statistics":{"viewCount":"9","subscriberCount":"0","hiddenSubscriberCount":true,"videoCount":"2"}}]}"#,
            "UC1|Ann|2024-06-03||9|2",
        ),
        (
            r#"{"id":"@a","extractor":"youtube","channel":"Ann","channel_id":"UC1","channel_follower_count":1230000,"view_count":5}"#,
            subscribers_only,
        ),
        (
            r#"{"_type":"playlist","id":"@nn","title":"Ann - Videos","channel":"Ann","channel_id":"UC1","channel_follower_count":1230000}"#,
            subscribers_only,
        ),
        (
            r#"{"_type":"playlist","channel":"Ann","channel_id":"UC1","channel_follower_count":1230000,
             "entries":[{"_type":"url","id":"@a","view_count":5}]}"#,
            subscribers_only,
        ),
        ("video_id,views,channel_id,channel,subscribers\n@a,5,UC1,Ann,1230000\n@b,6,UC1,Ann,many\n", subscribers_only),
    ] {
        assert_eq!(channels(read("t.txt", content, DATED).cleanly()), expected, "{content}");
    }
}

#[test]
fn joined_tables_of_channels_are_read_and_a_bad_count_is_rejected() {
    let table =
        "channel,date,subscribers\nAnn,13/06/2024,5\nBo,13/06/2024,some\nchannel,date,subscribers\nAnn,01/07/2024,6\n";
    let read = read("US_GB.csv", table, &[]);
    let rejects: Vec<_> = read.batches.borrow().iter().flat_map(|batch| batch.rejects.clone()).collect();
    assert_eq!(Vec::from_iter(rejects.iter().map(|reject| &reject.reason)), ["bad subscribers: some"]);
    assert_eq!(channels(read), "|Ann|2024-06-13|5||\n|Ann|2024-07-01|6||");
}

#[test]
fn a_row_of_totals_is_no_channel_but_a_channel_of_that_name_with_an_id_is() {
    let read = read("t.csv", "channel_id,channel,subscribers\nUC1,Total,5\nTotal,,5\n,Grand Total:,5\n", DATED);
    assert_eq!(read.batches.borrow().iter().flat_map(|batch| &batch.rejects).count(), 2);
    assert_eq!(channels(read), "UC1|Total|2024-06-03|5||");
}

#[test]
fn videos_whose_ids_are_missing_do_not_pass_for_channels_unnoticed() {
    assert_eq!(channels(read("t.csv", "title,views,subscribers,published_at\nT,5,9,2024-01-01\n", DATED)), "");
    read("t.csv", "yt,channel,views,subscribers\n@a,Ann,100,9\n@b,Ann,200,9\n", DATED)
        .said(&["if the rows are videos"]);
}

#[test]
fn channels_without_a_date_are_refused_by_name_and_passed_over_in_a_folder() {
    let table = "channel,subscribers\nAnn,5\n";
    read("t.csv", table, &[]).said(&["error: cannot tell when", "--date"]);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), table).unwrap();
    read_path(folder.path().into(), &[]).said(&[
        "passed over the channels without a date",
        "warning: ",
        "gives nothing",
    ]);
}

#[test]
fn a_format_is_stated_by_a_word_a_flag_or_an_address() {
    for (more, expected) in [
        (r#""format":"Shorts""#, "short"),
        (r#""is_short":false"#, "video"),
        (r#""url":"https://www.youtube.com/shorts/@a""#, "short"),
        (r#""extractor":"youtube","format":"137 - 1080p","media_type":"video","live_status":"was_live""#, "live"),
        (r#""extractor":"youtube","format":"137 - 1080p","media_type":"short","live_status":"not_live""#, "short"),
        (r#""snippet":{"liveBroadcastContent":"upcoming"}"#, "live"),
        (r#""snippet":{"liveBroadcastContent":"none"},"type":"video","format":"mp4""#, ""),
    ] {
        let read = read("t.json", &format!(r#"{{"id":"@a","view_count":5,{more}}}"#), DATED).cleanly();
        let batches = read.batches.borrow();
        let stated = batches.iter().find_map(|batch| of_kind::<StatedFormat>(&batch.facts).next());
        assert_eq!(stated.map_or("", |stated| stated.format.as_str()), expected, "{more}");
    }
}

#[test]
fn a_ranking_of_channels_is_read_with_its_units() {
    let ranking = "Rank,Display name,Videos,Subscribers (millions),Views\n1,Ann,\"1,200\",92.4,5.1B\n";
    assert_eq!(channels(read("t", ranking, DATED).cleanly()), "|Ann|2024-06-03|92400000|5100000000|1200");
}

#[test]
fn a_channels_history_takes_its_channel_from_the_files_name() {
    let (history, id) = ("timestamp,subscriber_count,view_count\n2024-06-01 08:00,7,9\n", "UCabcdefghijklmnopqrst-_");
    assert_eq!(channels(read(&format!("stats_{id}.csv"), history, &[]).cleanly()), format!("{id}||2024-06-01|7|9|"));
    let with_gains = "date,Subscribers,Total Subscribers,Views,Total Views\n2024-06-01,1,7,2,9\n";
    assert_eq!(channels(read("@nn.csv", with_gains, &[]).cleanly()), "|@nn|2024-06-01|7|9|");
    let created = "channel,subscribers,created_at\nAnn,7,2024-06-01\nAnn,8,2024-06-02\n";
    assert_eq!(channels(read("t", created, &[]).cleanly()), "|Ann|2024-06-01|7||\n|Ann|2024-06-02|8||");
    assert_eq!(channels(read("@nn.csv", history, &[]).cleanly()), "|@nn|2024-06-01|7|9|");
    assert_eq!(channels(read("ann.csv", history, &[]).said(&["warning: ", "put its id or @handle"])), "");
}
