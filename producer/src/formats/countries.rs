use tubeflow_events::Region;

/// Where the everyday name is not that of ISO 3166-1.
const EVERYDAY_NAMES: [(&str, &str); 21] = [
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
    ("Czechia", "CZ"),
    ("Macedonia", "MK"),
    ("Türkiye", "TR"),
];

/// The countries for which YouTube has a chart.
const WITH_CHART: &str = "AE AR AT AU AZ BA BD BE BG BH BO BR BY CA CH CL CO CR CY CZ DE DK DO DZ EC EE EG ES FI FR GB GE GH GR \
    GT HK HN HR HU ID IE IL IN IQ IS IT JM JO JP KE KH KR KW KZ LA LB LI LK LT LU LV LY MA MD ME MK MT MX MY NG NI NL NO NP NZ \
    OM PA PE PG PH PK PL PR PT PY QA RO RS RU SA SE SG SI SK SN SV TH TN TR TW TZ UA UG US UY VE VN YE ZA ZW";

pub fn has_chart(region: Region) -> bool {
    WITH_CHART.split_ascii_whitespace().any(|code| code == region.as_str())
}

pub fn with_code(code: &str) -> Option<Region> {
    rust_iso3166::from_alpha2(code)?.alpha2.parse().ok()
}

/// Any two letters, a three-letter code, or a country's English name.
pub fn named(text: &str) -> Option<Region> {
    let text = ["The ", "the "].iter().find_map(|article| text.strip_prefix(article)).unwrap_or(text);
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
