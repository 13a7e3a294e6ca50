//! The real files of other tools, saved again in other ways.

use std::path::{Path, PathBuf};

use tubeflow_events::SourceId;
use tubeflow_events::internal::Observation;

use crate::{Read, read_bytes, read_path};

const FLAGS: &[&str] = &["date 2026-12-01", "year 2017"];

/// All but the source, which differs with the bytes.
fn facts(read: Read) -> Vec<Observation> {
    let mut observations = read.observations();
    observations.iter_mut().for_each(|observation| observation.source = SourceId(0));
    observations
}

fn text_files() -> Vec<PathBuf> {
    let list =
        |folder: &Path| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    let folders = list(&Path::new(&std::env::var("TUBEFLOW_SAMPLES").unwrap()).join("data/tools"));
    let is_text = |file: &PathBuf| !["xlsx", "parquet"].iter().any(|binary| file.extension().unwrap() == *binary);
    folders.iter().flat_map(|folder| list(folder)).filter(is_text).collect()
}

fn table_again(text: &str, delimiter: u8, respell: fn(&str) -> String) -> String {
    let own = if text.lines().next().unwrap().contains('\t') { b'\t' } else { b',' };
    let mut reader = csv::ReaderBuilder::new().delimiter(own).flexible(true).from_reader(text.as_bytes());
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).flexible(true).from_writer(Vec::new());
    writer.write_record(reader.headers().unwrap().iter().map(respell)).unwrap();
    reader.records().for_each(|row| writer.write_record(&row.unwrap()).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn each_sample_gives_the_same_facts_in_another_encoding_separator_or_spelling() {
    let files = text_files();
    assert!(files.len() >= 18);
    for file in files {
        let (name, text) = (file.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(&file).unwrap());
        let flags =
            [FLAGS, if file.to_str().unwrap().contains("date-is-publication") { &["date-order mdy"] } else { &[] }]
                .concat();
        let expected = facts(read_path(file.clone(), &flags));
        assert!(!expected.is_empty(), "{name}");
        let marked = format!("\u{feff}{}", text.trim_start_matches('\u{feff}'));
        let mut forms: Vec<(&str, Vec<u8>)> = vec![
            ("UTF-16", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("a byte-order mark and CRLF", marked.replace("\r\n", "\n").replace('\n', "\r\n").into()),
        ];
        match file.extension().unwrap().to_str().unwrap() {
            "csv" => forms.extend([
                ("semicolons", table_again(&text, b';', str::to_owned).into()),
                ("tabs and capitals", table_again(&text, b'\t', |name| name.to_uppercase().replace('_', " ")).into()),
            ]),
            "txt" => {
                forms.extend([("commas", text.replace(' ', ",").into()), ("tabs", text.replace(' ', "\t").into())])
            }
            _ => {}
        }
        for (form, bytes) in forms {
            assert!(facts(read_bytes(name, &bytes, &flags)) == expected, "{name} with {form}");
        }
    }
}
