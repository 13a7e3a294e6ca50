//! Values as Python prints them.

use std::str::Chars;

use serde_json::Value;

/// A dictionary, which differs from JSON in its quotes and in three words.
pub fn printed_object(cell: &str) -> Option<Value> {
    serde_json::from_str(cell).ok().or_else(|| {
        let (mut json, mut rest) = (String::new(), cell);
        loop {
            let (bare, quoted) = rest.split_at(rest.find(['\'', '"']).unwrap_or(rest.len()));
            json += &bare.replace("None", "null").replace("True", "true").replace("False", "false");
            let mut chars = quoted.chars();
            let Some(quote) = chars.next() else { return serde_json::from_str(&json).ok() };
            json += &Value::from(quoted_text(&mut chars, quote)?).to_string();
            rest = chars.as_str();
        }
    })
}

/// Reads up to the closing quote. `None` if the text is cut off.
pub fn quoted_text(chars: &mut Chars, quote: char) -> Option<String> {
    let mut text = String::new();
    loop {
        match chars.next()? {
            c if c == quote => return Some(text),
            '\\' => text.extend(escaped(chars)),
            c => text.push(c),
        }
    }
}

fn escaped(chars: &mut Chars) -> Option<char> {
    let digits = match chars.next()? {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        other => return Some(other),
    };
    let (hex, rest) = chars.as_str().split_at_checked(digits)?;
    let code = u32::from_str_radix(hex, 16).ok()?;
    *chars = rest.chars();
    char::from_u32(code)
}
