//! A scheme's options that are formulas in parameters.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Family, Scheme};
use crate::Result;
use crate::domain::{Coordinates, Parameter};
use crate::error::{ensure, invalid};
use crate::expr::language::items;
use crate::expr::{Expr, Functions, Relation};
use crate::number::{Field, Rational};

/// The text of each, by its name: `shape`, `extension`, `multipliers`, or a scheme file's `param`.
/// Commas part a list, and semicolons its rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OpenOptions(pub BTreeMap<String, String>);

/// A formula, and how it must compare with 0.
pub(crate) type Requirement = (Expr, Relation);

fn rows(text: &str) -> Vec<Vec<&str>> {
    items(text, ";").into_iter().map(|row| items(row, ",")).collect()
}

/// The value of a formula, if no parameter changes it.
fn constant(formula: &Expr) -> Result<Option<crate::Number>> {
    let field = Expr::common_field(Field::rationals(), [formula])?;
    let (above, below) =
        Functions::of_variables(field, &Expr::variables([formula]))?.fraction(formula)?;
    Ok((above.degree() + below.degree() == 0).then(|| above.constant_term().remove(0)))
}

impl OpenOptions {
    /// The scheme with a 1 for each of these formulas, which has the same net. Its own formula
    /// takes the options from the coordinates of [`Self::read`].
    pub(crate) fn stand_in(&self, scheme: &Scheme) -> Result<Scheme> {
        let (mut scheme, one) = (scheme.clone(), Rational::new(1, 1)?);
        for (name, text) in &self.0 {
            let ones = rows(text).iter().map(|row| vec![one.clone(); row.len()]).collect_vec();
            let is_single = ones.concat().len() == 1;
            match name.as_str() {
                _ if let Some(program) = scheme.program() => {
                    ensure!(
                        program.has_parameter(name),
                        "this scheme has no `param` named `{name}`"
                    );
                    ensure!(is_single, "`{name}` takes one formula");
                }
                "shape" if is_single => scheme.shape = Some(one.clone()),
                "extension" if ones.len() == 1 => scheme.extension = Some(ones.concat()),
                "multipliers" => scheme.multipliers = Some(ones),
                _ => {
                    return Err(invalid!(
                        "`{}` has no option `{name}` that can be `{text}`",
                        scheme.family
                    ));
                }
            }
        }
        scheme.labels().map(|_| scheme)
    }

    /// A scheme in words, with these options in place of its own.
    pub(crate) fn describe(&self, scheme: &Scheme) -> String {
        let mut scheme = scheme.clone();
        scheme.shape.take_if(|_| self.0.contains_key("shape"));
        scheme.extension.take_if(|_| self.0.contains_key("extension"));
        scheme.multipliers.take_if(|_| self.0.contains_key("multipliers"));
        let options = self
            .0
            .iter()
            .map(|(name, text)| format!(", {name} {}", text.split_whitespace().format(" ")));
        format!("{scheme}{}", options.format(""))
    }

    /// The coordinates with these options, and what the scheme requires of them.
    pub(crate) fn read(
        &self,
        scheme: &Scheme,
        coordinates: &Coordinates,
    ) -> Result<(Coordinates, Vec<Requirement>)> {
        let (mut coordinates, mut order) = (coordinates.clone(), Vec::new());
        for (name, text) in &self.0 {
            let formula = |text: &&str| Parameter::formula(text, &coordinates.parameters);
            let rows: Vec<Vec<_>> =
                rows(text).iter().map(|row| row.iter().map(formula).collect()).try_collect()?;
            if scheme.family == Family::Sabin {
                order.push((4 - &rows[0][0], Relation::Above));
            }
            for row in
                rows.iter().filter(|_| scheme.family == Family::TPatch && name == "multipliers")
            {
                for (k, mirrored) in row.iter().zip(row.iter().rev()) {
                    let is_symmetric =
                        constant(&(k - mirrored))?.is_some_and(|step| step.is_zero());
                    ensure!(
                        is_symmetric,
                        "the multipliers k_ij of each ring must read the same backwards"
                    );
                    order.push((k.clone(), Relation::Above));
                }
            }
            coordinates.options.insert(name.clone(), rows.concat());
        }
        Ok((coordinates, order))
    }

    /// [`Self::read`], with what a scheme file requires. What no parameter changes is checked at once.
    pub(crate) fn read_with_requirements(
        &self,
        scheme: &Scheme,
        coordinates: &Coordinates,
    ) -> Result<(Coordinates, Vec<Requirement>)> {
        let (coordinates, mut all) = self.read(scheme, coordinates)?;
        if let Some(program) = scheme.program() {
            all.extend(
                program
                    .open_requirements(scheme, &coordinates)?
                    .into_iter()
                    .map(|(left, relation, right)| (left - right, relation)),
            );
        }
        for (formula, relation) in &all {
            ensure!(
                constant(formula)?.is_none_or(|value| relation.admits(value.sign())),
                "an option is outside the range that the {scheme} requires"
            );
        }
        Ok((coordinates, all))
    }
}
