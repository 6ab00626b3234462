//! A patch's exact normal, and its limit where the tangents span no plane.

use itertools::Itertools;

use super::Patch;
use crate::error::ensure;
use crate::number::Number;
use crate::number::linear::{difference, written};
use crate::poly::{Polynomial, Root};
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

impl Patch {
    /// Returns a vector in the direction of S_u × S_v at a point of the domain. Where that is zero,
    /// as on a collapsed side, it is the limit of that direction from inside; this fails if there is none.
    pub fn normal(&self, point: &[Number; 2]) -> Result<Vec<Number>> {
        ensure!(self.dimension() == 3, "a normal needs points x, y, z");
        self.evaluate(point)?;
        let whole = self.about(point)?;
        let normal = normal_direction(&whole, &whole.derivative(0), &whole.derivative(1));
        let normal = normal[0].stacked(&normal[1]).stacked(&normal[2]);
        let leading = normal.lowest_form().times(&whole.slice(3..4).lowest_form());
        let none = || {
            Error::Undefined(format!(
                "the surface has no normal at {}: its tangents span no plane, and the normals nearby have no limit",
                written(point)
            ))
        };
        // The limit exists if the lowest terms are one vector times a form that keeps its sign.
        let form = leading.coordinates().into_iter().find(|c| !c.is_zero()).ok_or_else(none)?;
        let direction = leading.divided(&form).filter(|vector| vector.degree() == 0);
        let (domain, field) = (self.domain().sharing_field(whole.field())?, whole.field());
        let point = point.each_ref().map(|x| x.lifted(field));
        let mut signs = Vec::new();
        for side in domain.indices() {
            let [from, to] = [side - 1, side].map(|i| difference(domain.vertex(i), &point));
            let turn = from[0].times(&to[1]).minus(&from[1].times(&to[0]));
            if turn.is_zero() {
                continue;
            }
            let along = form.composed(&[0, 1].map(|c| Polynomial::segment(&from[c], &to[c])));
            let samples = Root::samples_between(&along.roots());
            signs.extend(samples.iter().map(|t| along.sign_at(t)));
        }
        let (direction, sign) =
            direction.zip(signs.into_iter().all_equal_value().ok()).ok_or_else(none)?;
        Ok(direction.constant_term().iter().map(|x| x.scaled(sign as i32, 1)).collect())
    }
}
