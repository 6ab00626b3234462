//! The grammar of a scheme file: one declaration a line.

use itertools::Itertools;

use crate::expr::syntax::{Definition, Form, Name, Parser, Term, error_at};
use crate::expr::syntax::{is_blank, is_line_end, plain_characters};
use crate::{Error, Result, limits};

const KEYWORDS: [&str; 9] =
    ["title", "net", "domain", "require", "param", "points", "let", "middle", "surface"];

/// How the control points are arranged.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Ribbons,
    Layers,
    Simplex,
    Labels,
}

/// `points [i, j] for i in 0..n-1, j in 0..d if j != i`, or `points centre`.
pub(super) struct Points {
    pub column: usize,
    /// None for the centre.
    pub entries: Vec<Term>,
    pub ranges: Vec<(Name, [Term; 2])>,
    pub condition: Option<Term>,
}

/// A scheme file, read but not worked out.
#[derive(Default)]
pub(super) struct Declarations {
    pub title: Option<String>,
    pub layout: Option<Layout>,
    pub needs_regular_polygon: Option<bool>,
    /// Each with the text of its line.
    pub requirements: Vec<(Term, String)>,
    pub parameters: Vec<Definition>,
    pub points: Vec<Points>,
    pub definitions: Vec<Definition>,
    pub middle: Option<Term>,
    pub surface: Option<Term>,
    /// Where the file may be meant otherwise than it is read.
    pub warnings: Vec<String>,
}

/// Sets what may be declared only once, and says whether this is the first time.
fn once<T>(slot: &mut Option<T>, value: T) -> bool {
    slot.replace(value).is_none()
}

fn choice<T: Copy>(parser: &mut Parser, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(word, _)| parser.keyword(word));
    found.map(|(_, value)| *value).ok_or_else(|| {
        parser.unexpected(&format!("one of {}", choices.iter().map(|(word, _)| word).join(", ")))
    })
}

fn points(parser: &mut Parser) -> Result<Points> {
    let (column, mut entries, mut ranges) = (parser.column(), Vec::new(), Vec::new());
    if !parser.keyword("centre") && !parser.keyword("center") {
        parser.expect("[")?;
        entries = parser.list("]")?;
    }
    while if ranges.is_empty() { parser.keyword("for") } else { parser.take(",") } {
        let counter = parser.binder()?;
        if !parser.keyword("in") || ranges.len() == limits::NESTING {
            return Err(parser.unexpected("`in` and a range, such as 0..n-1"));
        }
        let first = parser.sum()?;
        parser.expect("..")?;
        ranges.push((counter, [first, parser.sum()?]));
    }
    let condition = parser.keyword("if").then(|| parser.expression()).transpose()?;
    Ok(Points { column, entries, ranges, condition })
}

/// Where each declaration but the first begins. A line that is indented further than the least
/// of them continues the one before.
fn later_starts(characters: &[char]) -> Vec<usize> {
    let (mut lines, mut start) = (Vec::new(), 0);
    for line in characters.split(|&c| is_line_end(c)) {
        if let Some(first) = line.iter().position(|&c| !is_blank(c)).filter(|&k| line[k] != '#') {
            lines.push((start + first, line[..first].iter().filter(|c| c.is_whitespace()).count()));
        }
        start += line.len() + 1;
    }
    // The first line may follow the opening quotes of a string, and so have no indent.
    let least = lines.iter().skip(1).map(|(_, indent)| *indent).min();
    let starts = lines.into_iter().skip(1).filter(|(_, indent)| Some(*indent) == least);
    starts.map(|(start, _)| start).collect()
}

impl Declarations {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let characters = plain_characters(text);
        let starts = [vec![0], later_starts(&characters), vec![characters.len()]].concat();
        limits::check("the number of declarations", starts.len() - 1, limits::DEFINITIONS)?;
        let mut all = Self::default();
        for (start, end) in starts.into_iter().tuple_windows() {
            let mut parser = Parser::new(text, &characters, start..end);
            if parser.peek().is_some() {
                let line = &characters[parser.column() - 1..end];
                all.declare(text, &mut parser, line)?;
                parser.take(";");
                parser.finish()?;
                all.warnings.append(&mut parser.warnings);
            }
        }
        let last = text.trim_end().chars().count() + 1;
        let missing = match (all.layout, &all.surface, all.points.first()) {
            (None, ..) => "the file has no `net` line, such as `net ribbons`",
            (_, None, _) => "the file has no `surface` line",
            (Some(Layout::Labels), _, None) => "`net labels` needs `points` lines",
            (Some(layout), _, Some(points)) if layout != Layout::Labels => {
                return Err(error_at(text, points.column, "`points` goes with `net labels`"));
            }
            _ => return Ok(all),
        };
        Err(error_at(text, last, missing))
    }

    fn declare(&mut self, text: &str, parser: &mut Parser, line: &[char]) -> Result<()> {
        let (column, keyword) = (parser.column(), parser.name()?);
        let mut is_first = true;
        match keyword.as_str() {
            "title" => {
                is_first = once(&mut self.title, parser.quoted()?.replace(char::is_control, " "))
            }
            "net" => {
                let layouts = [
                    ("ribbons", Layout::Ribbons),
                    ("layers", Layout::Layers),
                    ("simplex", Layout::Simplex),
                    ("labels", Layout::Labels),
                ];
                is_first = once(&mut self.layout, choice(parser, &layouts)?);
            }
            "domain" => {
                let needs_regular = choice(parser, &[("regular", true), ("convex", false)])?;
                is_first = once(&mut self.needs_regular_polygon, needs_regular);
            }
            "require" => {
                let code = line.iter().take_while(|&&c| c != '#' && !is_line_end(c));
                let written: String = code.skip(keyword.len()).collect();
                self.requirements.push((parser.expression()?, written.trim().into()));
            }
            "param" => {
                let parameter = parser.definition()?;
                if parameter.name.form == Form::Call {
                    return Err(error_at(
                        text,
                        column,
                        "write `param name = VALUE`, or for a family `param name[i] = VALUE`",
                    ));
                }
                is_first =
                    self.parameters.iter().all(|earlier| !earlier.name.is_like(&parameter.name));
                self.parameters.push(parameter);
            }
            "points" => self.points.push(points(parser)?),
            "let" => self.definitions.push(parser.definition()?),
            "middle" => is_first = once(&mut self.middle, parser.expression()?),
            "surface" => is_first = once(&mut self.surface, parser.expression()?),
            other => {
                let cause = Error::unknown("declaration", other, KEYWORDS);
                let hint = "a line that continues another is indented further";
                return Err(error_at(text, column, format!("{cause} ({hint})")));
            }
        }
        if !is_first {
            return Err(error_at(text, column, format!("this `{keyword}` is declared twice")));
        }
        Ok(())
    }
}
