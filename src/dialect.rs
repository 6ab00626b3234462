//! How each front end spells the options that a message names.
//!
//! The library writes an option between ‹ and ›, with any value after a space, as in ‹to quads›.

/// A front end's way to write options.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    /// `--nurbs-degree 3`
    Command,
    /// `nurbs_degree = "3"`
    Study,
    /// `degree="3"`
    Python,
}

/// The options whose keywords in Python are other words.
const KEYWORDS: [(&str, &str); 2] = [("as", "scheme"), ("nurbs-degree", "degree")];

impl Dialect {
    /// Returns a message with its options in this dialect.
    pub fn spell(self, message: &str) -> String {
        let is_option = |(option, _): &(&str, &str)| {
            option.starts_with(|c: char| c.is_ascii_lowercase())
                && option.chars().all(|c| c.is_ascii_alphanumeric() || "- ".contains(c))
        };
        let mut parts = message.split('‹');
        let mut text = String::from(parts.next().unwrap_or_default());
        for part in parts {
            text += &match part.split_once('›').filter(is_option) {
                Some((option, rest)) if self == Self::Command => format!("--{option}{rest}"),
                Some((option, rest)) => {
                    let is_quoted = text.matches('`').count() % 2 == 1;
                    format!("{0}{1}{0}{rest}", if is_quoted { "" } else { "`" }, self.key(option))
                }
                None => format!("‹{part}"),
            };
        }
        text
    }

    /// Notes as the library's functions return them and as files hold them, which is with flags.
    pub(crate) fn stored(notes: Vec<String>) -> Vec<String> {
        notes.iter().map(|note| Self::Command.spell(note)).collect()
    }

    fn key(self, option: &str) -> String {
        let (name, value) = option.split_once(' ').unwrap_or((option, ""));
        let keyword = KEYWORDS.iter().find(|(flag, _)| self == Self::Python && *flag == name);
        let key = keyword.map_or(name, |(_, keyword)| keyword).replace('-', "_");
        match (value, self) {
            ("", _) => key,
            (_, Self::Python) => format!("{key}=\"{value}\""),
            _ => format!("{key} = \"{value}\""),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Dialect::*;

    #[test]
    fn options_are_spelled_and_other_text_is_kept() {
        let message = "give ‹max-pieces›, or `‹as gb›`; ‹A› and ‹ stay";
        assert_eq!(Command.spell(message), "give --max-pieces, or `--as gb`; ‹A› and ‹ stay");
        assert_eq!(Study.spell(message), "give `max_pieces`, or `as = \"gb\"`; ‹A› and ‹ stay");
        assert_eq!(Python.spell(message), "give `max_pieces`, or `scheme=\"gb\"`; ‹A› and ‹ stay");
    }
}
