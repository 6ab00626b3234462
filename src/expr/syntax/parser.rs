//! From text to a tree, by recursive descent.

use std::ops::Range;

use super::characters::{continues_name, is_blank, is_line_end, lowered, plain_characters};
use super::{Binder, BuiltIn, Definition, Form, Kind, Meaning, Name, Relation, Term};
use crate::cancel::checkpoint;
use crate::error::excerpt;
use crate::{Error, Result, limits};

/// A text gets no more warnings than this.
const WARNINGS: usize = 5;

const RELATIONS: [(&str, Relation); 9] = [
    ("==", Relation::Equal),
    ("!=", Relation::Unequal),
    (">=", Relation::AtLeast),
    ("≥", Relation::AtLeast),
    ("<=", Relation::AtMost),
    ("≤", Relation::AtMost),
    (">", Relation::Above),
    ("<", Relation::Below),
    ("≠", Relation::Unequal),
];

/// An error at a character of a text, counted from 1. In a text of several lines it names the line.
pub(crate) fn error_at(text: &str, position: usize, message: impl ToString) -> Error {
    let before: String = text.chars().take(position - 1).collect();
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    let column = before[start..].chars().count() + 1;
    // A long line is cut to the part around the column.
    let skipped = if column > 200 { column - 60 } else { 0 };
    let message = match skipped {
        0 => message.to_string(),
        _ => format!("{} (after the first {skipped} characters)", message.to_string()),
    };
    let shown = line.replace(char::is_control, " ").chars().skip(skipped).take(260).collect();
    let error = Error::Syntax { text: shown, column: column - skipped, message };
    if text.contains('\n') { error.on_line(before.matches('\n').count() + 1) } else { error }
}

/// A whole text: any definitions, and then a formula or a comparison.
pub(crate) struct Parsed {
    pub term: Term,
    /// The N of a closing "with θ = 2cos(2π/N)".
    pub conductor: Option<u32>,
    /// Where it may have been meant otherwise than it was read.
    pub warnings: Vec<String>,
}

/// Reads one stretch of a text.
pub(crate) struct Parser<'a> {
    text: &'a str,
    /// Up to the end of the stretch.
    characters: &'a [char],
    position: usize,
    depth: usize,
    pub warnings: Vec<String>,
}

impl<'a> Parser<'a> {
    /// `characters` are the text's [`plain_characters`].
    pub(crate) fn new(text: &'a str, characters: &'a [char], stretch: Range<usize>) -> Self {
        let (characters, position) = (&characters[..stretch.end], stretch.start);
        Self { text, characters, position, depth: 0, warnings: Vec::new() }
    }

    pub(super) fn whole(text: &str) -> Result<Parsed> {
        let characters = plain_characters(text);
        let mut parser = Parser::new(text, &characters, 0..characters.len());
        let term = parser.statement()?;
        parser.take(";");
        let conductor = parser.conductor()?;
        parser.finish().map(|()| Parsed { term, conductor, warnings: parser.warnings })
    }

    fn error(&self, column: usize, message: impl ToString) -> Error {
        error_at(self.text, column, message)
    }

    fn conductor(&mut self) -> Result<Option<u32>> {
        let start = self.position;
        self.take(",");
        let column = self.column();
        if !self.keyword("with") {
            self.position = start;
            return Ok(None);
        }
        let opens = ["θ", "=", "2", "cos", "(", "2", "π", "/"].iter().all(|part| self.take(part));
        self.peek();
        match self.run(|c| c.is_ascii_digit()).parse() {
            Ok(conductor) if opens && self.take(")") => Ok(Some(conductor)),
            _ => Err(self.error(column, "expected `with θ = 2cos(2π/N)`")),
        }
    }

    /// The next character after any white space and comments.
    pub(crate) fn peek(&mut self) -> Option<char> {
        let (start, mut in_comment) = (self.position, false);
        for &c in &self.characters[start..] {
            in_comment = c == '#' || in_comment && !is_line_end(c);
            if !in_comment && !is_blank(c) {
                return Some(c);
            }
            self.position += 1;
        }
        // An error at the end points just past the last word.
        self.position = start;
        None
    }

    pub(crate) fn column(&mut self) -> usize {
        self.peek();
        self.position + 1
    }

    fn run(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let run: String =
            self.characters[self.position..].iter().copied().take_while(|&c| belongs(c)).collect();
        self.position += run.chars().count();
        run
    }

    pub(crate) fn take(&mut self, symbol: &str) -> bool {
        let length = symbol.chars().count();
        let found = self.peek().is_some()
            && self.characters[self.position..].iter().copied().take(length).eq(symbol.chars());
        self.position += if found { length } else { 0 };
        found
    }

    pub(crate) fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.take(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    pub(crate) fn name(&mut self) -> Result<String> {
        match self.peek() {
            Some(c) if c.is_alphabetic() => Ok(self.run(continues_name)),
            _ => Err(self.unexpected("a name")),
        }
    }

    /// A plain name where it is bound.
    pub(crate) fn binder(&mut self) -> Result<Name> {
        let meaning = Meaning::Bound(Binder(self.column()));
        Ok(Name { spelling: self.name()?, form: Form::Plain, meaning })
    }

    /// Takes a whole word, if it is next.
    pub(crate) fn keyword(&mut self, word: &str) -> bool {
        let start = self.position;
        let found = self.peek().is_some_and(|c| word.starts_with(c))
            && self.name().is_ok_and(|name| name == word);
        self.position = if found { self.position } else { start };
        found
    }

    /// A text in double quotes, on one line.
    pub(crate) fn quoted(&mut self) -> Result<String> {
        self.expect("\"")?;
        let start = self.position;
        let length = self.run(|c| c != '"' && c != '\n').chars().count();
        if self.characters.get(self.position) != Some(&'"') {
            return Err(self.error(start, "this quotation mark is not closed on its line"));
        }
        self.position += 1;
        Ok(self.text.chars().skip(start).take(length).collect())
    }

    pub(crate) fn unexpected(&mut self, wanted: &str) -> Error {
        let found = match self.peek() {
            None => "the end".into(),
            Some(c) if c.is_ascii_graphic() || c.is_alphabetic() => format!("`{c}`"),
            // It may look like another character, or like none.
            Some(c) => format!("`{}` (U+{:04X})", excerpt(&c.to_string()), u32::from(c)),
        };
        error_at(self.text, self.column(), format!("expected {wanted}, found {found}"))
    }

    /// Refuses whatever is left of the stretch.
    pub(crate) fn finish(&mut self) -> Result<()> {
        match self.peek() {
            None => Ok(()),
            Some('=' | '!') => Err(self.unexpected("`==`, `>=` or `<=`")),
            Some(c) if c.is_alphanumeric() || c == '(' => {
                Err(self.unexpected("an operator such as `*`"))
            }
            Some(_) => Err(self.unexpected("an operator or the end")),
        }
    }

    /// What follows `let`.
    pub(crate) fn definition(&mut self) -> Result<Definition> {
        let (name, mut parameters) = (self.binder()?, Vec::<Name>::new());
        let (form, closing) = self.opening();
        while form != Form::Plain && (parameters.is_empty() || self.take(",")) {
            let (column, parameter) = (self.column(), self.binder()?);
            if parameters.iter().any(|earlier| earlier.is_like(&parameter)) {
                return Err(self.error(column, "this parameter is named twice"));
            }
            parameters.push(parameter);
        }
        if form != Form::Plain {
            self.expect(closing)?;
        }
        self.expect("=")?;
        let body = self.nested(Self::expression)?;
        Ok(Definition { name: Name { form, ..name }, parameters, body })
    }

    fn opening(&mut self) -> (Form, &'static str) {
        if self.take("[") {
            (Form::Indexed, "]")
        } else if self.take("(") {
            (Form::Call, ")")
        } else {
            (Form::Plain, "")
        }
    }

    /// A whole text, which may have hypotheses among its definitions.
    fn statement(&mut self) -> Result<Term> {
        self.after_definitions(|parser| {
            let column = parser.column();
            let Some(hypothesis) = parser.hypothesis()? else { return parser.logic() };
            Ok(Term {
                column,
                kind: Kind::Assume(Box::new([hypothesis, parser.nested(Self::statement)?])),
            })
        })
    }

    /// What follows `assume`, unless that word is a name here, as in `assume - 1 >= 0`.
    fn hypothesis(&mut self) -> Result<Option<Term>> {
        let (start, depth) = (self.position, self.depth);
        if self.keyword("assume") {
            let is_no_name = self.peek().is_some_and(char::is_alphanumeric);
            let found = self.expression().and_then(|term| self.expect(";").map(|()| term));
            if is_no_name || found.is_ok() && self.peek().is_some() {
                return found.map(Some);
            }
        }
        (self.position, self.depth) = (start, depth);
        Ok(None)
    }

    pub(crate) fn expression(&mut self) -> Result<Term> {
        self.after_definitions(Self::logic)
    }

    fn after_definitions(&mut self, body: fn(&mut Self) -> Result<Term>) -> Result<Term> {
        let (column, mut definitions) = (self.column(), Vec::new());
        let mut start = self.position;
        while self.keyword("let") && self.peek().is_some_and(char::is_alphabetic) {
            definitions.push(self.definition()?);
            self.expect(";")?;
            start = self.position;
        }
        self.position = start;
        let body = body(self)?;
        if definitions.is_empty() {
            return Ok(body);
        }
        Ok(Term { column, kind: Kind::Let(definitions, Box::new(body)) })
    }

    fn logic(&mut self) -> Result<Term> {
        let (column, mut alternatives) = (self.column(), vec![vec![self.comparison()?]]);
        while let Some(word) = ["and", "or"].into_iter().find(|word| self.keyword(word)) {
            alternatives.extend((word == "or").then(Vec::new));
            let last = alternatives.len() - 1;
            alternatives[last].push(self.comparison()?);
        }
        Ok(match alternatives.iter().flatten().count() {
            1 => alternatives.remove(0).remove(0),
            _ => Term { column, kind: Kind::Logic(alternatives) },
        })
    }

    fn comparison(&mut self) -> Result<Term> {
        let (mut terms, mut relations) = (vec![self.sum()?], Vec::new());
        let column = self.column();
        while let Some((_, relation)) = RELATIONS.into_iter().find(|(symbol, _)| self.take(symbol))
        {
            relations.push(relation);
            terms.push(self.sum()?);
        }
        Ok(match relations.is_empty() {
            true => terms.remove(0),
            false => Term { column, kind: Kind::Comparison(terms, relations) },
        })
    }

    /// Operands joined by an operator and its inverse, each with whether the inverse precedes it.
    fn chain(
        &mut self,
        symbols: [&str; 2],
        operand: fn(&mut Self) -> Result<Term>,
        kind: fn(Vec<(bool, Term)>) -> Kind,
    ) -> Result<Term> {
        let (column, first) = (self.column(), operand(self)?);
        let mut operands = vec![(false, first)];
        while let Some(which) = symbols.iter().position(|symbol| self.take(symbol)) {
            operands.push((which == 1, operand(self)?));
        }
        if operands.len() == 1 {
            return Ok(operands.remove(0).1);
        }
        Ok(Term { column, kind: kind(operands) })
    }

    pub(crate) fn sum(&mut self) -> Result<Term> {
        self.chain(["+", "-"], Self::product, Kind::Sum)
    }

    fn product(&mut self) -> Result<Term> {
        self.chain(["*", "/"], Self::signed, Kind::Product)
    }

    /// Every recursion passes through here, so this is where nesting is counted.
    fn nested(&mut self, inner: fn(&mut Self) -> Result<Term>) -> Result<Term> {
        checkpoint();
        self.depth += 1;
        limits::check("the nesting", self.depth, limits::NESTING)
            .map_err(|limit| error_at(self.text, self.column(), limit))?;
        inner(self).inspect(|_| self.depth -= 1)
    }

    fn signed(&mut self) -> Result<Term> {
        self.nested(|parser| {
            let column = parser.column();
            if parser.take("-") {
                return Ok(Term { column, kind: Kind::Sum(vec![(true, parser.signed()?)]) });
            } else if parser.take("+") {
                return parser.signed();
            }
            let base = parser.primary()?;
            let exponent = match parser.superscript()? {
                Some(exponent) => exponent,
                None if parser.take("^") || parser.take("**") => parser.signed()?,
                None => return Ok(base),
            };
            Ok(Term { column, kind: Kind::Power(Box::new([base, exponent])) })
        })
    }

    /// An exponent such as ² or ⁻¹, if one follows at once.
    fn superscript(&mut self) -> Result<Option<Term>> {
        let (column, rest) = (self.position + 1, &self.characters[self.position..]);
        let sign = if rest.first() == Some(&'⁻') { "-" } else { "" };
        let digits: String = rest[sign.len()..].iter().map_while(|&c| lowered(c)).collect();
        if digits.is_empty() {
            return Ok(None);
        }
        self.position += sign.len() + digits.len();
        if ["^", "**", "⁻"].iter().any(|sign| self.take(sign)) {
            return Err(self.error(column, "a power of a power needs brackets"));
        }
        self.numeral(&format!("{sign}{digits}"), column).map(Some)
    }

    /// Terms with commas between them, up to a closing bracket.
    pub(crate) fn list(&mut self, closing: &str) -> Result<Vec<Term>> {
        let mut terms = vec![self.expression()?];
        while self.take(",") {
            terms.push(self.expression()?);
        }
        self.expect(closing).map(|()| terms)
    }

    fn primary(&mut self) -> Result<Term> {
        let column = self.column();
        let kind = match self.peek() {
            Some('0'..='9' | '.') => {
                let number = self.number()?;
                // Output writes 3√5, 2θ^2 and 2π with no operator.
                if !matches!(self.characters.get(self.position), Some('√' | 'θ' | 'π')) {
                    return Ok(number);
                }
                let factors = vec![(false, number), (false, self.signed()?)];
                self.warn_of_grouping(column - 1);
                Kind::Product(factors)
            }
            Some('√') => {
                self.position += 1;
                let radicand = match self.peek() {
                    Some('(') => self.primary()?,
                    Some('0'..='9') => self.number()?,
                    _ => return Err(self.unexpected("a number or `(`")),
                };
                let meaning = Meaning::BuiltIn(BuiltIn::Root);
                Kind::Name(Name { spelling: "√".into(), form: Form::Call, meaning }, vec![radicand])
            }
            Some(c) if c.is_alphabetic() => {
                let spelling = self.name()?;
                let (end, (form, closing)) = (self.position, self.opening());
                let arguments = if form == Form::Plain {
                    self.position = end;
                    Vec::new()
                } else {
                    self.list(closing)?
                };
                Kind::Name(Name { spelling, form, meaning: Meaning::Unknown }, arguments)
            }
            _ if self.take("(") => match self.list(")")? {
                mut terms if terms.len() == 1 => return Ok(terms.remove(0)),
                terms => Kind::Tuple(terms),
            },
            _ => return Err(self.unexpected("a number, a name or `(`")),
        };
        Ok(Term { column, kind })
    }

    fn number(&mut self) -> Result<Term> {
        let (column, mut text) = (self.column(), self.run(|c| c.is_ascii_digit() || c == '.'));
        // Two stops are a range.
        if let Some(end) = text.find("..") {
            self.position -= text.split_off(end).len();
        }
        let marker = match self.characters[self.position..] {
            ['e' | 'E', '0'..='9', ..] => 1,
            ['e' | 'E', '+' | '-', '0'..='9', ..] => 2,
            _ => 0,
        };
        text.extend(&self.characters[self.position..][..marker]);
        self.position += marker;
        text += &self.run(|c| c.is_ascii_digit());
        self.numeral(&text, column)
    }

    fn numeral(&self, text: &str, column: usize) -> Result<Term> {
        let number = text.parse().map_err(|cause| self.error(column, cause))?;
        Ok(Term { column, kind: Kind::Number(number) })
    }

    /// Says how a product without an operator, from `start` to here, was read after `/` or `^`.
    fn warn_of_grouping(&mut self, start: usize) {
        let before = &self.characters[..start];
        let end = before.iter().rposition(|&c| !is_blank(c) && c != '-' && c != '+');
        let role = match &before[..end.map_or(0, |end| end + 1)] {
            _ if self.warnings.len() == WARNINGS => return,
            [.., '/'] => "divisor",
            [.., '^'] | [.., '*', '*'] => "exponent",
            _ => return,
        };
        let product: String = self.characters[start..self.position].iter().collect();
        let product = excerpt(product.trim_end());
        self.warnings.push(format!(
            "all of `{product}` is read as the {role}, as in `({product})`; write `*` after the number if only that is meant"
        ));
    }
}
