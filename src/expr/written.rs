//! Formulas as text of the language.

use std::convert::Infallible;

use foldhash::HashMap;
use itertools::Itertools;

use super::{Arithmetic, Expr, Found, Memo, Radical, Variable};
use crate::number::Number;

/// A shared part that is shorter than this is written out each time.
const SHORT: usize = 60;

/// A number, with θ written as its cosine.
fn written_number(value: &Number) -> String {
    let theta = format!("(2*cos(2*pi/{}))", value.field().conductor());
    let term =
        |(power, c)| if power == 0 { format!("{c}") } else { format!("{c}*{theta}^{power}") };
    match value.to_rational() {
        Some(rational) => format!("({rational})"),
        None => format!("({})", value.coefficients().into_iter().enumerate().map(term).join(" + ")),
    }
}

/// A node's text, and its address.
type Text = (String, usize);

struct Writer<'a> {
    variables: &'a [String],
    uses: HashMap<usize, usize>,
    /// The names of shared parts start with this.
    stem: String,
    names: HashMap<usize, String>,
    definitions: String,
}

impl Writer<'_> {
    /// An operand's text, or its name if it is long and shared.
    fn operand(&mut self, (text, address): Text) -> String {
        if self.uses[&address] == 1 || text.len() < SHORT {
            return text;
        }
        let name = format!("{}{}", self.stem, self.names.len());
        let define = || {
            self.definitions += &format!("let {name} = {text};\n");
            name
        };
        self.names.entry(address).or_insert_with(define).clone()
    }

    fn joined(&mut self, operands: Vec<Text>, sign: &str, empty: &str) -> Found<Self> {
        let text = operands.into_iter().map(|operand| self.operand(operand)).join(sign);
        Ok((if text.is_empty() { empty.into() } else { format!("({text})") }, 0))
    }
}

impl Arithmetic for Writer<'_> {
    type Value = Text;
    type Error = Infallible;

    fn constant(&mut self, value: &Number) -> Found<Self> {
        Ok((written_number(value), 0))
    }

    fn variable(&mut self, variable: Variable) -> Found<Self> {
        Ok((variable.entry(self.variables).cloned().unwrap_or_default(), 0))
    }

    fn sum(&mut self, terms: Vec<Text>) -> Found<Self> {
        self.joined(terms, " + ", "0")
    }

    fn product(&mut self, factors: Vec<Text>) -> Found<Self> {
        self.joined(factors, "*", "1")
    }

    fn power(&mut self, base: Text, exponent: i32) -> Found<Self> {
        Ok((format!("({}^({exponent}))", self.operand(base)), 0))
    }

    fn radical(&mut self, kind: Radical, operand: Text) -> Found<Self> {
        Ok((format!("{}({})", kind.name(), self.operand(operand)), 0))
    }

    fn visited(&mut self, node: &Expr, (_, address): &mut Text) {
        *address = node.address();
    }
}

impl Expr {
    /// Definitions for the parts that `formulas` use more than once, and then each formula. Nodes
    /// with `names` go by those, and `variables` names all others that are left.
    pub(crate) fn written(
        formulas: &[&Self],
        names: &[(Self, String)],
        variables: &[String],
    ) -> (String, Vec<String>) {
        let (mut texts, mut stem) = (Memo::default(), String::from("part_"));
        names.iter().for_each(|(node, name)| texts.preset(node, (name.clone(), node.address())));
        while variables.iter().any(|name| name.starts_with(&stem)) {
            stem.push('_');
        }
        let uses = Self::uses(formulas, names.iter().map(|(node, _)| node));
        let (names, definitions) = Default::default();
        let mut writer = Writer { variables, uses, stem, names, definitions };
        let whole = formulas.iter().flat_map(|formula| formula.evaluate(&mut writer, &mut texts));
        let whole = whole.map(|(text, _)| text).collect();
        (writer.definitions, whole)
    }
}
