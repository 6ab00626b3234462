//! A patch's exact normal, and its limit where the tangents span no plane.

use itertools::Itertools;

use super::Patch;
use super::evaluate::undecided_limit;
use crate::error::ensure;
use crate::number::Number;
use crate::number::linear::written;
use crate::poly::Polynomial;
use crate::poly::limit::{Nearby, keeps_sign, leading_signs, vanishes};
use crate::{Error, Result};

/// S_u × S_v times the cube of the weight, from (wx, wy, wz, w) and its two derivatives.
pub(crate) fn normal_direction(
    point: &Polynomial,
    du: &Polynomial,
    dv: &Polynomial,
) -> Vec<Polynomial> {
    let [p, a, b] = [point, du, dv].map(Polynomial::coordinates);
    let minor = |i: usize, j: usize| a[i].times(&b[j]).minus(&a[j].times(&b[i]));
    let with_weight = [0, 1, 2].map(|c| minor(c, 3));
    let coordinate = |(i, j): (usize, usize)| {
        p[3].times(&minor(i, j))
            .plus(&p[i].times(&with_weight[j]))
            .minus(&p[j].times(&with_weight[i]))
    };
    [(1, 2), (2, 0), (0, 1)].map(coordinate).into()
}

fn stacked(coordinates: &[Polynomial]) -> Polynomial {
    coordinates[0].stacked(&coordinates[1]).stacked(&coordinates[2])
}

impl Patch {
    /// Returns a vector in the direction of S_u × S_v at a point of the domain. Where that is zero,
    /// as on a collapsed side, it is the limit of that direction from inside; this fails if there is none.
    pub fn normal(&self, point: &[Number; 2]) -> Result<Vec<Number>> {
        ensure!(self.dimension() == 3, "a normal needs points x, y, z");
        self.evaluate(point)?;
        let whole = self.about(point)?;
        let normal = normal_direction(&whole, &whole.derivative(0), &whole.derivative(1));
        let weight = whole.slice(3..4);
        let none = || {
            Error::Undefined(format!(
                "the surface has no normal at {}: its tangents span no plane, and the normals nearby have no limit",
                written(point)
            ))
        };
        // The limit can only be the one vector of which the lowest terms are a multiple.
        let leading = stacked(&normal).lowest_form();
        let (c, form) =
            leading.coordinates().into_iter().find_position(|c| !c.is_zero()).ok_or_else(none)?;
        let direction = leading.divided(&form).filter(|vector| vector.degree() == 0);
        let direction = direction.ok_or_else(none)?.constant_term();
        // Coordinate c of that is 1. The others must follow it, and it must keep its sign.
        let aside = normal.iter().zip(&direction).map(|(part, x)| part.minus(&normal[c].scaled(x)));
        let sectors = self.approaches(point, whole.field())?;
        let follows = vanishes(&stacked(&aside.collect_vec()), &normal[c], 0, &sectors);
        // Where the weight is not zero, its sign needs no product.
        let lowest = weight.lowest_form();
        let signed = normal[c].times(if lowest.degree() == 0 { &lowest } else { &weight });
        let answer = match follows {
            Nearby::Fails => Nearby::Fails,
            other => other.max(keeps_sign(&signed, &sectors)),
        };
        match (answer, leading_signs(&signed, &sectors).first()) {
            (Nearby::Holds, Some(&sign)) => {
                Ok(direction.iter().map(|x| x.scaled(sign as i32, 1)).collect())
            }
            (Nearby::Undecided, _) => Err(undecided_limit(point)),
            _ => Err(none()),
        }
    }
}
