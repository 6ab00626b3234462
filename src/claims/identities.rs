//! The identities that the claims of a report card consist of, for solving.

use super::contact::{self, Strip};
use super::{Case, symmetry};
use crate::Result;
use crate::domain::Coordinates;
use crate::error::{ensure, invalid};
use crate::expr::Expr;
use crate::prove::Statement;
use crate::scheme::Scheme;

/// The last two families of unknowns: the coordinates of the net that gives linear precision.
pub(crate) const NET: [&str; 2] = ["X", "Y"];

pub(crate) struct Identities {
    /// The side that they are meant on, if not on the whole polygon.
    pub side: Option<isize>,
    /// What must be zero.
    pub differences: Vec<Expr>,
    /// What must be positive all along the side.
    pub factor: Option<Expr>,
}

/// The identities of a claim about a scheme whose constants the coordinates leave open.
pub(crate) fn identities(
    claim: &str,
    scheme: &Scheme,
    coordinates: &Coordinates,
) -> Result<Vec<Identities>> {
    let case = Case::of_scheme(scheme.clone(), Some(coordinates.polygon.clone()))?;
    let everywhere = |differences| Ok(vec![Identities { side: None, differences, factor: None }]);
    let order = match claim {
        "partition-of-unity" => {
            return everywhere(vec![scheme.blends_in(coordinates)?.iter().sum::<Expr>() - 1]);
        }
        "linear-precision" => {
            let (blends, labels, unknowns) =
                (scheme.blends_in(coordinates)?, scheme.labels()?, &coordinates.unknowns);
            let sum = |c: usize| {
                blends
                    .iter()
                    .zip(&labels)
                    .map(|(blend, label)| {
                        blend
                            * unknowns.labelled(unknowns.names.len() - NET.len() + c, label.index())
                    })
                    .sum::<Expr>()
            };
            return everywhere(vec![sum(0) - Expr::u(), sum(1) - Expr::v()]);
        }
        "symmetry" => {
            ensure!(coordinates.polygon.is_regular(), "`symmetry` is about a regular polygon");
            return everywhere(symmetry::differences(scheme, coordinates)?);
        }
        "boundary" => 0,
        "g1" => 1,
        "g2" => 2,
        _ => {
            return Err(invalid!(
                "the claims that can be solved are partition-of-unity, nonnegativity, linear-precision, symmetry, boundary, g1 and g2; `{claim}` is none of them"
            ));
        }
    };
    ensure!(scheme.degree > order, "`{claim}` needs a degree of at least {}", order + 1);
    let blends = scheme.regular_blends(coordinates)?;
    let on = |side: isize| {
        if order == 0 {
            let curve = Strip::of(scheme, side, 0)?.jet(
                blends.len(),
                [0, 0],
                &scheme.curve_parameter(coordinates, side)?,
            );
            let differences =
                blends.iter().zip(curve).map(|(blend, curve)| blend - curve).collect();
            return Ok(Identities { side: Some(side), differences, factor: None });
        }
        let (statements, factor) = contact::statements(&case, scheme, &blends, side, order)?;
        Ok(Identities {
            side: Some(side),
            differences: statements.iter().map(Statement::difference).collect(),
            factor: Some(factor),
        })
    };
    coordinates.indices().map(on).collect()
}
