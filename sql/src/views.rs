//! The views and functions, each from its file in `views/`.

/// A name with its schema, and the text that defines it.
type File = (&'static str, &'static str);

const FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/views.rs"));

/// All files, each after those that it names.
pub fn files() -> Vec<File> {
    let (mut ordered, mut begun) = (Vec::new(), Vec::new());
    FILES.iter().for_each(|&file| add(file, &mut begun, &mut ordered));
    ordered
}

fn add((name, text): File, begun: &mut Vec<&str>, ordered: &mut Vec<File>) {
    if begun.contains(&name) {
        return;
    }
    begun.push(name);
    let code = text.lines().filter(|line| !line.trim_start().starts_with("--"));
    for word in code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_.".contains(c))) {
        if let Ok(place) = FILES.binary_search_by_key(&word, |(name, _)| name) {
            add(FILES[place], begun, ordered);
        }
    }
    ordered.push((name, text));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_defines_what_it_is_named_after_and_nothing_else() {
        assert!(FILES.len() > 50 && FILES.is_sorted());
        for (name, text) in FILES {
            let defined = text.lines().filter_map(|line| line.strip_prefix("create or replace "));
            assert_eq!(Vec::from_iter(defined.map(|rest| rest.split([' ', '(']).nth(1))), [Some(*name)]);
        }
    }
}
