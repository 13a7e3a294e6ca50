//! Tables with a column for each day, or for each video.

use crate::{DATED, read};

const READINGS: &str = "a|One|2024-06-01|10\na|One|2024-06-02|11\nb|Two|2024-06-02|21";

#[test]
fn each_day_in_a_videos_row_is_a_reading() {
    for content in [
        "video_id,title,2024-06-01,2024-06-02\n@a,One,10,11\n@b,Two,,21\n",
        "\ttitle\t20240601\t20240602\nyoutu.be/@a\tOne\t10\t11\nyoutu.be/@b\tTwo\tNA\t21\n",
        "id,title,45444,45445\n@a,One,10,11\n@b,Two,,21\n",
        "id;title;X2024.06.01;X2024.06.02\n@a;One;10.0;11.0\n@b;Two;;21.0\n",
        "id,title,likes,views_2024-06-01,Views (2024-06-02)\n@a,One,3,10,11\n@b,Two,4,,21\n",
        "id,title,1 Jun 2024,2 Jun 2024\n@a,One,10,11\nid,title,1 Jun 2024,2 Jun 2024\n@b,Two,,21\n",
        r#"[{"id":"@a","title":"One","history":{"2024-06-01":10,"2024-06-02":11}},{"id":"@b","title":"Two","history":{"2024-06-02":21}}]"#,
        r#"[{"id":"@a","title":"One","views":{"2024-06-01":10,"2024-06-02":11}},{"id":"@b","title":"Two","views":{"2024-06-02":21}}]"#,
    ] {
        let read = read("t", content, &[]).cleanly().said(&["a column for each of 2 days"]);
        assert_eq!((read.rows("id title at views"), read.rows("likes").trim()), (READINGS.into(), ""), "{content}");
    }
}

#[test]
fn a_days_counts_make_one_reading_and_a_bad_cell_spoils_only_its_own() {
    let table =
        "id,views 2024-06-01,likes 2024-06-01,views 2024-06-02,likes 2024-06-02\n@a,10,1,11,2\n@b,oops,1,21,2\n";
    let read = read("t", table, &[]);
    assert_eq!(read.rows("id at views likes"), "a|2024-06-01|10|1\na|2024-06-02|11|2\nb|2024-06-02|21|2");
    assert_eq!(read.rejects(), "3: bad views");
}

#[test]
fn a_turned_table_has_a_column_for_each_video() {
    for content in [
        "date,@a,@b\ntitle,One,Two\n2024-06-01,10,\n2024-06-02,11,21\n",
        "\thttps://youtu.be/@a\thttps://youtu.be/@b\nタイトル\tOne\tTwo\n2024-06-01\t10\t\n2024-06-02\t11\t21\n",
    ] {
        assert_eq!(read("t", content, &[]).cleanly().rows("id title at views"), READINGS, "{content}");
    }
    let others = read("t", "day,@a_views,likes_@a,zrlSaWnPsPw,@b\n2024-06-01,10,1,20,30\n", &[]).cleanly();
    assert_eq!(others.rows("id views likes"), "a|10|1\nz|20|\nb|30|");
    assert_eq!(
        read("t", "when,One (@a)\n2024-06-01 08:00,10\n", &[]).cleanly().rows("id at views"),
        "a|2024-06-01T08:00:00Z|10"
    );
}

#[test]
fn days_beside_a_total_are_read_only_if_the_user_says_so() {
    let table = "video_id,views,2024-06-01,2024-06-02\n@a,30,10,11\n";
    assert_eq!(read("t", table, DATED).said(&["warning: ", "--column ignore=views"]).rows("views"), "30");
    assert_eq!(read("t", table, &[DATED[0], "column ignore=2024-06-01"]).cleanly().rows("views"), "30");
    assert_eq!(read("t", table, &["column ignore=views"]).cleanly().rows("views"), "10\n11");
}
