//! A file as people save it gives the same results as the clean one, or a message that settles it.

use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::harness::{User, assert_same, crawl_line, id};

const HEADER: &str = "video_id|title|publishedAt|channelId|channelTitle|categoryId|trending_date|tags|view_count|likes|\
    dislikes|comment_count|thumbnail_link|comments_disabled|ratings_disabled|description";

type Table = Vec<Vec<String>>;

fn clean() -> Table {
    let rows = [
        HEADER,
        "aaaaaaaaaaa|Café, \"crème\"; déjà vu|2024-06-01T10:30:00Z|UC1|Renée|10|2024-06-03|Été/b|1234567|1200|3|45|\
         https://i.ytimg.com/vi/aaaaaaaaaaa/default.jpg|False|False|Première ligne\nyoutu.be/-bbbbbbbbbb",
        "-bbbbbbbbbb|None|2024-06-12T00:00:00Z|UC2|Bo|20|2024-06-13|[None]|999|0|0|0|\
         https://i.ytimg.com/vi/-bbbbbbbbbb/default.jpg|True|True|",
    ];
    rows.iter().map(|row| row.split('|').map(|cell| cell.replace("/b", "|b")).collect()).collect()
}

fn csv(table: &Table, delimiter: u8) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).flexible(true).from_writer(Vec::new());
    table.iter().for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

fn edited(edit: impl FnOnce(&mut Table)) -> Vec<u8> {
    let mut table = clean();
    edit(&mut table);
    csv(&table, b',').into()
}

/// With other values in one column.
fn with(column: usize, values: [&str; 2]) -> impl FnOnce(&mut Table) {
    move |table| table[1..].iter_mut().zip(values).for_each(|(row, value)| row[column] = value.into())
}

fn results(bytes: &[u8], flags: &[&str]) -> String {
    let user = User::new();
    user.replay(&[&[user.write("USvideos.csv", bytes)], flags].concat());
    user.sql("table totals") + &user.results()
}

fn assert_all_clean(forms: Vec<(&str, Vec<u8>)>) {
    let expected = results(&edited(|_| ()), &[]);
    forms.into_iter().for_each(|(form, bytes)| assert_same(&results(&bytes, &[]), &expected, form));
}

#[test]
fn the_clean_table_is_read_right() {
    let user = User::new();
    user.replay(&[user.write("USvideos.csv", edited(|_| ()))]);
    assert_eq!(
        user.sql("select title, tags, channel, channel_id, category, published_at, views, likes, dislikes, comments from videos order by views"),
        "None||Bo|UC2|Gaming|2024-06-12 00:00:00+00|999|||\n\
         Café, \"crème\"; déjà vu|{été,b}|Renée|UC1|Music|2024-06-01 10:30:00+00|1234567|1200|3|45"
    );
    assert_eq!(user.sql("table links"), "aaaaaaaaaaa|-bbbbbbbbbb");
    assert_eq!(
        user.sql("select category, rank, tag from top_tags order by 1, 2"),
        "All|1|b\nAll|2|été\nMusic|1|b\nMusic|2|été"
    );
    assert_eq!(
        user.sql("select region, videos, avg_views, round(avg_engagement * 1234567) from region_stats"),
        "US|2|617783|1245"
    );
    assert_eq!(
        user.sql("select day, video_id from trending_daily where category = 'All' order by 1"),
        "2024-06-03|aaaaaaaaaaa\n2024-06-13|-bbbbbbbbbb"
    );
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = csv(&clean(), b',');
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    assert_all_clean(vec![
        ("UTF-8 with a mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE with a mark", utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("UTF-16BE with a mark", utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("UTF-16LE without", utf16(&text, u16::to_le_bytes)),
        ("Windows-1252", WINDOWS_1252.encode(&text).0.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("CR CR LF", text.replace('\n', "\r\r\n").into()),
        ("no last line end", text.trim_end().into()),
        ("NUL in text", text.replace("Caf", "C\0af").into()),
    ]);
}

#[test]
fn layouts_change_nothing() {
    let text = csv(&clean(), b',');
    assert_all_clean(vec![
        ("semicolons", format!("sep=;\n{}", csv(&clean(), b';')).into()),
        ("tabs", csv(&clean(), b'\t').into()),
        ("a title", format!("Trending videos,,,\nexported by Ann\n\n{text}").into()),
        ("empty rows", edited(|table| (0..4).rev().for_each(|at| table.insert(at, vec![String::new(); 16])))),
        (
            "header spelling",
            edited(|table| {
                table[0].iter_mut().for_each(|name| *name = format!(" {} ", name.to_uppercase().replace('_', " ")))
            }),
        ),
        ("an extra column", edited(|table| table.iter_mut().for_each(|row| row.insert(0, "note".into())))),
        ("a missing column", edited(|table| table.iter_mut().for_each(|row| drop(row.remove(12))))),
        ("reordered columns", edited(|table| table.iter_mut().for_each(|row| row.reverse()))),
        ("a trailing delimiter", edited(|table| table[1..].iter_mut().for_each(|row| row.push(String::new())))),
        ("no header", edited(|table| drop(table.remove(0)))),
        ("a repeated header", edited(|table| table.insert(2, table[0].clone()))),
        ("text after a quote", text.replace("Été|b", "\"Été\"|\"b\"").into()),
        ("an id taken for a formula", edited(with(0, ["aaaaaaaaaaa", "#NAME?"]))),
    ]);
}

#[test]
fn spellings_of_numbers_and_dates_change_nothing() {
    assert_all_clean(vec![
        ("thousands", edited(with(8, ["1,234,567", "999"]))),
        ("points for thousands", edited(with(9, ["1.200", "0"]))),
        ("decimals", edited(with(8, ["1234567.0", "999.0"]))),
        ("a decimal category", edited(with(5, ["10.0", "20.0"]))),
        ("ydm", edited(with(6, ["24.03.06", "24.13.06"]))),
        ("dmy", edited(with(6, ["03/06/2024", "13/06/2024"]))),
        ("mdy", edited(with(6, ["6/3/24", "6/13/24"]))),
        ("month names", edited(with(6, ["3 Jun 2024", "June 13, 2024"]))),
        ("day numbers", edited(with(6, ["45446", "45456"]))),
    ]);
}

#[test]
fn legacy_code_pages_are_detected_and_can_be_named() {
    let pages: [(&Encoding, &str); 2] =
        [(WINDOWS_1251, "Самые смешные моменты прошедшей недели"), (SHIFT_JIS, "今日はみんなでゲームを実況します")];
    for (encoding, title) in pages {
        let user = User::new();
        let table = format!("video_id,date,views,title\n{},2024-06-03,1,{title}\n", id('a'));
        user.replay(&[user.write("t.csv", encoding.encode(&table).0)]).said(&[encoding.name(), "--encoding"]);
        assert_eq!(user.sql("select title from videos"), title);
    }
    let user = User::new();
    user.replay(&[
        user.write("t.csv", b"video_id,date,views,title\naaaaaaaaaaa,2024-06-03,1,\xe9\n"),
        "--encoding",
        "koi8-r",
    ]);
    assert_eq!(user.sql("select title from videos"), "И");
}

#[test]
fn utf8_cut_inside_a_character_is_still_utf8() {
    let user = User::new();
    let table = format!("video_id,date,views,title\n{},2024-06-03,1,é\n{},2024-06-03,1,€", id('a'), id('b'));
    user.replay(&[user.write("t.csv", &table.as_bytes()[..table.len() - 1])]);
    assert_eq!(user.sql("select title, line, reason from videos, rejects"), "é|3|record is cut off");
}

#[test]
fn what_is_ambiguous_is_refused_with_the_flag_that_settles_it() {
    for (date, views, flag, value, expected) in [
        ("03/06/2024", "5", "--date-order", "mdy", "2024-03-06|5"),
        ("03/06/2024", "5", "--date-order", "dmy", "2024-06-03|5"),
        ("13.09", "5", "--year", "2017", "2017-09-13|5"),
        ("2024-06-03", "5.000", "--decimal-mark", ",", "2024-06-03|5000"),
    ] {
        let user = User::new();
        let file = user.write("t.csv", format!("video_id,trending_date,views\n{},{date},{views}\n", id('a')));
        user.run(&["replay", file]).failed(&["t.csv", "line 2", flag]);
        assert_eq!(user.sql("table totals"), "0|0|0");
        user.replay(&[file, flag, value]);
        assert_eq!(user.sql("select observed_at::date, views from readings"), expected);
    }
}

#[test]
fn publication_dates_settle_the_order() {
    for (seen, published, expected) in [
        ("03/06/2024", "2024-06-01", "2024-06-03|2024-06-01"),
        ("03/06/2024", "02/13/2024", "2024-03-06|2024-02-13"),
        ("17.14.11", "11/13/2017 17:13", "2017-11-14|2017-11-13"),
    ] {
        let user = User::new();
        user.replay(&[
            user.write("t.csv", format!("video_id,date,publish_time,views\n{},{seen},{published},1\n", id('a')))
        ]);
        assert_eq!(user.sql("select observed_at::date, published_at::date from videos"), expected);
    }
}

#[test]
fn rows_on_stdin_wait_until_the_order_is_settled() {
    let user = User::new();
    let mut replay = user.start(&["replay", "-"]);
    replay.send(format!("video_id,date,views\n{},03/06/2024,1\n", id('a')));
    user.await_sql("table totals", "0|0|0");
    replay.send(format!("{},03/13/2024,2\n", id('a')));
    user.await_sql("select observed_at::date from readings order by 1", "2024-03-06\n2024-03-13");
    replay.finish().succeeded();
}

#[test]
fn the_113_country_layout_splits_tags_at_commas() {
    let user = User::new();
    let table = format!(
        "title,snapshot_date,country,view_count,video_id,video_tags\nT,2024-06-03,ZW,1,{},\"A|b, c\"\n",
        id('a')
    );
    user.replay(&[user.write("t.csv", table)]);
    assert_eq!(user.sql("select tags, category, region from videos"), "{a|b,c}|Unknown|ZW");
}

#[test]
fn a_crawl_saved_by_a_spreadsheet_is_the_same_crawl() {
    let crawl = crawl_line('a', 12345, "bc") + &crawl_line('b', 6, "");
    let expected = results(crawl.as_bytes(), &["--date", "2007-02-22"]);
    let padded = crawl.replace("\t3\n", "\t3\t\t\n");
    let header = "video ID\tuploader\tage\tcategory\tlength\tviews\trate\tratings\tcomments\trelated IDs\n";
    for form in [
        padded.replace('\t', ",").replace("12345", "\"12,345\""),
        padded.replace('\t', ";").replace("4.5", "4,5"),
        format!("{header}{crawl}"),
    ] {
        assert_same(&results(form.as_bytes(), &["--date", "2007-02-22"]), &expected, &form);
    }
}

#[test]
fn a_stray_quote_spoils_one_row() {
    let user = User::new();
    let rows = [('a', "\"Open quote", 1), ('b', "plain", 2), ('c', "\"two\nlines, 5\"", 3)]
        .map(|(letter, title, views)| format!("{},2024-06-03,{title},{views}\n", id(letter)));
    user.replay(&[user.write("t.csv", format!("video_id,date,title,views\n{}", rows.concat()))]);
    assert_eq!(user.sql("select left(video_id, 1), views from videos order by 1"), "b|2\nc|3");
    assert_eq!(user.sql("select line, reason from rejects"), "2|a quote is not closed");
}

#[test]
fn a_flag_or_iso_outweighs_a_stray_date_and_many_dates_outweigh_them() {
    let june = |form: fn(u32) -> String, stray: &str| (1..=9).map(form).chain([stray.to_owned()]).collect::<Vec<_>>();
    let cases: [(Vec<String>, &[&str], &str); 5] = [
        (june(|day| format!("0{day}/06/2024"), "06/13/2024"), &["--date-order", "dmy"], "2024-06-01|2024-06-09|1"),
        (june(|day| format!("2024-06-0{day}"), "2024-13-06"), &[], "2024-06-01|2024-06-09|1"),
        (june(|day| format!("2024-2{day}-06"), "2024-01-06"), &[], "2024-06-01|2024-06-29|0"),
        (june(|day| format!("2{day}/06/2024"), "01/06/2024"), &["--date-order", "mdy"], "2024-06-01|2024-06-29|0"),
        (june(|day| format!("{day}-Jun"), "10-Jun"), &["--year", "2024"], "2024-06-01|2024-06-10|0"),
    ];
    for (dates, flags, expected) in cases {
        let (user, rows) =
            (User::new(), dates.iter().map(|date| format!("{},{date},1\n", id('a'))).collect::<String>());
        user.replay(&[&[user.write("t.csv", format!("video_id,date,views\n{rows}"))], flags].concat());
        assert_eq!(
            user.sql("select min(observed_at)::date, max(observed_at)::date, min(rejected) from readings, totals"),
            expected,
            "{dates:?}"
        );
    }
}

#[test]
fn a_file_loaded_again_with_another_date_order_is_another_source() {
    let user = User::new();
    let file = user.write("t.csv", format!("video_id,date,views\n{0},01/01/2024,1\n{0},02/01/2024,1\n", id('a')));
    for order in ["mdy", "dmy"] {
        user.replay(&[file, "--date-order", order]).said(&["2 accepted"]);
    }
}

#[test]
fn countries_are_known_by_name_and_two_in_a_files_name_are_refused() {
    let user = User::new();
    let rows: String = ["United States", "japan", "DEU"]
        .iter()
        .map(|country| format!("{},2024-06-03,{country},1\n", id('a')))
        .collect();
    user.replay(&[user.write("US_GB.csv", format!("video_id,date,video_trending_country,views\n{rows}"))]);
    assert_eq!(user.sql("select region from region_stats"), "DE\nJP\nUS");
    user.run(&["replay", user.write("US_GB.csv", edited(|_| ()))]).failed(&["--region GB or --region US"]);
}
