//! Nothing goes unread in silence, and each warning's remedy works.

use crate::{DATED, read};

#[test]
fn each_warning_ends_with_the_flag_that_it_names() {
    for (content, warning, flag) in [
        (
            "video_id,date,tick,views\n@a,2024-06-03,2024-06-03 08:00,1000\n@a,2024-06-03,2024-06-03 09:00,1001\n",
            "different views at one time",
            "column observed_at=tick",
        ),
        ("video_id,views,n_likes\n@a,5,1\n", "it may hold the likes", "column likes=n_likes"),
        ("video_id,views,likes\n@a,5,1.23E+06\n@b,5,2.34E+06\n", "are not counts", "column ignore=likes"),
        ("video_id,date,then\n@a,2024-06-03,youtu.be/@b\n", "it names other videos", "column target_id=then"),
        ("video_id,views,total_views\n@a,5,900\n", "far above those of views", "column views=total_views"),
        (r#"{"id":"@a","views":5,"history":[{"date":"2024-06-01","KEY":3}]}"#, "the list history", "column views=KEY"),
        ("source,target,title\n@a,@b,One\n", "either end of the edge", "column target_title=title"),
        (r#"{"videos":[{"id":"@a","views":5}],"runs":[{"took":3}]}"#, "the list runs", "column ignore=runs"),
        (r#"{"runs":[{"took":3}],"found":[{"id":"@a","views":5}]}"#, "the list runs", "column ignore=runs"),
    ] {
        read("t", content, DATED).said(&["warning: ", warning, &format!("--{flag}")]);
        read("t", content, &[DATED[0], flag]).cleanly();
    }
}

#[test]
fn rows_that_repeat_a_reading_or_round_it_are_no_clash() {
    read("t", "video_id,views\n@a,17103\n@a,17103\n@a,17K\n", DATED).cleanly();
}

#[test]
fn a_named_file_that_gives_nothing_or_mostly_rejects_has_a_warning() {
    read("t", "comment_id,video_id,text\nUg1,@a,Nice\n", DATED)
        .said(&["warning: ", "gives nothing: it is taken for comments"]);
    read("t", "video_id,views\n@a,5\n@b,many\n@c,more\n", DATED).said(&["warning: most records", "tubeflow inspect"]);
}

#[test]
fn rows_that_collapse_are_noticed_wherever_they_stand() {
    read("t", "id,2024-06-01,2024-06-02\n@a,100,110\n@a,7,8\n", &[])
        .said(&["warning: ", "different views at one time"]);
    read("t", "date,@a,@a\n2024-06-01,7,100\n", &[]).said(&["warning: ", "its video has several columns"]);
}
