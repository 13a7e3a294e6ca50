use serde_json::json;

use crate::harness::{User, id, python};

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
