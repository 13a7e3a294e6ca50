use tubeflow_events::Region;

/// Where the everyday name is not that of ISO 3166-1.
const EVERYDAY_NAMES: [(&str, &str); 18] = [
    ("United States", "US"),
    ("USA", "US"),
    ("United Kingdom", "GB"),
    ("Great Britain", "GB"),
    ("South Korea", "KR"),
    ("Korea", "KR"),
    ("Russia", "RU"),
    ("Vietnam", "VN"),
    ("Turkey", "TR"),
    ("Czech Republic", "CZ"),
    ("Laos", "LA"),
    ("Taiwan", "TW"),
    ("Bolivia", "BO"),
    ("Venezuela", "VE"),
    ("Tanzania", "TZ"),
    ("Moldova", "MD"),
    ("Netherlands", "NL"),
    ("Iran", "IR"),
];

pub fn with_code(code: &str) -> Option<Region> {
    rust_iso3166::from_alpha2(code)?.alpha2.parse().ok()
}

/// Any two letters, a three-letter code, or a country's English name.
pub fn named(text: &str) -> Option<Region> {
    let everyday = || EVERYDAY_NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, code)| *code);
    let official = || {
        let is_it = |name: &str| name.eq_ignore_ascii_case(text);
        rust_iso3166::ALL
            .iter()
            .find(|country| is_it(country.name) || is_it(country.alpha3))
            .map(|country| country.alpha2)
    };
    let code = if text.eq_ignore_ascii_case("UK") { "GB" } else { text };
    code.parse().ok().or_else(|| everyday().or_else(official)?.parse().ok())
}
