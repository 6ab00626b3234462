//! From text to a tree, by recursive descent.

use std::ops::Range;

use super::{Definition, Form, Kind, Relation, Term};
use crate::error::excerpt;
use crate::number::{Number, Rational};
use crate::{Error, Result, limits};

/// The generator of a field, as output writes it.
pub(crate) const THETA: &str = "θ";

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
    let (line, column) =
        (text[start..].lines().next().unwrap_or_default(), before[start..].chars().count() + 1);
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

/// Splits off a closing "with θ = 2cos(2π/N)", and gives that number.
fn without_generator(text: &str) -> Result<(&str, Option<Number>)> {
    let Some((formula, rest)) = text.rsplit_once("with θ") else { return Ok((text, None)) };
    let rest = rest.replace(char::is_whitespace, "");
    let conductor: Option<u32> =
        rest.strip_prefix("=2cos(2π/").and_then(|rest| rest.strip_suffix(')')?.parse().ok());
    let wrong = || error_at(text, formula.chars().count() + 1, "expected `with θ = 2cos(2π/N)`");
    let cosine = Number::cos_turns(&Rational::new(1, conductor.ok_or_else(wrong)?)?)?;
    Ok((formula.trim_end().trim_end_matches(','), Some(cosine.scaled(2, 1))))
}

/// Reads a whole text: any definitions, and then a formula or a comparison.
pub(crate) fn parse(text: &str) -> Result<Term> {
    let (formula, generator) = without_generator(text)?;
    let characters = Parser::characters(formula);
    let mut parser = Parser { generator, ..Parser::new(text, &characters, 0..characters.len()) };
    let term = parser.expression()?;
    parser.take(";");
    parser.finish().map(|()| term)
}

/// Reads one stretch of a text.
pub(crate) struct Parser<'a> {
    text: &'a str,
    /// Up to the end of the stretch.
    characters: &'a [char],
    position: usize,
    depth: usize,
    generator: Option<Number>,
}

impl<'a> Parser<'a> {
    /// A text's characters, with typographic operators as plain ones.
    pub(crate) fn characters(text: &str) -> Vec<char> {
        let plain = |c| match c {
            '\u{2212}' | '\u{2013}' => '-',
            '·' | '×' => '*',
            '“' | '”' => '"',
            _ => c,
        };
        text.chars().map(plain).collect()
    }

    pub(crate) fn new(text: &'a str, characters: &'a [char], stretch: Range<usize>) -> Self {
        Self {
            text,
            characters: &characters[..stretch.end],
            position: stretch.start,
            depth: 0,
            generator: None,
        }
    }

    /// The next character after any white space and comments.
    pub(crate) fn peek(&mut self) -> Option<char> {
        let (start, mut in_comment) = (self.position, false);
        for &c in &self.characters[start..] {
            in_comment = c == '#' || in_comment && c != '\n';
            if !in_comment && !c.is_whitespace() {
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
            Some(c) if c.is_alphabetic() => {
                Ok(self.run(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_'))
            }
            _ => Err(self.unexpected("a name")),
        }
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
            return Err(error_at(
                self.text,
                start,
                "this quotation mark is not closed on its line",
            ));
        }
        self.position += 1;
        Ok(self.text.chars().skip(start).take(length).collect())
    }

    pub(crate) fn unexpected(&mut self, wanted: &str) -> Error {
        let found =
            self.peek().map_or("the end".into(), |c| format!("`{}`", excerpt(&c.to_string())));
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
        let (name, mut parameters) = (self.name()?, Vec::new());
        let (form, closing) = self.opening();
        while form != Form::Plain && (parameters.is_empty() || self.take(",")) {
            let (column, parameter) = (self.column(), self.name()?);
            if parameters.contains(&parameter) {
                return Err(error_at(self.text, column, "this parameter is named twice"));
            }
            parameters.push(parameter);
        }
        if form != Form::Plain {
            self.expect(closing)?;
        }
        self.expect("=")?;
        Ok(Definition { name, form, parameters, body: self.nested(Self::expression)? })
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

    pub(crate) fn expression(&mut self) -> Result<Term> {
        let (column, mut definitions) = (self.column(), Vec::new());
        let mut start = self.position;
        while self.keyword("let") && self.peek().is_some_and(char::is_alphabetic) {
            definitions.push(self.definition()?);
            self.expect(";")?;
            start = self.position;
        }
        self.position = start;
        let mut alternatives = vec![vec![self.comparison()?]];
        while let Some(word) = ["and", "or"].into_iter().find(|word| self.keyword(word)) {
            alternatives.extend((word == "or").then(Vec::new));
            let last = alternatives.len() - 1;
            alternatives[last].push(self.comparison()?);
        }
        let body = match alternatives.iter().flatten().count() {
            1 => alternatives.remove(0).remove(0),
            _ => Term { column, kind: Kind::Logic(alternatives) },
        };
        Ok(if definitions.is_empty() {
            body
        } else {
            Term { column, kind: Kind::Let(definitions, Box::new(body)) }
        })
    }

    fn comparison(&mut self) -> Result<Term> {
        let left = self.sum()?;
        let column = self.column();
        Ok(match RELATIONS.into_iter().find(|(symbol, _)| self.take(symbol)) {
            Some((_, relation)) => {
                Term { column, kind: Kind::Comparison(relation, Box::new([left, self.sum()?])) }
            }
            None => left,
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
        Ok(if operands.len() == 1 {
            operands.remove(0).1
        } else {
            Term { column, kind: kind(operands) }
        })
    }

    pub(crate) fn sum(&mut self) -> Result<Term> {
        self.chain(
            ["+", "-"],
            |parser| parser.chain(["*", "/"], Self::signed, Kind::Product),
            Kind::Sum,
        )
    }

    /// Every recursion passes through here, so this is where nesting is counted.
    fn nested(&mut self, inner: fn(&mut Self) -> Result<Term>) -> Result<Term> {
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
            Ok(match parser.take("^") || parser.take("**") {
                true => Term { column, kind: Kind::Power(Box::new([base, parser.signed()?])) },
                false => base,
            })
        })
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
                // Output writes 3√5 and 2θ^2 with no operator.
                if !matches!(self.characters.get(self.position), Some('√' | 'θ')) {
                    return Ok(number);
                }
                Kind::Product(vec![(false, number), (false, self.signed()?)])
            }
            Some('√') => {
                self.position += 1;
                let radicand = match self.peek() {
                    Some('(') => self.primary()?,
                    Some('0'..='9') => self.number()?,
                    _ => return Err(self.unexpected("a number or `(`")),
                };
                Kind::Name("sqrt".into(), Form::Call, vec![radicand])
            }
            Some(c) if c.is_alphabetic() => match (self.name()?, self.opening(), &self.generator) {
                (name, (Form::Plain, _), Some(generator)) if name == THETA => {
                    Kind::Number(generator.clone())
                }
                (name, (Form::Plain, _), _) => Kind::Name(name, Form::Plain, Vec::new()),
                (name, (form, closing), _) => Kind::Name(name, form, self.list(closing)?),
            },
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
        let number = (text + &self.run(|c| c.is_ascii_digit())).parse();
        Ok(Term {
            column,
            kind: Kind::Number(number.map_err(|cause| error_at(self.text, column, cause))?),
        })
    }
}
