//! Formulas as text of the language.

use std::convert::Infallible;

use foldhash::HashMap;
use itertools::Itertools;

use super::{Expr, Memo, Operation};
use crate::number::Number;

/// A number, with θ written as its cosine.
fn constant(value: &Number) -> String {
    let theta = format!("(2*cos(2*pi/{}))", value.field().conductor());
    let term =
        |(power, c)| if power == 0 { format!("{c}") } else { format!("{c}*{theta}^{power}") };
    match value.to_rational() {
        Some(rational) => format!("({rational})"),
        None => format!("({})", value.coefficients().into_iter().enumerate().map(term).join(" + ")),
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
        let (mut seen, mut texts) = (Memo::default(), Memo::default());
        for (node, name) in names {
            seen.preset(node, ());
            texts.preset(node, name.clone());
        }
        let mut uses = HashMap::<usize, usize>::default();
        for formula in formulas {
            let Ok(()) = formula.fold(&mut seen, |_, operands, _| {
                operands.iter().for_each(|own| *uses.entry(own.address()).or_default() += 1);
                Ok::<_, Infallible>(())
            });
        }
        let mut defined = HashMap::<usize, String>::default();
        let (mut definitions, mut stem) = (String::new(), String::from("part_"));
        while variables.iter().any(|name| name.starts_with(&stem)) {
            stem.push('_');
        }
        let mut visit = |operation: &Operation, operands: &[Self], parts: Vec<String>| {
            let mut short = |(operand, text): (&Self, String)| {
                if uses[&operand.address()] == 1 || text.len() < 60 {
                    return text;
                }
                let name = format!("{stem}{}", defined.len());
                let define = || {
                    definitions += &format!("let {name} = {text};\n");
                    name
                };
                defined.entry(operand.address()).or_insert_with(define).clone()
            };
            let parts = operands.iter().zip(parts).map(&mut short).collect_vec();
            Ok::<_, Infallible>(match operation {
                Operation::Constant(value) => constant(value),
                Operation::Variable(variable) => {
                    variable.entry(variables).cloned().unwrap_or_default()
                }
                Operation::Sum if parts.is_empty() => "0".into(),
                Operation::Product if parts.is_empty() => "1".into(),
                Operation::Sum => format!("({})", parts.join(" + ")),
                Operation::Product => format!("({})", parts.join("*")),
                Operation::Power(exponent) => format!("({}^({exponent}))", parts[0]),
            })
        };
        let whole =
            formulas.iter().flat_map(|formula| formula.fold(&mut texts, &mut visit)).collect();
        (definitions, whole)
    }
}
