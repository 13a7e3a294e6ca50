use crate::{DATED, read};

#[test]
fn the_common_spellings_of_columns_give_the_same_row() {
    for header in [
        "Video ID,Title,Channel Name,Upload Date,No of Views,Number of Likes,comment",
        "url,video_title,author,datePublished,viewCount,likes_count,num_comments",
        "id,snippet.title,snippet.channelTitle,snippet.publishedAt,statistics.viewCount,statistics.likeCount,statistics.commentCount",
        "Enlace,title,uploader,published_at_utc,views_x,like,totalComments",
    ] {
        let table = format!("{header}\nhttps://youtu.be/@a?t=1,T,Ann,2024-05-01,30,2,1\n");
        let row = read("t.csv", &table, DATED).cleanly().rows("id title channel published views likes comments");
        assert_eq!(row, "a|T|Ann|2024-05-01|30|2|1", "{header}");
    }
}

#[test]
fn tags_that_look_like_a_header_are_not_taken_for_one() {
    let row = "@a,T,2024-06-01T00:00:00Z,UC1,Ann,10,2024-06-03,a|video|title|comment|b,5,1,0,1,,False,False,D\n";
    assert_eq!(read("t.csv", row, &[]).cleanly().rows("id at views"), "a|2024-06-03|5");
}

#[test]
fn a_row_number_named_id_gives_way_to_an_address() {
    assert_eq!(read("t.csv", "id,link,views\n1,youtube.com/shorts/@a,5\n", DATED).cleanly().rows("id"), "a");
}

#[test]
fn the_style_of_tags_is_settled_once_for_a_file() {
    for (cells, expected) in [
        (["\"['A', 'b, c']\"", "[]", "['x|y']"], "a+b, c\n\nx|y"),
        (["\"c(\"\"A\"\", \"\"b\"\")\"", "character(0)", "\"one, alone\""], "a+b\n\none, alone"),
        (["\"a,b\"", "\"c,d\"", "x|y"], "a+b\nc+d\nx|y"),
        (["#a #b", "#c", "nan"], "#a+#b\n#c\n"),
        (["a|b", "[live]", "\"x, y|z\""], "a+b\n[live]\nx, y+z"),
    ] {
        let rows: String = cells.iter().map(|cell| format!("@a,1,{cell}\n")).collect();
        assert_eq!(read("t.csv", &format!("video_id,views,tags\n{rows}"), DATED).cleanly().rows("tags"), expected);
    }
}

#[test]
fn a_duration_that_may_be_in_minutes_is_left_unused_until_a_flag_says() {
    let table = "video_id,views,duration\n@a,1,3.25\n@b,1,14.5\n";
    let doubted = read("t.csv", table, DATED).cleanly();
    assert_eq!(doubted.said(&["duration is left unused", "--column length_minutes=duration"]).rows("length"), "\n");
    assert_eq!(
        read("t.csv", table, &[DATED[0], "column length_minutes=duration"]).cleanly().rows("length"),
        "195\n870"
    );
    assert_eq!(read("t.csv", &table.replace("duration", "duration_min"), DATED).rows("length"), "195\n870");
    read("t.csv", "video_id,views,duration\n@a,1,4\n@b,1,12\n@c,1,30\n", DATED).said(&["may be in minutes"]);
    let mangled = "video_id,views,duration\n@a,1,3:15:00\n@b,1,14:30:00\n";
    assert_eq!(read("t.csv", mangled, DATED).said(&["may be in minutes"]).rows("length"), "\n");
    assert_eq!(read("t.csv", mangled, &[DATED[0], "column length_minutes=duration"]).rows("length"), "195\n870");
    let plain = "video_id,views,duration\n@a,1,195.0\n@b,1,PT14M30S\n@c,1,0:14:30\n";
    assert_eq!(read("t.csv", plain, DATED).cleanly().rows("length"), "195\n870\n870");
}

#[test]
fn an_optional_column_that_holds_something_else_is_left_unused_with_a_notice() {
    let table = "video_id,views,published,region,comments\n@a,1,2 years ago,Europe,nice\n@b,2,1 day ago,Asia,fine\n";
    let read =
        read("t.csv", table, DATED).cleanly().said(&["published is left unused", "such as Europe, are not countries"]);
    assert_eq!(read.rows("views published region comments"), "1||ZZ|\n2||ZZ|");
}

#[test]
fn a_column_can_be_mapped_or_ignored() {
    let table = "Kennung;Klicks;views;likes;title\n@a;7;1;2;T\n@b;;1;2;T\n";
    let flags = [DATED[0], "column video_id=kennung", "column views=Klicks", "column ignore=likes", "column title="];
    let mapped = read("t.csv", table, &flags).cleanly().said(&["unused columns: views, likes, title"]);
    assert_eq!(mapped.rows("id views likes title"), "a|7||\nb|||");
    read("t.csv", table, DATED).refused(&["no id column", "--column video_id=NAME"]);
    read("t.csv", "video_id,views\n@a,1\n", &[DATED[0], "column likes=typo"])
        .said(&["warning: --column likes=typo names no column"]);
}

#[test]
fn a_table_is_a_chart_by_its_date_column_or_its_region_unless_the_flag_says_otherwise() {
    for (name, header, flag, expected) in [
        ("t.csv", "trending_date,rank", None, "true a4"),
        ("t.csv", "snapshot_date,position", None, "true a4"),
        ("US.csv", "date,rank", None, "true a4"),
        ("t.csv", "date,rank", Some("region GB"), "true a4"),
        ("t.csv", "date,rank", Some("on-chart yes"), "true a4"),
        ("t.csv", "date,rank", None, "false "),
        ("US.csv", "trending_date,rank", Some("on-chart no"), "false "),
        ("USvideos.csv", "date,position", None, "true "),
    ] {
        let read = read(name, &format!("video_id,views,{header}\n@a,1,2024-06-03,4\n"), flag.as_slice()).cleanly();
        assert_eq!(format!("{} {}", read.rows("on_chart"), read.positions()), expected, "{name} {header} {flag:?}");
    }
    assert_eq!(read("US.csv", "video_id,views,rank\n@a,1,0\n@b,1,1\n", DATED).positions(), "a1 b2");
    let unranked = read("US.csv", "video_id,views,rank\n@a,1,1\n@b,1,2\n@c,1,0\n@d,1,0\n@e,1,NEW\n", DATED).cleanly();
    assert_eq!((unranked.positions(), unranked.observations().len()), ("a1 b2".into(), 5));
}

#[test]
fn what_is_not_about_videos_is_passed_over_with_a_notice() {
    for (content, what) in [
        ("videoId,commentId,text,likeCount,publishedAt\n@a,Ug1,nice,3,2024-05-20T10:00:00Z\n", "comments"),
        ("video_id,comment,likes,date\n@a,nice,3,2024-05-20\n@a,\"cut,3\n", "comments"),
        (r#"{"items":[{"kind":"youtube#commentThread","id":"Ug1","snippet":{"videoId":"@a"}}]}"#, "comments"),
        (
            r#"[{"header":"YouTube","title":"Watched T","titleUrl":"https://youtu.be/@a","time":"2024-05-20T10:00:00Z"}]"#,
            "watch history",
        ),
        ("video_id,title,Comments,Published At\n@a,T,so good,2024-05-20\n", "comments"),
        ("video_id,author,comment,likes,views\n@a,Bo,so good,3,100\n", "comments"),
        ("Date,Views\n2024-06-01,900\n", "channel-wide analytics"),
        ("Traffic source,Views,Watch time (hours)\nTotal,9,1.5\n", "channel-wide analytics"),
        ("Channel Id,Channel Url,Channel Title\nUCaaaaaaaaaaaaaaaaaaaaaa,youtube.com/@nn,Ann\n", "channels"),
    ] {
        let read = read("t.txt", content, &[]).said(&[&format!("passed over the {what} in"), "gives nothing"]);
        assert!(read.batches.borrow().iter().all(|batch| batch.sources.is_empty()), "{content}");
    }
}

#[test]
fn one_column_that_comments_also_have_does_not_make_videos_into_comments() {
    assert_eq!(read("t.csv", "video_id,views,reply_count,text\n@a,5,1,Hello\n", DATED).cleanly().rows("views"), "5");
}

#[test]
fn a_file_that_gives_no_reading_is_warned_of_with_the_cause() {
    for (table, cause) in [
        ("video_id,views\n", "it has no rows"),
        ("", "it holds no records"),
        ("video_id,views\nshort,1\n", "every record was rejected"),
        ("video_id,title,plays\n@a,T,1\n", "it has no column of views"),
        ("video_id,plays\n@a,1\n", "it has no column of views"),
    ] {
        read("t.csv", table, DATED).said(&["warning: ", &format!("gives no reading and no link: {cause}")]);
    }
}

#[test]
fn views_that_cannot_be_totals_are_warned_of() {
    let table = |header| format!("video_id,{header},views\n@a,2024-06-01,500\n@a,2024-06-02,90\n@a,2024-06-03,40\n");
    read("t.csv", &table("date"), &[]).said(&["warning: ", "often fall", "line 3"]);
    let unread_times = table("when").replace("2024-06-0", "round ");
    read("t.csv", &unread_times, DATED).said(&["warning: ", "different views at one time", "--column observed_at"]);
}

#[test]
fn tables_from_r_and_from_scrapers_are_read_as_they_are_meant() {
    for table in [
        "\"video_id\" \"title\" \"views\" \"likes\"\n\"1\" \"@a\" \"A b\" 1e+05 NA\n",
        "video_id,title,views,likes,duration,published\n@a,A b,\"100,000 views\",hidden,LIVE,\"Premiered Mar 3, 2024\"\n",
    ] {
        assert_eq!(read("t.txt", table, DATED).cleanly().rows("id title views likes"), "a|A b|100000|");
    }
    let bare = "videoId\tpublishedAtSQL\tvideoTitle\tviewCount\n@a\t2024-01-01 10:00:00\t\"Open\t1\n@b\t2024-01-01 10:00:00\t\"A\" b\t1\n";
    assert_eq!(read("t.tab", bare, DATED).cleanly().rows("title"), "\"Open\n\"A\" b");
}

const STUDIO_DAYS: &str = "Date,Content,Video title,Video publish time,Duration,Views\n";

fn studio_days(rows: &[(u32, i64)]) -> String {
    let rows = rows.iter().map(|(day, views)| format!("2024-06-0{day},@a,T,\"Jun 2, 2024\",60,{views}\n"));
    STUDIO_DAYS.to_owned() + &rows.collect::<String>()
}

#[test]
fn studios_daily_views_are_added_up_from_the_publication() {
    let read = read("Chart data.csv", &studio_days(&[(4, 1), (1, 0), (2, 50), (3, 7)]), &["region US"]).cleanly();
    assert_eq!(
        read.rows("at views on_chart"),
        "2024-06-04T23:59:59Z|58|false\n2024-06-01T23:59:59Z||\n2024-06-02T23:59:59Z|50|false\n2024-06-03T23:59:59Z|57|false"
    );
}

#[test]
fn studios_columns_are_known_in_other_languages() {
    for header in [
        "Datum,Videos,Videotitel,Veröffentlichungszeitpunkt des Videos,Dauer,Aufrufe\n",
        "Data,Conteúdo,Título do vídeo,Horário de publicação do vídeo,Duração,Visualizações\n",
        "日付,コンテンツ,動画のタイトル,動画公開時刻,長さ,視聴回数\n",
    ] {
        let table = studio_days(&[(2, 50), (3, 7)]).replace(STUDIO_DAYS, header);
        assert_eq!(read("c.csv", &table, &[]).cleanly().rows("title length views"), "T|60|50\nT|60|57", "{header}");
    }
}

#[test]
fn a_table_with_the_apis_parts_printed_into_its_cells_is_read_like_the_reply() {
    let table = r#",kind,id,snippet,statistics
0,youtube#video,@a,"{'title': ""None's True"", 'tags': ['A', 'b'], 'live': False, 'x': None}",{'viewCount': '5'}
1,youtube#video,@b,"{'title': 'Cut",{'viewCount': '6'}
"#;
    let read = read("t.csv", table, DATED);
    assert_eq!(
        (read.rows("id title tags views"), read.rejects()),
        ("a|None's True|a+b|5".into(), "3: not a whole dictionary".into())
    );
}

#[test]
fn studios_daily_views_are_refused_where_they_give_no_total() {
    read("c.csv", &studio_days(&[(3, 7), (4, 1)]), &[])
        .refused(&["published on 2024-06-02", "start only on 2024-06-03"]);
    read("c.csv", &studio_days(&[(2, 7), (4, 1)]), &[]).refused(&["no good row for 2024-06-03"]);
    assert_eq!(read("c.csv", &studio_days(&[(3, 7), (4, 9)]), &["column views=Views"]).rows("views"), "7\n9");
}

#[test]
fn studios_table_gives_totals_only_of_the_videos_published_in_its_period() {
    let table = "Content,Video title,Video publish time,Views,Watch time (hours)\nTotal,,,12,1\n\
        @a,New,\"May 20, 2024\",9,1\n@b,Old,\"Jan 2, 2020\",3,0\n";
    let in_period = read("Content 2024-05-06_2024-06-03 Ann/Table data.csv", table, &[]).cleanly();
    assert_eq!(in_period.rows("title at views"), "New|2024-06-03|9\nOld|2024-06-03|");
    assert_eq!(read("Table data.csv", table, DATED).said(&["warning: ", "taken as totals"]).rows("views"), "9\n3");
    assert_eq!(read("Table data.csv", table, &[]).said(&["no reading", "--date"]).rows("views"), "\n");
}
