//! Formulas within sentences.

use super::content::{Block, Inline, Line, text};

/// A longer formula in a user's text stays text, since its depth of brackets has no other limit.
const LONGEST: usize = 400;

/// A user's text, in paragraphs at its blank lines. Its only markup is LaTeX between $` and `$, as on GitHub.
pub(super) fn paragraphs(prose: &str) -> Vec<Block> {
    let lines: Vec<_> = prose.lines().map(str::trim).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| Block::Paragraph(with_formulas(&lines.join(" ")))).collect()
}

fn with_formulas(mut rest: &str) -> Line {
    let mut line = Vec::new();
    while let Some((before, after)) = rest.split_once("$`")
        && let Some((latex, after)) = after.split_once("`$")
    {
        let is_formula = (1..=LONGEST).contains(&latex.len())
            && !latex.contains(|c: char| c == '`' || c.is_control());
        line.extend([
            text(before),
            if is_formula { Inline::Math(latex.into()) } else { text(format!("$`{latex}`$")) },
        ]);
        rest = after;
    }
    line.push(text(rest));
    line
}

/// The LaTeX of a name that the crate's own sentences put a script on. A longer word is none.
fn base(name: &str) -> Option<String> {
    Some(match name.chars().collect::<Vec<_>>()[..] {
        ['Ñ'] => r"\tilde N".into(),
        ['θ'] => r"\theta".into(),
        [letter, '\u{304}'] => format!(r"\bar {letter}"),
        [letter] if letter.is_alphabetic() => name.into(),
        _ if ["re", "mac"].contains(&name) => format!(r"\mathrm{{{name}}}"),
        _ => return None,
    })
}

/// A script at the start of a text, in braces or as one word, and the text after it.
fn script(text: &str) -> Option<(&str, &str)> {
    let (script, rest) = match text.strip_prefix('{') {
        Some(inner) => inner.split_once('}')?,
        None => {
            text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len()))
        }
    };
    let is_index = |c: char| c.is_ascii_alphanumeric() || "+-, ".contains(c);
    (!script.is_empty() && script.chars().all(is_index)).then_some((script, rest))
}

/// One of the crate's own sentences, which are written for a terminal, with each s_{i-1} and u^i typeset.
pub(super) fn with_scripts(sentence: &str) -> Line {
    let (mut line, mut start, mut next) = (Vec::new(), 0, 0);
    while let Some(mark) = sentence[next..].find(['_', '^']).map(|offset| next + offset) {
        let before =
            sentence[start..mark].trim_end_matches(|c: char| c.is_alphabetic() || c == '\u{304}');
        next = mark + 1;
        if let Some(base) = base(&sentence[start + before.len()..mark])
            && let Some((script, rest)) = script(&sentence[next..])
        {
            line.extend([
                text(before),
                Inline::Math(format!("{base}{}{{{script}}}", &sentence[mark..next])),
            ]);
            (start, next) = (sentence.len() - rest.len(), sentence.len() - rest.len());
        }
    }
    line.push(text(&sentence[start..]));
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(line: Line) -> String {
        let item = |item| match item {
            Inline::Math(latex) => format!("[{latex}]"),
            Inline::Text(text) => text,
            _ => unreachable!(),
        };
        line.into_iter().map(item).collect()
    }

    #[test]
    fn scripts_on_letters_are_typeset_and_words_are_left() {
        let line = with_scripts("s_{i-1} is 3θ^2 on re_s; max_degree, x_, ^2 and l̄_{-1}");
        assert_eq!(
            shown(line),
            r"[s_{i-1}] is 3[\theta^{2}] on [\mathrm{re}_{s}]; max_degree, x_, ^2 and [\bar l_{-1}]"
        );
    }

    #[test]
    fn a_user_marks_formulas_as_on_github() {
        assert_eq!(
            shown(with_formulas("$a$, a_1, $`a^2`$, $``$ and $`b")),
            "$a$, a_1, [a^2], $``$ and $`b"
        );
    }
}
