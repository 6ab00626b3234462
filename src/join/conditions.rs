//! The linear equations on two nets that make their patches meet along a seam.

use itertools::Itertools;

use crate::Result;
use crate::basis::{Flat, Matrix, Validity, Value};
use crate::domain::{Chart, Coordinates, Parameter, Polygon};
use crate::error::{ensure, invalid};
use crate::expr::language::items;
use crate::expr::{Expr, Functions, Variable};
use crate::number::{Field, Number};
use crate::scheme::Scheme;

/// One of the two patches at a seam.
pub(crate) struct Shore {
    pub scheme: Scheme,
    pub polygon: Polygon,
    pub side: usize,
}

/// How a seam's two sides are laid against each other for C^k.
const MIRROR: &str = "1 - t, -h";

/// The second patch's parameters along and across its side, with u and v for the first one's.
fn gluing(text: &str, parameters: &[Parameter]) -> Result<[Expr; 2]> {
    ensure!(
        parameters.iter().all(|own| own.name != "t" && own.name != "h"),
        "`t` and `h` run along and across the seam, so a parameter needs another name"
    );
    let names = [parameters, &["t".parse()?, "h".parse()?]].concat();
    let read = |text: &str| {
        Ok(Parameter::formula(text, &names)?.with_variables(|variable| match variable {
            Variable::Parameter(k) => {
                Some(Expr::variable(Variable::Point(k.checked_sub(parameters.len())?)))
            }
            _ => None,
        }))
    };
    let formulas = items(text, ",").into_iter().map(read).collect::<Result<Vec<_>>>()?;
    let [along, across] = formulas
        .try_into()
        .map_err(|_| invalid!("‹glue› takes two formulas in t and h, such as \"{MIRROR}\""))?;
    let [on_seam, slope, speed] =
        [across.clone(), across.diff_v(), along.diff_u()].map(|own| on_seam(&[own]).remove(0));
    let is_zero = |formula: &Expr| -> Result<bool> {
        let field = Expr::common_field(Field::rationals(), [formula])?;
        Ok(Functions::of_variables(field, &Expr::variables([formula]))?
            .evaluate(formula)?
            .is_zero())
    };
    ensure!(is_zero(&on_seam)?, "the second formula of ‹glue› must be 0 where h is");
    ensure!(
        !is_zero(&(slope * speed))?,
        "‹glue› must move along the seam with t, and across it with h"
    );
    Ok([along, across])
}

fn on_seam(formulas: &[Expr]) -> Vec<Expr> {
    Expr::substituted(formulas, &[Expr::u(), 0.into()])
}

impl Shore {
    /// For each order, the blending functions' derivatives by v on the seam, under a map to the
    /// parameters along and across the side.
    fn jets(&self, map: &[Expr; 2], order: usize) -> Result<Vec<Vec<Expr>>> {
        let Self { scheme, polygon, side } = self;
        ensure!(
            *side < polygon.sides(),
            "the {scheme} has the sides 0 to {}, not {side}",
            polygon.sides() - 1
        );
        let chart = Chart::beside(polygon, *side as isize)?.map().coordinates();
        let [x, y, weight] = [0, 1, 2].map(|c| Expr::of_polynomial(&chart[c]));
        let point = Expr::substituted(&[x / &weight, y / &weight], map);
        let blends = Expr::substituted(&scheme.regular_blends(&Coordinates::new(polygon))?, &point);
        let all =
            std::iter::successors(Some(blends), |last| Some(Expr::derivatives(last, Variable::V)));
        Ok(all.take(order + 1).map(|own| on_seam(&own)).collect())
    }
}

/// The matrix whose product with the first net's points, and then the second's, is zero exactly if
/// the two patches agree up to an order under a gluing map. Each row gives one point by others,
/// and is labelled with it. As many as can be are points of the second net.
pub(crate) fn conditions(
    [first, second]: &[Shore; 2],
    order: usize,
    glue: Option<&str>,
    parameters: &[Parameter],
) -> Result<Matrix> {
    let map = gluing(glue.unwrap_or(MIRROR), parameters)?;
    let named = |letter: &str, shore: &Shore| {
        Ok(shore.scheme.labels()?.iter().map(|label| label.after(letter)).collect_vec())
    };
    let [mine, theirs]: [Result<_>; 2] = [named("P", first), named("Q", second)];
    let (mine, theirs) = (mine?, theirs?);
    let (count, total) = (theirs.len(), mine.len() + theirs.len());
    let jets =
        second.jets(&map, order)?.into_iter().zip(first.jets(&[Expr::u(), Expr::v()], order)?);
    let rows = jets
        .map(|(second, first)| {
            second.into_iter().chain(first.iter().map(|own| -own)).enumerate().collect()
        })
        .collect_vec();
    let flat = Flat::of(&rows, total, parameters)?
        .ok_or_else(|| invalid!("a blending function has a pole all along the seam"))?;
    // The unknowns have the second net first, and the columns the first one.
    let column = |unknown: usize| (unknown + total - count) % total;
    let is_free = |k: usize| flat.directions.iter().any(|(free, _)| *free == k);
    let pivots = (0..total).filter(|&k| !is_free(k)).collect_vec();
    let mut entries = vec![vec![Value::from(Number::zero()); total]; pivots.len()];
    for (row, &pivot) in entries.iter_mut().zip(&pivots) {
        row[column(pivot)] = Number::one().into();
    }
    for (free, direction) in &flat.directions {
        for (row, rate) in
            direction.iter().filter_map(|(k, rate)| Some((pivots.binary_search(k).ok()?, rate)))
        {
            entries[row][column(*free)] = rate.times(&-Number::one());
        }
    }
    let columns = [mine, theirs].concat();
    let continuity = glue.map_or(format!("C{order}"), |glue| {
        format!("contact of order {order} under ({})", glue.split_whitespace().format(" "))
    });
    let names = parameters.iter().map(|own| &own.name).join(", ");
    let scope = if names.is_empty() { names } else { format!(", for general values of {names}") };
    Ok(Matrix {
        title: format!(
            "the conditions for {continuity} between side {} of the {} (P) and side {} of the {} (Q){scope}",
            first.side, first.scheme, second.side, second.scheme
        ),
        rows: pivots.iter().map(|&k| columns[column(k)].clone()).collect(),
        validity: Validity::of(parameters, Expr::divisors(&map), entries.iter().flatten())?,
        columns,
        entries,
        nullity: 0,
        bound: None,
    })
}

impl Matrix {
    /// A matrix of [`conditions`] as one equation for each row, and then what holds of all.
    pub(crate) fn equations(&self) -> Vec<String> {
        let field = self.field();
        let equation = |(label, row): (&String, &Vec<Value>)| {
            let mut sum = String::from("0");
            for (name, entry) in self
                .columns
                .iter()
                .zip(row)
                .filter(|(name, entry)| *name != label && !entry.is_zero())
            {
                entry.times(&-Number::one()).lifted(field).add_to(&mut sum, name);
            }
            format!("{label} = {sum}")
        };
        let mut lines = self.rows.iter().zip(&self.entries).map(equation).collect_vec();
        let clauses = self.validity.clauses(field);
        lines.extend((!clauses.is_empty()).then(|| format!("where {clauses}")));
        if lines.iter().any(|line| line.contains('θ')) {
            lines.push(field.theta_clause());
        }
        lines
    }
}
