use serde_json::json;

use crate::harness::{User, assert_same, id, python};

fn exported(extension: &str) -> User {
    let user = User::new();
    let dump = json!([
        {"video_id": id('-'), "title": "=1+1", "tags": ["é", "b"], "view_count": i64::MAX, "rating": 4.34, "published_at": "2024-06-01T10:30:00Z"},
        {"video_id": id('b'), "title": "007", "view_count": 10, "description": format!("youtu.be/{}", id('-'))},
    ]);
    user.replay(&[user.write("dump.json", dump.to_string()), "--date", "2024-06-03"]);
    let commands: [(&str, &[&str]); 5] = [
        ("videos", &["search"]),
        ("readings", &["query", "readings"]),
        ("days", &["query", "daily_stats"]),
        ("none", &["query", "rejects"]),
        ("matches", &["pattern", "(a)->(b)"]),
    ];
    for (name, arguments) in commands {
        user.run(&[arguments, &["--output", &format!("{name}.{extension}")]].concat()).succeeded();
    }
    user
}

#[test]
fn duckdb_reads_the_parquet_files_with_their_types() {
    let script = "import duckdb\n\
        for columns, name in [('title, tags, views, likes, rating, epoch(published_at), typeof(published_at)', 'videos'), \
            ('on_chart', 'readings'), ('day', 'days'), ('count(*)', 'none'), ('a, b', 'matches')]: \
        print(duckdb.sql(f\"select {columns} from '{name}.parquet' limit 2\").fetchall())";
    assert_eq!(
        python(script, exported("parquet").dir.path()),
        "[('=1+1', ['é', 'b'], 9223372036854775807, None, 4.34, 1717237800.0, 'TIMESTAMP WITH TIME ZONE'), \
         ('007', None, 10, None, None, None, 'TIMESTAMP WITH TIME ZONE')]\n\
         [(False,), (False,)]\n[(datetime.date(2024, 6, 1),)]\n[(0,)]\n[('bbbbbbbbbbb', '-----------')]"
    );
}

#[test]
fn a_spreadsheet_gets_numbers_dates_and_text_that_stays_text() {
    let script = "import openpyxl\n\
        header, *rows = openpyxl.load_workbook('videos.xlsx').active.rows\n\
        for row in rows: print(*(f'{c.data_type}:{c.value}' for h, c in zip(header, row) if h.value in ('video_id', 'title', 'published_at', 'views')))\n\
        print([openpyxl.load_workbook(f'{name}.xlsx').active.max_row for name in ('readings', 'days', 'none', 'matches')])";
    assert_eq!(
        python(script, exported("xlsx").dir.path()),
        "s:----------- s:=1+1 d:2024-06-01 10:30:00 s:9223372036854775807\ns:bbbbbbbbbbb s:007 n:None n:10\n[3, 2, 1, 2]"
    );
}

#[test]
fn the_completions_are_valid_bash_and_know_the_flags() {
    let user = User::with_private_database();
    let script = user.run(&["completions", "bash"]).succeeded().stdout
        + "\nCOMP_WORDS=(tubeflow replay --spe); COMP_CWORD=2; _tubeflow tubeflow --spe replay; echo $COMPREPLY";
    let output = std::process::Command::new("bash").arg(user.path(user.write("complete.sh", script))).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "--speed\n");
}

#[test]
fn replaying_an_export_invents_no_reading_and_gives_the_same_videos_in_an_empty_database() {
    let user = User::new();
    let dump = json!([
        {"video_id": id('-'), "title": "=1+1", "tags": ["é", "b, c"], "view_count": i64::MAX, "date": "2024-06-03T10:00:00Z", "region": "US"},
        {"video_id": id('-'), "view_count": 5, "date": "2024-06-01", "region": "GB"},
        {"video_id": id('b'), "title": "007", "view_count": 10, "rating": 4.125, "date": "2024-06-02", "duration": 61},
        {"video_id": id('c'), "title": "No reading", "date": "2024-06-02", "category": "Music"},
    ]);
    user.replay(&[user.write("dump.json", dump.to_string()), "--on-chart", "no"]);
    assert_eq!(
        user.sql("select observed_at, region from videos order by video_id"),
        "2024-06-03 10:00:00+00|US\n2024-06-02 00:00:00+00|ZZ\n|"
    );
    let results = user.results();
    for extension in ["csv", "json", "parquet", "xlsx"] {
        let [videos, readings] = ["videos", "readings"].map(|view| {
            let file = format!("{view}.{extension}");
            user.run(&["query", view, "--output", &file]).succeeded();
            user.path(&file).display().to_string()
        });
        for user in [&user, &User::new()] {
            user.replay(&[&videos, &readings, "--strict"]);
            assert_same(&user.results(), &results, extension);
        }
    }
}

#[test]
fn parquet_from_another_program_is_read_by_its_types() {
    let user = User::new();
    let script = "import duckdb\n\
        row = \"select 'aaaaaaaaaaa' as id, {'title': 'T', 'tags': ['A', 'b|c']} as snippet, 12::decimal(9, 3) as views, \
            7::utinyint as likes, interval 9 second as duration, \
            date '2024-03-06' as snapshot_date, timestamp_ns '2024-03-01 10:30:00' as published_at\"\n\
        for codec in ['zstd', 'gzip', 'lz4']: duckdb.sql(f\"copy ({row}) to '{codec}.parquet' (compression {codec})\")";
    python(script, user.dir.path());
    user.replay(&["zstd.parquet", "gzip.parquet", "lz4.parquet", "--strict"]);
    assert_eq!(
        user.sql("select title, tags, views, likes, observed_at::date, published_at, length_seconds from videos"),
        "T|{a,b|c}|12|7|2024-03-06|2024-03-01 10:30:00+00|9"
    );
}
