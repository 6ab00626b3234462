//! What a report consists of, apart from its format. Text is never markup, so that a user's words
//! stay words.

use std::collections::HashSet;

use unicode_bidi::{BidiClass, bidi_class};

use crate::basis::Value;
use crate::format::math;
use crate::number::Number;

#[derive(Clone)]
pub(super) enum Inline {
    Text(String),
    Strong(String),
    Code(String),
    /// LaTeX.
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
        kind: String,
        caption: Option<String>,
        /// What HTML has in place of the picture.
        frame: Option<String>,
    },
}

/// A whole report.
pub(super) struct Page<'a> {
    pub title: &'a str,
    /// The link to the report that lists this one.
    pub back: Option<Inline>,
    /// What comes before the table of contents.
    pub opening: Vec<Block>,
    pub blocks: Vec<Block>,
}

/// With fewer headings than this, a page has no table of contents.
const LISTED: usize = 3;

impl Page<'_> {
    /// For each block the name that a link finds it by, which is empty unless it is a heading. The
    /// names are those that GitHub gives to the headings of Markdown.
    pub(super) fn anchors(&self) -> Vec<String> {
        let mut taken = HashSet::new();
        let mut anchor = |heading: &str| {
            let is_kept = |c: char| {
                c.is_alphanumeric() || " -_".contains(c) || bidi_class(c) == BidiClass::NSM
            };
            let stem = heading.to_lowercase().replace(|c| !is_kept(c), "").replace(' ', "-");
            let mut names =
                (0..).map(|k| if k == 0 { stem.clone() } else { format!("{stem}-{k}") });
            names.find(|name| !name.is_empty() && taken.insert(name.clone())).unwrap_or_default()
        };
        anchor(self.title);
        self.blocks
            .iter()
            .map(
                |block| {
                    if let Block::Heading(_, text) = block { anchor(text) } else { String::new() }
                },
            )
            .collect()
    }

    /// The headings of the sections, each with its anchor.
    pub(super) fn contents(&self) -> Vec<(&str, String)> {
        let entries =
            self.blocks.iter().zip(self.anchors()).filter_map(|(block, anchor)| match block {
                Block::Heading(2, text) if !text.trim().is_empty() => Some((text.as_str(), anchor)),
                _ => None,
            });
        Some(entries.collect::<Vec<_>>())
            .filter(|entries| entries.len() >= LISTED)
            .unwrap_or_default()
    }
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
