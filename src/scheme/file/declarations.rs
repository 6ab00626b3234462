//! The grammar of a scheme file: one declaration a line.

use itertools::Itertools;

use crate::expr::syntax::{Definition, Form, Mention, Parser, Term, error_at};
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
    pub ranges: Vec<(String, [Term; 2])>,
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
    let mut points = Points {
        column: parser.column(),
        entries: Vec::new(),
        ranges: Vec::new(),
        condition: None,
    };
    if !parser.keyword("centre") && !parser.keyword("center") {
        points.entries = parser.expect("[").and_then(|()| parser.list("]"))?;
    }
    while if points.ranges.is_empty() { parser.keyword("for") } else { parser.take(",") } {
        let counter = parser.name()?;
        if !parser.keyword("in") || points.ranges.len() == limits::NESTING {
            return Err(parser.unexpected("`in` and a range, such as 0..n-1"));
        }
        points
            .ranges
            .push((counter, [parser.sum()?, parser.expect("..").and_then(|()| parser.sum())?]));
    }
    points.condition = parser.keyword("if").then(|| parser.expression()).transpose()?;
    Ok(points)
}

impl Declarations {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let characters = Parser::characters(text);
        let is_start = |&k: &usize| {
            (k == 0 || characters[k - 1] == '\n')
                && !characters[k].is_whitespace()
                && characters[k] != '#'
        };
        let starts = [0]
            .into_iter()
            .chain((1..characters.len()).filter(is_start))
            .chain([characters.len()])
            .collect_vec();
        limits::check("the number of declarations", starts.len() - 2, limits::DEFINITIONS)?;
        let mut all = Self::default();
        for (start, end) in starts.into_iter().tuple_windows() {
            let mut parser = Parser::new(text, &characters, start..end);
            if parser.peek().is_some() {
                all.declare(text, &mut parser, &characters[start..end])?;
                parser.take(";");
                parser.finish()?;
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
                is_first = once(
                    &mut self.needs_regular_polygon,
                    choice(parser, &[("regular", true), ("convex", false)])?,
                )
            }
            "require" => {
                let line = line
                    .iter()
                    .take_while(|&&c| c != '#' && c != '\n')
                    .skip(keyword.len())
                    .collect::<String>();
                self.requirements.push((parser.expression()?, line.trim().into()));
            }
            "param" => {
                let parameter = parser.definition()?;
                if parameter.form != Form::Plain {
                    return Err(error_at(text, column, "write `param name = VALUE`"));
                }
                is_first = self.parameters.iter().all(|earlier| earlier.name != parameter.name);
                self.parameters.push(parameter);
            }
            "points" => self.points.push(points(parser)?),
            "let" => self.definitions.push(parser.definition()?),
            "middle" => is_first = once(&mut self.middle, parser.expression()?),
            "surface" => is_first = once(&mut self.surface, parser.expression()?),
            other => {
                let cause = Error::unknown("declaration", other, KEYWORDS);
                return Err(error_at(
                    text,
                    column,
                    format!("{cause} (a line that continues another starts with a space)"),
                ));
            }
        }
        if is_first {
            Ok(())
        } else {
            Err(error_at(text, column, format!("this `{keyword}` is declared twice")))
        }
    }

    /// The uses of names in the formula and its definitions, but for counters and arguments.
    pub(super) fn mentions(&self) -> impl Iterator<Item = Mention<'_>> {
        self.definitions
            .iter()
            .flat_map(Definition::free_names)
            .chain(self.surface.iter().flat_map(Term::free_names))
    }
}
