//! The views and functions, each from its file in `views/`.

/// The name of each, with its schema, and its file's text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/views.rs"));

/// All files as one script, in which each comes after those that it names.
pub fn script() -> String {
    let (mut script, mut begun) = (String::new(), Vec::new());
    FILES.iter().for_each(|file| add(file, &mut begun, &mut script));
    script
}

fn add<'a>(&(name, text): &(&'a str, &str), begun: &mut Vec<&'a str>, script: &mut String) {
    if begun.contains(&name) {
        return;
    }
    begun.push(name);
    let code = text.lines().filter(|line| !line.trim_start().starts_with("--"));
    for word in code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_.".contains(c))) {
        if let Ok(place) = FILES.binary_search_by_key(&word, |(name, _)| name) {
            add(&FILES[place], begun, script);
        }
    }
    *script += text;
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
