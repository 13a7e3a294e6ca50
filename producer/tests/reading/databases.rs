//! SQLite.

use rusqlite::Connection;

use crate::read_path;

#[test]
fn each_table_is_read_like_a_sheet_with_the_rows_that_are_only_in_the_log() {
    let folder = tempfile::tempdir().unwrap();
    let (live, saved) = (folder.path().join("live.db"), folder.path().join("files"));
    let database = Connection::open(&live).unwrap();
    database
        .execute_batch(
            r#"pragma journal_mode = wal;
            create table "daily ""stats""" (n integer primary key autoincrement, video_id, title, views real, collected_at);
            create table faces (video_id, face_count);
            create table titles as select 'aaaaaaaaaaa' as video_id, 'One' as title;
            create table settings as select 'theme' as key, 'dark' as value;
            create table unused (video_id);
            create view doubled as select * from "daily ""stats""";
            insert into faces values ('aaaaaaaaaaa', 2);
            insert into "daily ""stats""" values (1, 'aaaaaaaaaaa', 'One,' || char(10) || 'two', 12.0, '2024-06-01 08:00');
            pragma wal_checkpoint(truncate);
            insert into "daily ""stats""" values (2, 'aaaaaaaaaaa', null, 13, '2024-06-02 08:00');"#,
        )
        .unwrap();
    std::fs::create_dir(&saved).unwrap();
    for end in ["", "-wal", "-shm"] {
        std::fs::copy(format!("{}{end}", live.display()), saved.join(format!("tracker.db{end}"))).unwrap();
    }
    let read = read_path(saved.clone(), &[]).cleanly();
    let read =
        read.said(&[r#"tracker.db/daily "stats": a table of videos (SQLite)"#, "passed over the ids with columns"]);
    assert_eq!(read.rows("title views at"), "One,\ntwo|12|2024-06-01T08:00:00Z\n|13|2024-06-02T08:00:00Z");

    let whole = std::fs::read(&live).unwrap();
    crate::read_bytes("cut.db", &whole[..whole.len() / 2], &[]).refused(&["damaged or incomplete"]);
}
