//! The grammar of typed statements and polynomials.

use std::collections::BTreeSet;

use crate::error::excerpt;
use crate::number::{Number, Rational};
use crate::{Error, Result, limits};

/// How the two sides of a statement compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    AtLeast,
    AtMost,
}

/// A piece of a formula, and the column where it starts.
pub(super) struct Term {
    pub column: usize,
    pub kind: Kind,
}

pub(super) enum Kind {
    Number(Number),
    Name(String),
    Indexed(String, Box<Term>),
    Call(String, Vec<Term>),
    /// Each term with whether it is subtracted.
    Sum(Vec<(bool, Term)>),
    /// Each factor with whether it divides.
    Product(Vec<(bool, Term)>),
    Power(Box<Term>, Box<Term>),
    Tuple(Vec<Term>),
}

impl Term {
    /// Adds the plain names in this term that no sum or product binds.
    pub(super) fn free_names<'a>(&'a self, names: &mut BTreeSet<&'a str>) {
        match &self.kind {
            Kind::Number(_) => {}
            Kind::Name(name) => drop(names.insert(name)),
            Kind::Indexed(_, index) => index.free_names(names),
            Kind::Call(name, arguments) if name == "sum" || name == "prod" => {
                let mut inner = BTreeSet::new();
                arguments.iter().for_each(|argument| argument.free_names(&mut inner));
                if let Kind::Name(counter) = &arguments[0].kind {
                    inner.remove(counter.as_str());
                }
                names.extend(inner);
            }
            Kind::Call(_, terms) | Kind::Tuple(terms) => {
                terms.iter().for_each(|term| term.free_names(names))
            }
            Kind::Sum(terms) | Kind::Product(terms) => {
                terms.iter().for_each(|(_, term)| term.free_names(names))
            }
            Kind::Power(base, exponent) => {
                [base, exponent].iter().for_each(|term| term.free_names(names))
            }
        }
    }
}

pub(super) fn error_at(text: &str, column: usize, message: impl ToString) -> Error {
    let text = text.replace(char::is_control, " ");
    // A long text is cut to the part around the column, which keeps its true number in front.
    let skipped = if column > 200 { column - 60 } else { 0 };
    let message = match skipped {
        0 => message.to_string(),
        _ => format!("{} (after the first {skipped} characters)", message.to_string()),
    };
    Error::Syntax {
        text: text.chars().skip(skipped).take(260).collect(),
        column: column - skipped,
        message,
    }
}

/// The generator of a field, as output writes it.
pub(super) const THETA: &str = "θ";

/// Splits off a closing "with θ = 2cos(2π/N)", and gives that number.
fn without_generator(text: &str) -> Result<(&str, Option<Number>)> {
    let Some((formula, rest)) = text.rsplit_once("with θ") else { return Ok((text, None)) };
    let rest = rest.replace(char::is_whitespace, "");
    let conductor: Option<u32> =
        rest.strip_prefix("=2cos(2π/").and_then(|rest| rest.strip_suffix(')')?.parse().ok());
    let wrong = || error_at(text, formula.chars().count() + 1, "expected `with θ = 2cos(2π/N)`");
    let generator = Number::cos_turns(&Rational::new(1, conductor.ok_or_else(wrong)?)?)?;
    Ok((formula.trim_end().trim_end_matches(','), Some(generator.scaled(2, 1))))
}

/// Reads `A`, `A == B`, `A >= B` or `A <= B`.
pub(super) fn parse(text: &str) -> Result<(Term, Option<(Relation, Term)>)> {
    let plain = |c| match c {
        '\u{2212}' | '\u{2013}' => '-',
        '·' | '×' => '*',
        _ => c,
    };
    let (formula, generator) = without_generator(text)?;
    let characters = formula.chars().map(plain).collect();
    let mut parser = Parser { text, characters, position: 0, depth: 0, generator };
    let left = parser.sum()?;
    let relations = [
        ("==", Relation::Equal),
        (">=", Relation::AtLeast),
        ("≥", Relation::AtLeast),
        ("<=", Relation::AtMost),
        ("≤", Relation::AtMost),
    ];
    let right = match relations.into_iter().find(|(symbol, _)| parser.take(symbol)) {
        Some((_, relation)) => Some((relation, parser.sum()?)),
        None => None,
    };
    match parser.peek() {
        None => Ok((left, right)),
        Some('=' | '<' | '>' | '!') if right.is_none() => {
            Err(parser.unexpected("`==`, `>=` or `<=`"))
        }
        Some(c) if c.is_alphanumeric() || c == '(' => {
            Err(parser.unexpected("an operator such as `*`"))
        }
        Some(_) => Err(parser.unexpected("an operator or the end")),
    }
}

struct Parser<'a> {
    text: &'a str,
    characters: Vec<char>,
    position: usize,
    depth: usize,
    generator: Option<Number>,
}

impl Parser<'_> {
    /// The next character after any white space.
    fn peek(&mut self) -> Option<char> {
        self.run(char::is_whitespace);
        self.characters.get(self.position).copied()
    }

    fn column(&mut self) -> usize {
        self.peek();
        self.position + 1
    }

    fn run(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let run: String =
            self.characters[self.position..].iter().copied().take_while(|&c| belongs(c)).collect();
        self.position += run.chars().count();
        run
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.peek();
        let symbol: Vec<char> = symbol.chars().collect();
        let found = self.characters[self.position..].starts_with(&symbol);
        self.position += if found { symbol.len() } else { 0 };
        found
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.take(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    fn unexpected(&mut self, wanted: &str) -> Error {
        let found =
            self.peek().map_or("the end".into(), |c| format!("`{}`", excerpt(&c.to_string())));
        error_at(self.text, self.column(), format!("expected {wanted}, found {found}"))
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

    fn sum(&mut self) -> Result<Term> {
        self.chain(
            ["+", "-"],
            |parser| parser.chain(["*", "/"], Self::signed, Kind::Product),
            Kind::Sum,
        )
    }

    /// Every recursion passes through here, so this is where nesting is counted.
    fn signed(&mut self) -> Result<Term> {
        let column = self.column();
        self.depth += 1;
        limits::check("the nesting", self.depth, limits::NESTING)
            .map_err(|limit| error_at(self.text, column, limit))?;
        let term = if self.take("-") {
            Term { column, kind: Kind::Sum(vec![(true, self.signed()?)]) }
        } else if self.take("+") {
            self.signed()?
        } else {
            let base = self.primary()?;
            match self.take("^") || self.take("**") {
                true => {
                    Term { column, kind: Kind::Power(Box::new(base), Box::new(self.signed()?)) }
                }
                false => base,
            }
        };
        self.depth -= 1;
        Ok(term)
    }

    fn list(&mut self) -> Result<Vec<Term>> {
        let mut terms = vec![self.sum()?];
        while self.take(",") {
            terms.push(self.sum()?);
        }
        self.expect(")").map(|()| terms)
    }

    fn primary(&mut self) -> Result<Term> {
        let column = self.column();
        let kind = match self.peek() {
            Some('0'..='9' | '.') => {
                let kind = Kind::Number(
                    self.number().map_err(|cause| error_at(self.text, column, cause))?,
                );
                // Output writes 3√5 and 2θ^2 with no operator.
                if !matches!(self.characters.get(self.position), Some('√' | 'θ')) {
                    return Ok(Term { column, kind });
                }
                Kind::Product(vec![(false, Term { column, kind }), (false, self.signed()?)])
            }
            Some('√') => {
                self.position += 1;
                let radicand = match self.peek() {
                    Some('(') => self.primary()?,
                    Some('0'..='9') => {
                        Term { column: self.column(), kind: Kind::Number(self.number()?) }
                    }
                    _ => return Err(self.unexpected("a number or `(`")),
                };
                Kind::Call("sqrt".into(), vec![radicand])
            }
            Some(c) if c.is_alphabetic() => {
                let name = self.run(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
                if self.take("[") {
                    let index = self.sum()?;
                    self.expect("]")?;
                    Kind::Indexed(name, Box::new(index))
                } else if self.take("(") {
                    Kind::Call(name, self.list()?)
                } else {
                    let generator = self.generator.clone().filter(|_| name == THETA);
                    generator.map_or(Kind::Name(name), Kind::Number)
                }
            }
            _ if self.take("(") => match self.list()? {
                mut terms if terms.len() == 1 => return Ok(terms.remove(0)),
                terms => Kind::Tuple(terms),
            },
            _ => return Err(self.unexpected("a number, a name or `(`")),
        };
        Ok(Term { column, kind })
    }

    fn number(&mut self) -> Result<Number> {
        let mut text = self.run(|c| c.is_ascii_digit() || c == '.');
        let marker = match self.characters[self.position..] {
            ['e' | 'E', '0'..='9', ..] => 1,
            ['e' | 'E', '+' | '-', '0'..='9', ..] => 2,
            _ => return text.parse(),
        };
        text.extend(&self.characters[self.position..][..marker]);
        self.position += marker;
        (text + &self.run(|c| c.is_ascii_digit())).parse()
    }
}
