//! Users' text in HTML.

/// Text that stays text, in an element or between double quotes.
pub(crate) fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        _ if c.is_control() => " ".into(),
        _ => String::from(c),
    };
    text.chars().map(escape).collect()
}
