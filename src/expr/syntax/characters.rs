//! The characters of formulas, with those that come from pasting a paper or a web page.

/// A text's characters, with typographic operators as plain ones.
pub(crate) fn plain_characters(text: &str) -> Vec<char> {
    let plain = |c| match c {
        '\u{2212}' | '\u{2013}' | '\u{2010}' | '\u{2011}' => '-',
        '·' | '×' | '\u{22c5}' | '\u{2217}' | '\u{2219}' | '\u{2062}' => '*',
        '÷' | '\u{2215}' | '\u{2044}' => '/',
        '⩾' | '≧' => '≥',
        '⩽' | '≦' => '≤',
        '“' | '”' => '"',
        _ => c,
    };
    text.chars().map(plain).collect()
}

/// Whether a character is white space, or one of the marks that have no width.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}

pub(crate) fn is_line_end(c: char) -> bool {
    c == '\n' || c == '\r'
}

pub(super) fn continues_name(c: char) -> bool {
    // A raised letter is meant for an exponent.
    c.is_alphabetic() && !matches!(c, 'ⁿ' | 'ⁱ') || c.is_ascii_digit() || c == '_'
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(continues_name)
}

/// The plain digit for a raised one.
pub(super) fn lowered(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|(raised, _)| *raised == c).map(|(_, plain)| plain)
}
