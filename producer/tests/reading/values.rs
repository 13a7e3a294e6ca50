//! Columns that are recognised by their values, by their names in other languages, or by the user's word.

use crate::{DATED, read};

#[test]
fn ids_and_addresses_are_found_under_any_name_in_tables_and_json() {
    for content in [
        "clip,Titel,Aufrufe\naB3_cD4eF8g,One,5\nbB3_cD4eF8g,Two,6\n",
        "id,Lien,Titre,Vues\n1,https://youtu.be/@a,One,5\n2,https://youtu.be/@b,Two,6\n",
        "Video,where,views\nOne or more,https://youtu.be/@a,5\nTwo or more,https://youtu.be/@b,6\n",
        "date,where,views\n2024-06-03,https://youtu.be/@a,5\n2024-06-03,https://youtu.be/@b,6\n",
        "clip,channel,views,subscribers\naB3_cD4eF8g,Ann,5,9\nbB3_cD4eF8g,Ann,6,9\n",
        r#"[{"page":"https://youtu.be/@a","조회수":5},{"page":"https://youtu.be/@b","조회수":6}]"#,
    ] {
        assert_eq!(read("t", content, DATED).cleanly().rows("id views"), "a|5\nb|6", "{content}");
    }
    read("t", "owner,title,views\nMrBeast6000,One,5\nMrBeast6000,Two,6\n", DATED).refused(&["no id column"]);
}

#[test]
fn a_time_of_unknown_name_is_the_observations_if_it_differs_between_a_videos_rows() {
    let table = "first_seen,local_day,run,video_id,views\n\
        2024-05-01,2024-06-02,2024-06-01T22:00:00Z,@a,5\n2024-05-01,2024-06-03,2024-06-02T22:00:00Z,@a,6\n";
    for flags in [DATED, &[]] {
        let read = read("t", table, flags).cleanly().said(&["run read as observed_at"]);
        assert_eq!(read.rows("at views"), "2024-06-01T22:00:00Z|5\n2024-06-02T22:00:00Z|6");
    }
    let constant = "went out,video_id,views\n2024-05-01,@a,5\n2024-05-02,@b,6\n";
    let doubted =
        read("t", constant, DATED).said(&["warning: the column went out", "--column 'published_at=went out'"]);
    assert_eq!(doubted.rows("at published"), "2024-06-03|\n2024-06-03|");
    let chosen = read("t", constant, &[DATED[0], "column published_at=went out"]).cleanly();
    assert_eq!(chosen.rows("published"), "2024-05-01\n2024-05-02");
}

#[test]
fn studios_exports_are_known_in_other_languages_however_their_accents_are_stored() {
    for header in [
        "콘텐츠,동영상 제목,동영상 게시 시간,조회수",
        "Контент,Название видео,Время публикации видео,Просмотры",
        "İçerik,Video başlığı,Videonun yayınlanma zamanı,Görüntüleme",
        "Conteu\u{301}do,Ti\u{301}tulo do vi\u{301}deo,Horario de publicacao do video,Visualizações",
    ] {
        let table = format!("{header}\nИтого,,,9\n@a,One,\"Jun 1, 2024\",9\n");
        let read = read("t.csv", &table, DATED).said(&["YouTube Studio's table", "period"]);
        assert_eq!((read.rows("id title published views"), read.rejects()), ("a|One|2024-06-01|9".into(), "".into()));
    }
}

#[test]
fn a_table_without_ids_is_refused_with_a_flag_that_gives_each_video_one_stand_in() {
    let table = "Date,Channel,Video,Views\n2024-06-01,Ann,A song,1\n2024-06-01,Bo,A song,2\n2024-06-02,Ann,A song,3\n";
    read("t", table, &[]).refused(&["--id-from Channel,Video "]);
    read("t", table, &["id-from Channel", "id-from Tilte"]).refused(&["--id-from Channel,Video "]);
    let flags = ["id-from Channel", "id-from video"];
    let first = read("t", table, &flags).cleanly().said(&["stand-in ids from Channel, Video"]);
    assert_eq!(first.rows("channel title views"), "Ann|A song|1\nBo|A song|2\nAnn|A song|3");
    let ids = Vec::from_iter(first.observations().iter().map(|observation| observation.video));
    assert!(ids.iter().all(|id| id.is_stand_in()) && ids[0] == ids[2] && ids[0] != ids[1]);

    let other = read("t", r#"{"video":"A\u00a0song","views":4,"channel":"Ann","date":"2024-06-03"}"#, &flags).cleanly();
    assert_eq!(other.observations()[0].video, ids[0]);
    // Stored data has these ids.
    assert_eq!(ids[0].to_string(), "6sHcctxE5--");
}

#[test]
fn a_table_with_ids_keeps_them_and_its_source_under_id_from() {
    let table = "video_id,title,views\n@a,One,5\n";
    let flagged = read("t", table, &[DATED[0], "id-from title"]).said(&["--id-from title was not used"]);
    assert_eq!(flagged.observations(), read("t", table, DATED).observations());
}

#[test]
fn a_table_may_have_thousands_of_columns() {
    let others = |cell: fn(usize) -> String| Vec::from_iter((0..3000).map(cell)).join(",");
    let table =
        format!("{},video_id,views\n{},@a,5\n", others(|number| format!("e{number}")), others(|_| "0.5".into()));
    let json = format!(r#"{{{},"video_id":"@a","views":5}}"#, others(|number| format!(r#""e{number}":0.5"#)));
    for content in [table, json] {
        assert_eq!(read("t", &content, DATED).cleanly().rows("id views"), "a|5");
    }
}
