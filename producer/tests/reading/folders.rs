//! Many files at once, which are read on all cores.

use std::cell::Cell;

use tubeflow_events::{Batch, FileStamp, Stop};
use tubeflow_producer::replay::Options;
use tubeflow_producer::{Event, Outlet};

use crate::read_path;

/// Each row's views are the file's number.
fn table(number: usize, rows: usize, remark: &str) -> String {
    "video_id,views,date,remark\n".to_owned() + &format!("aaaaaaaaaaa,{number},2024-06-03,{remark}\n").repeat(rows)
}

#[test]
fn records_and_errors_come_in_the_order_of_the_files_whatever_their_sizes() {
    let (folder, mut expected) = (tempfile::tempdir().unwrap(), Vec::new());
    for number in 0..60 {
        let (rows, remark) = match number % 20 {
            0 => (2000, String::new()),
            // Too large to be read ahead.
            7 => (500, "x".repeat(10_000)),
            _ => (1, String::new()),
        };
        std::fs::write(folder.path().join(format!("{number:02}.csv")), table(number, rows, &remark)).unwrap();
        expected.extend(std::iter::repeat_n(number.to_string(), rows));
    }
    for name in ["00z.csv", "01z.csv"] {
        std::fs::write(folder.path().join(name), b"\x1f\x8b\x08 cut off").unwrap();
    }
    let read = read_path(folder.path().into(), &[]);
    assert_eq!(read.rows("views"), expected.join("\n"));
    let log = read.log.take();
    assert!(log.find("00z.csv").unwrap() < log.find("01z.csv").unwrap(), "{log}");
}

/// Says that each file is stored as it is.
#[derive(Default)]
struct KnowsEveryFile {
    records: Cell<usize>,
}

impl Outlet for KnowsEveryFile {
    fn deliver(&self, batch: Batch) {
        self.records.update(|records| records + batch.records());
    }

    fn report(&self, _: Event) {}

    fn documents_of_unchanged(&self, _: &FileStamp) -> Option<usize> {
        Some(1)
    }
}

#[test]
fn a_file_that_is_known_by_its_stamp_is_not_read_unless_it_has_just_been_written() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("old.csv"), table(1, 5, "")).unwrap();
    std::thread::sleep(std::time::Duration::from_secs(3));
    std::fs::write(folder.path().join("new.csv"), table(2, 1, "")).unwrap();
    let outlet = KnowsEveryFile::default();
    Options::default().replay(&[folder.path().into()], None, &outlet, &Stop::default());
    assert_eq!(outlet.records.get(), 1);
}
