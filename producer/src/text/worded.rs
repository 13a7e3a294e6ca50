//! Counts as people see them, such as `363K views`, `28.028 visualizações` or `6410만`.

use super::numbers::count;

/// Each in lower case. Of two that fit, the longer counts.
const UNITS: [(i64, &str); 7] = [
    (1_000, "k thousand thousands mil mila tsd tys тыс тис rb ribu bin 천 千 พัน ألف हज़ार हजार"),
    (10_000, "万 萬 만 หมื่น"),
    (100_000, "lakh lakhs แสน लाख"),
    (
        1_000_000,
        "m mn million millions mio mill millones mi milhão milhões mln milioni млн jt juta tr triệu milyon ล้าน مليون",
    ),
    (10_000_000, "cr crore crores क॰ करोड़"),
    (100_000_000, "億 亿 억"),
    (1_000_000_000, "b bn billion billions bi bilhão bilhões md mrd mld mr млрд tỷ مليار अ॰ अरब"),
];
/// Letters that mean another number beside these words: Turkish, Indonesian and Vietnamese.
const LOCAL_UNITS: [(&str, &str, i64); 4] = [
    ("görüntüleme izlenme abone beğen", "b", 1_000),
    ("ditonton", "m", 1_000_000_000),
    ("lượt người", "n", 1_000),
    ("lượt người", "t", 1_000_000_000),
];
/// The units of languages in which a comma marks decimals.
const WITH_DECIMAL_COMMA: &str = "mil mila tsd tys тыс тис rb ribu bin mio millones mi milhão milhões mln milioni млн jt juta \
    tr triệu milyon bi bilhão bilhões md mrd mld млрд tỷ";
/// How the words for views, likes, comments and subscribers start. Those for people who are `watching` are not here.
const NOUNS: &str = "view like comment sub aufruf abonn kommentar visuali vista reproducci suscriptor inscrit iscritt \
    comentari vue weergave wyświetle просмотр подписчик перегляд görüntüleme izlenme abone beğen ditonton lượt xem người \
    đăng ký 回 視聴 再生 人 件 チャンネル登録者 조회수 회 구독자 명 개 次 观看 觀看 位 ครั้ง การดู مشاهد مشترك बार देखा गया व्यू";
const FILLERS: [&str; 5] = ["de", "di", "of", "x", "kali"];
const NONE: [&str; 8] = ["no", "keine", "sin", "aucune", "nenhuma", "nessuna", "нет", "없음"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShownCount {
    pub number: i64,
    /// 100,000 for `1.2M`.
    pub rounded_to: Option<i64>,
}

pub fn shown_count(text: &str, decimal_mark: Option<char>) -> Option<ShownCount> {
    let exact = count(text, decimal_mark).map(|number| ShownCount { number, rounded_to: None });
    // YouTube puts a video's age behind a dot.
    exact.or_else(|| worded(text.split(['•', '·']).next()?.trim_end().to_lowercase().as_str(), decimal_mark))
}

pub fn is_count(text: &str) -> bool {
    shown_count(text, None).is_some()
}

/// The entry of `UNITS` that a word in lower case is.
pub fn unit_named(word: &str) -> Option<&'static str> {
    UNITS.iter().flat_map(|(_, names)| names.split(' ')).find(|name| *name == word)
}

/// The word in a column's name that changes what the letters in its counts mean.
pub fn local_noun(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    LOCAL_UNITS.iter().flat_map(|(words, ..)| words.split(' ')).find(|word| name.contains(word))
}

/// The step of a count that a tool has read from an abbreviation, and written out. `None` if it has too many figures.
pub fn step_of_abbreviation(number: i64) -> Option<i64> {
    let thousands = 1000i64.pow(number.checked_ilog(1000)?);
    let shown = if number / thousands < 10 { thousands / 10 } else { thousands };
    // Languages that count in ten thousands show one figure more.
    [shown, shown / 10].into_iter().find(|&step| step >= 100 && number % step == 0)
}

fn worded(text: &str, decimal_mark: Option<char>) -> Option<ShownCount> {
    let Some(start) = text.find(|c: char| c.is_ascii_digit()) else {
        let (none, rest): (Vec<_>, Vec<_>) = text.split(' ').partition(|word| NONE.contains(word));
        let is_zero = none.len() == 1 && !rest.is_empty() && are_nouns(&rest.concat());
        return is_zero.then_some(ShownCount { number: 0, rounded_to: None });
    };
    let (before, mut rest) = text.split_at(start);
    let has_comma = |word: &str| WITH_DECIMAL_COMMA.split_ascii_whitespace().any(|unit| unit == word);
    let decimal_mark = decimal_mark.or(text.split(|c: char| !c.is_alphabetic()).any(has_comma).then_some(','));
    let mut sum = ShownCount { number: 0, rounded_to: None };
    // There are two terms in `1億2000万`.
    while rest.starts_with(|c: char| c.is_ascii_digit()) {
        let end = rest.find(|c: char| c.is_alphabetic() || c == '+').unwrap_or(rest.len());
        let (figures, (unit, after)) = (rest[..end].trim_end(), leading_units(&rest[end..], text)?);
        let term = match unit {
            1 => ShownCount { number: count(figures, decimal_mark)?, rounded_to: None },
            _ => scaled(figures, unit, decimal_mark)?,
        };
        if sum.number > 0 && (unit < 10_000 || term.number >= sum.number) {
            return None;
        }
        (sum, rest) = (ShownCount { number: sum.number.checked_add(term.number)?, ..term }, after);
    }
    (are_nouns(before) && are_nouns(rest)).then_some(sum)
}

/// The product of the units that `text` starts with, and what follows them. Spanish has two in `1,2 mil M`.
fn leading_units<'a>(mut text: &'a str, whole: &str) -> Option<(i64, &'a str)> {
    let is_local = |(words, ..): &&(&str, &str, i64)| words.split(' ').any(|word| whole.contains(word));
    let local = LOCAL_UNITS.iter().filter(is_local).map(|&(_, name, unit)| (name, unit));
    let units = UNITS.iter().flat_map(|&(unit, names)| names.split(' ').map(move |name| (name, unit))).chain(local);
    // A script without spaces may go on at once with the noun.
    let ends_word = |rest: &str| !rest.starts_with(|c: char| c.is_alphabetic() && c < '\u{e00}');
    let mut product = 1i64;
    loop {
        let fitting = units.clone().filter(|(name, _)| text.strip_prefix(name).is_some_and(ends_word));
        let Some((name, unit)) = fitting.max_by_key(|(name, _)| name.len()) else { return Some((product, text)) };
        (product, text) = (product.checked_mul(unit)?, text[name.len()..].trim_start_matches('.').trim_start());
    }
}

fn scaled(figures: &str, unit: i64, decimal_mark: Option<char>) -> Option<ShownCount> {
    let thousands = if decimal_mark == Some(',') { '.' } else { ',' };
    let (whole, decimals) = match figures.rsplit_once(['.', ',']) {
        Some((whole, decimals)) if decimals.len() != 3 || !figures[whole.len()..].starts_with(thousands) => {
            (whole, decimals)
        }
        _ => (figures, ""),
    };
    let parts = 10i128.checked_pow(decimals.len().try_into().ok().filter(|&length| length < 10)?)?;
    let fraction = if decimals.is_empty() { 0 } else { decimals.parse::<u32>().ok()? };
    let number = (i128::from(count(whole, None)?) * parts + i128::from(fraction)).checked_mul(unit.into())? / parts;
    // YouTube shows 1.0M as `1M`.
    let step = if figures.len() == 1 { unit / 10 } else { unit / parts as i64 };
    Some(ShownCount { number: number.try_into().ok()?, rounded_to: (step > 1).then_some(step) })
}

fn are_nouns(text: &str) -> bool {
    let mut words = text.split(|c: char| c.is_whitespace() || ":：+".contains(c)).filter(|word| !word.is_empty());
    let is_noun = |word: &str| NOUNS.split_ascii_whitespace().any(|noun| word.starts_with(noun));
    words.all(|word| FILLERS.contains(&word) || is_noun(word) && !word.contains(|c: char| c.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_is_read_as_youtube_shows_it_in_each_language() {
        for (text, number, step) in [
            ("363K views", 363_000, 1_000),
            ("1.2M", 1_200_000, 100_000),
            ("9M views", 9_000_000, 100_000),
            ("5.1B", 5_100_000_000, 100_000_000),
            ("1.23M subscribers", 1_230_000, 10_000),
            ("1,2 Mio. Aufrufe", 1_200_000, 100_000),
            ("1,234 Mio.", 1_234_000, 1_000),
            ("1.2K views • 2 days ago", 1_200, 100),
            ("1,2\u{a0}M de vues", 1_200_000, 100_000),
            ("45 mil visualizações", 45_000, 1_000),
            ("1,2 mil M de visualizaciones", 1_200_000_000, 100_000_000),
            ("12 тыс. просмотров", 12_000, 1_000),
            ("12 B görüntüleme", 12_000, 1_000),
            ("1,5 jt x ditonton", 1_500_000, 100_000),
            ("12 N lượt xem", 12_000, 1_000),
            ("6410만", 64_100_000, 10_000),
            ("조회수 1.2억회", 120_000_000, 10_000_000),
            ("1,234万回視聴", 12_340_000, 10_000),
            ("1億2000万", 120_000_000, 10_000),
            ("12 lakh views", 1_200_000, 100_000),
            ("1,234,567 views", 1_234_567, 0),
            ("28.028 visualizações", 28_028, 0),
            ("28 028 vues", 28_028, 0),
            ("1 view", 1, 0),
            ("No views", 0, 0),
        ] {
            let expected = ShownCount { number, rounded_to: (step > 0).then_some(step) };
            assert_eq!(shown_count(text, None), Some(expected), "{text}");
        }
    }

    #[test]
    fn other_words_with_numbers_are_no_counts() {
        for text in
            ["1.2K watching", "3 months ago", "12 min", "1h 2m", "1.23E+06", "1.5 views", "K", "no", "9999999999B"]
        {
            assert_eq!(shown_count(text, None), None, "{text}");
        }
    }

    #[test]
    fn a_number_with_few_figures_may_have_been_an_abbreviation() {
        let steps = [1_200_000, 363_000, 64_100_000, 1_200, 123_456, 120, 0].map(step_of_abbreviation);
        assert_eq!(steps, [Some(100_000), Some(1_000), Some(100_000), Some(100), None, None, None]);
    }
}
