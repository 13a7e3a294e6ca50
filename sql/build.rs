//! Lists the files in `views/`, so that a new one needs no registration.

use std::io;
use std::path::PathBuf;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=views");
    let mut entries = Vec::new();
    for (schema, folder) in [("analytics", "views"), ("facts", "views/facts"), ("tubeflow", "views/tubeflow")] {
        for file in std::fs::read_dir(folder)? {
            let path = file?.path().canonicalize()?;
            if let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".sql")) {
                entries.push(format!("(\"{schema}.{name}\", include_str!({path:?}))"));
            }
        }
    }
    entries.sort();
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    std::fs::write(out.join("views.rs"), format!("&[{}]", entries.join(",")))
}
