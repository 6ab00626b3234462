//! The equations on the control points of two schemes across a seam.

use super::{BasisName, Listener};
use crate::basis::Matrix;
use crate::claims::Case;
use crate::error::{ensure, excerpt, invalid};
use crate::join::{Shore, conditions};
use crate::prove::Parameter;
use crate::{Patch, Result, limits};

/// What lies on one side of a seam.
pub enum Neighbour {
    /// A scheme with its degree, such as `spatch(3)`, and its number of sides.
    Named(BasisName, Option<usize>),
    /// The scheme and the polygon of a patch.
    Like(Box<Patch>),
}

pub struct ConditionsRequest {
    /// Each with its side.
    pub neighbours: [(Neighbour, usize); 2],
    /// C0, C1, C2, …, or with `glue` G1, G2, …. The default is of order 1.
    pub continuity: Option<String>,
    pub glue: Option<String>,
    pub parameters: Vec<Parameter>,
}

impl Neighbour {
    fn shore(&self, side: usize, listener: &dyn Listener) -> Result<Shore> {
        let (name, degree, sides) = match self {
            Self::Like(patch) => {
                ensure!(
                    patch.boundary_count() == patch.polygon().sides() && !patch.is_trimmed(),
                    "conditions are for whole patches whose sides are those of their polygons"
                );
                return Ok(Shore {
                    scheme: patch.scheme().clone(),
                    polygon: patch.polygon().clone(),
                    side,
                });
            }
            Self::Named(BasisName::Scheme(name, degree), sides) => (name.clone(), *degree, *sides),
            Self::Named(BasisName::Typed(text), _) => {
                let (name, degree) = text
                    .trim()
                    .strip_suffix(')')
                    .and_then(|text| text.split_once('('))
                    .unwrap_or_default();
                match (name, degree.trim().parse()) {
                    ("tensor", Ok(degree)) => (String::from("tensor").into(), degree, Some(4)),
                    ("triangle", Ok(degree)) => (String::from("spatch").into(), degree, Some(3)),
                    _ => {
                        return Err(invalid!(
                            "expected a scheme with its degree, such as spatch(3), triangle(3) or tensor(3), not `{}`",
                            excerpt(text)
                        ));
                    }
                }
            }
        };
        let scheme = name.kind(listener)?.scheme_with_sides(sides, degree);
        let scheme = scheme.map_err(|error| {
            if sides.is_none() { invalid!("give ‹sides› for this scheme") } else { error }
        })?;
        // The conditions are the same on any affine image, and this polygon has the smallest field.
        let polygon = Case::of_scheme(scheme.clone(), None)?.polygon().clone();
        Ok(Shore { scheme, polygon, side })
    }
}

impl ConditionsRequest {
    pub fn run(&self, listener: &dyn Listener) -> Result<Matrix> {
        let name = self.continuity.as_deref().unwrap_or("C1").to_uppercase();
        let order = name.strip_prefix(['C', 'G']).and_then(|order| order.parse().ok());
        let order = order.ok_or_else(|| {
            invalid!("unknown continuity `{}`; known: C0, C1, C2, …, G1 and G2", excerpt(&name))
        })?;
        limits::check("the order of continuity", order, limits::DEGREE)?;
        let is_geometric = name.starts_with('G');
        ensure!(
            self.glue.is_some() || !is_geometric,
            "{name} is linear only for a given gluing map; give ‹glue›, such as \"1 - t + h/2, -2*h\""
        );
        ensure!(
            self.glue.is_none() || is_geometric || self.continuity.is_none(),
            "‹glue› goes with G1 or G2"
        );
        let [first, second] =
            self.neighbours.each_ref().map(|(own, side)| own.shore(*side, listener));
        let shores = [first?, second?];
        listener.working("deriving the conditions", || {
            conditions(&shores, order, self.glue.as_deref(), &self.parameters)
        })
    }
}
