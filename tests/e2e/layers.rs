//! The crates depend on each other as `docs/architecture.md` draws it.

use std::path::Path;

use crate::harness::project;

/// The folders of each layer, from the lowest up.
const LAYERS: [&[&str]; 4] =
    [&["crates", "sql", "dashboards"], &["producer", "ingest", "stream-processor", "sink"], &["reading"], &["running"]];
const STAGES: usize = 1;

#[test]
fn no_crate_depends_on_a_higher_layer_and_no_stage_on_another() {
    let workspace = std::fs::read_to_string(project("Cargo.toml")).unwrap();
    let crates = workspace.lines().filter_map(|line| line.split_once(" = { path = \""));
    let crates = Vec::from_iter(crates.map(|(name, rest)| (name, rest.split('"').next().unwrap())));
    let layer =
        |path: &str| LAYERS.iter().position(|folders| folders.iter().any(|top| Path::new(path).starts_with(top)));
    assert!(crates.len() > 15);
    for (name, path) in &crates {
        let manifest = std::fs::read_to_string(project(&format!("{path}/Cargo.toml"))).unwrap();
        let own =
            manifest.split("[dev-dependencies]").flat_map(|part| part.split("# Only for `compat`.")).next().unwrap();
        for (used, used_path) in crates.iter().filter(|(used, _)| own.contains(&format!("{used}.workspace"))) {
            let [upper, lower] = [path, used_path].map(|path| layer(path).unwrap());
            assert!(lower < upper || lower == upper && upper != STAGES, "{name} depends on {used}");
        }
    }
}
