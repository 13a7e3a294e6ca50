//! The ways in which files name a language.

use tubeflow_events::Language;

/// Codes that YouTube still uses, and languages that ISO 639-1 files under a wider one.
const ALIASES: [(&str, &str); 6] =
    [("iw", "he"), ("in", "id"), ("ji", "yi"), ("fil", "tl"), ("yue", "zh"), ("cmn", "zh")];

/// Takes a tag such as `pt-BR`, a three-letter code, or an English name. `None` for a language without a two-letter code,
/// and for the codes that name none, such as `und` and `zxx`.
pub fn named(text: &str) -> Option<Language> {
    let name = text.split(['-', '_', '(']).next()?.trim().to_lowercase();
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name.as_str(), |(_, code)| code);
    let language = match name.len() {
        2 => isolang::Language::from_639_1(name),
        3 => isolang::Language::from_639_3(name),
        _ => isolang::Language::from_name_lowercase(name),
    };
    Language::new(language?.to_639_1()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_codes_and_names_give_two_letters() {
        for (text, code) in [
            ("pt-BR", "pt"),
            ("zh-Hant", "zh"),
            ("EN_us", "en"),
            ("fil", "tl"),
            ("iw", "he"),
            ("deu", "de"),
            ("French", "fr"),
        ] {
            assert_eq!(named(text), Language::new(code), "{text}");
        }
        for text in ["und", "zxx", "xx", "vro", "12", "unknown"] {
            assert_eq!(named(text), None, "{text}");
        }
    }
}
