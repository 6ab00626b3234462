//! What a report consists of, apart from its format. Text is never markup, so that a user's words
//! stay words.

use crate::basis::Value;
use crate::format::math;
use crate::number::Number;

#[derive(Clone)]
pub(super) enum Inline {
    Text(String),
    Strong(String),
    Code(String),
    /// LaTeX from this crate.
    Math(String),
    /// A text, and the name of the report that it leads to.
    Link(String, String),
}

pub(super) type Line = Vec<Inline>;

pub(super) enum Block {
    Heading(usize, String),
    Paragraph(Line),
    /// LaTeX from this crate, on a line of its own.
    Formula(String),
    /// Source code, after the name of its language.
    Listing(String, String),
    List(Vec<Line>),
    /// The first row is the head.
    Table(Vec<Vec<Line>>),
    Figure {
        svg: String,
        description: String,
        /// What HTML has in place of the picture.
        frame: Option<String>,
    },
}

pub(super) fn text(text: impl ToString) -> Inline {
    Inline::Text(text.to_string())
}

pub(super) fn cells(texts: impl IntoIterator<Item = impl ToString>) -> Vec<Line> {
    texts.into_iter().map(|cell| vec![text(cell)]).collect()
}

pub(super) fn table(head: Vec<Line>, rows: impl IntoIterator<Item = Vec<Line>>) -> Block {
    Block::Table([head].into_iter().chain(rows).collect())
}

pub(super) fn paragraph(words: String) -> Block {
    Block::Paragraph(vec![Inline::Text(words)])
}

/// A user's text, in paragraphs at its blank lines.
pub(super) fn paragraphs(prose: &str) -> Vec<Block> {
    let lines: Vec<_> = prose.lines().map(str::trim).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| paragraph(lines.join(" "))).collect()
}

/// An exact value is typeset up to this length, and rounded beyond it.
const TYPESET: usize = 110;

pub(super) fn number_latex(number: &Number) -> String {
    Some(math::exact(number))
        .filter(|exact| exact.len() <= TYPESET)
        .unwrap_or_else(|| format!(r"\approx {}", math::rounded(number, 9)))
}

pub(super) fn number(value: &Number) -> Inline {
    Inline::Math(number_latex(value))
}

pub(super) fn value(value: &Value) -> Inline {
    value.number().map_or_else(|| Inline::Math(math::value_latex(value, None)), number)
}
