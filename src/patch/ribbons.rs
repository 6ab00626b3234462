//! Ribbons around a hole, each of its own degree.

use itertools::Itertools;

use super::Patch;
use crate::domain::Cyclic;
use crate::error::{ensure, invalid};
use crate::number::linear::{combine, difference, written};
use crate::number::{Field, Number};
use crate::poly::Bezier;
use crate::scheme::rows::Rows;
use crate::{Result, limits};

/// One ribbon for each side of a hole: a boundary curve, and the next row of control points.
///
/// Side i runs from corner i - 1 to corner i, with the hole on its left. A ribbon of degree d has
/// the cross-derivative d · (second row - first row).
#[derive(Clone, Debug, PartialEq)]
pub struct Ribbons {
    sides: Cyclic<Ribbon>,
    /// Whether there are only curves, each of which stands in for its second row.
    is_bare: bool,
}

/// Two rows of homogeneous points.
pub(crate) type Ribbon = [Vec<Vec<Number>>; 2];

/// The same boundary and cross-derivative at a higher degree. At a lower one, the reduction of
/// section 5.2 of Várady, Salvi and Karikó, which keeps the corners' tangents and twists.
pub(crate) fn ribbon_at_degree(ribbon: &Ribbon, degree: usize) -> Result<Ribbon> {
    let old = ribbon[0].len() - 1;
    let change = |row: &Vec<Vec<Number>>| match Bezier::curve(row)? {
        curve if degree < old => curve.reduce_approximately(&[old - degree]),
        curve => curve.elevate(&[degree - old]),
    };
    let (outer, inner) = (change(&ribbon[0])?.points(), change(&ribbon[1])?.points());
    let reach = Number::ratio(old, degree);
    let rescaled = |(p, q): (&Vec<_>, &Vec<_>)| {
        combine([(Number::one().minus(&reach), &p[..]), (reach.clone(), &q[..])])
    };
    let inner = outer.iter().zip(&inner).map(rescaled).collect();
    Ok([outer, inner])
}

impl Ribbons {
    /// Returns the ribbons with these two rows of points on each side, and unit weights.
    pub fn new(sides: &[[Vec<Vec<Number>>; 2]]) -> Result<Self> {
        let row = |row: &Vec<Vec<Number>>| {
            row.iter().map(|point| [&point[..], &[Number::one()]].concat()).collect()
        };
        Self::rational(sides.iter().map(|rows| rows.each_ref().map(row)).collect())
    }

    /// Returns the ribbons with these two rows of homogeneous points on each side.
    pub fn rational(mut sides: Vec<[Vec<Vec<Number>>; 2]>) -> Result<Self> {
        ensure!(sides.len() >= 3, "a hole has at least 3 sides, not {}", sides.len());
        limits::check("the number of sides", sides.len(), limits::SIDES)?;
        for (side, [outer, inner]) in sides.iter().enumerate() {
            let (count, other) = (outer.len(), inner.len());
            ensure!(count == other, "the rows of ribbon {side} have {count} and {other} points");
            ensure!(count >= 2, "ribbon {side} needs at least 2 points in a row");
            limits::check("the degree of a ribbon", count - 1, limits::DEGREE)?;
        }
        let dimension = sides.iter().flatten().flatten().map(Vec::len).all_equal_value();
        ensure!(
            dimension.is_ok_and(|dimension| dimension > 1),
            "the ribbons' points differ in dimension, or have no coordinates"
        );
        let field = Number::common_field(sides.iter().flatten().flatten().flatten())?;
        sides.iter_mut().flatten().flatten().flatten().for_each(|x| *x = x.lifted(field));
        Ok(Self { sides: sides.into_iter().collect(), is_bare: false })
    }

    /// Returns a loop of curves with these homogeneous points, and no cross-derivatives. Only a
    /// [fair fill](crate::Hole::fair) for C0 takes it.
    pub fn of_curves(curves: Vec<Vec<Vec<Number>>>) -> Result<Self> {
        Ok(Self {
            is_bare: true,
            ..Self::rational(curves.into_iter().map(|own| [own.clone(), own]).collect())?
        })
    }

    /// Returns whether these are [bare curves](Self::of_curves).
    pub fn is_bare(&self) -> bool {
        self.is_bare
    }

    pub(crate) fn check_not_bare(&self) -> Result<()> {
        ensure!(
            !self.is_bare,
            "these curves have no inner rows, so they give no tangent planes; `fill ‹continuity C0›` fills them, without ‹as›"
        );
        Ok(())
    }

    /// Returns the first two rows along each side of a patch that has such rows.
    pub fn of(patch: &Patch) -> Result<Self> {
        let scheme = patch.scheme();
        let net = Rows::of(scheme)
            .filter(|_| scheme.degree >= 2)
            .ok_or_else(|| invalid!("a {scheme} has no ribbons"))?;
        let ribbon = |side| [0, 1].map(|k| patch.row_points(net, side, k));
        Self::rational(patch.polygon().indices().map(ribbon).collect())
    }

    /// Returns each side's two rows of homogeneous points.
    pub fn sides(&self) -> &[[Vec<Vec<Number>>; 2]] {
        self.sides.as_slice()
    }

    /// Returns the field of the points.
    pub fn field(&self) -> Field {
        let numbers = self.sides().iter().flatten().flatten().flatten();
        numbers.fold(Field::rationals(), |field, x| field.larger(x.field()))
    }

    /// Returns each side's degree.
    pub fn degrees(&self) -> Vec<usize> {
        self.sides().iter().map(|[outer, _]| outer.len() - 1).collect()
    }

    pub(crate) fn highest_degree(&self) -> usize {
        self.degrees().into_iter().max().unwrap_or(0)
    }

    pub(crate) fn at_degree(&self, degree: usize) -> Result<Self> {
        ensure!(degree >= 2, "a net of ribbons has degree 2 or more, not {degree}");
        limits::check("the degree", degree, limits::DEGREE)?;
        let sides = self.sides().iter().map(|ribbon| ribbon_at_degree(ribbon, degree));
        Ok(Self { sides: sides.try_collect()?, ..*self })
    }

    /// The point C^side_{j,k}.
    pub(crate) fn point(&self, side: isize, j: usize, k: usize) -> &Vec<Number> {
        &self.sides[side][k][j]
    }

    /// Fails where neighbouring ribbons of one degree differ in a point that they share, the twist
    /// point included if `twists`.
    pub(crate) fn check_corners(&self, twists: bool) -> Result<()> {
        let d = self.highest_degree();
        let shared: [(usize, usize, &str); 4] = [
            (0, 0, "position"),
            (1, 0, "tangent along the later one"),
            (0, 1, "tangent along the earlier one"),
            (1, 1, "twist"),
        ];
        let checked = shared.into_iter().filter(|(j, k, _)| twists || j + k < 2);
        for (side, (j, k, what)) in self.sides.indices().cartesian_product(checked) {
            let mut gap = difference(self.point(side, j, k), self.point(side - 1, d - k, j));
            if gap.iter().any(|x| !x.is_zero()) {
                gap.pop_if(|weight| weight.is_zero());
                let corner = (side - 1).rem_euclid(self.sides.len() as isize);
                let size =
                    Number::extremes(&gap.iter().map(Number::abs).collect_vec()).1.approximately(3);
                return Err(invalid!(
                    "ribbons {corner} and {side} disagree at corner {corner} in the {what}: at degree {d} the control points are {} apart, up to {size} in a coordinate",
                    written(&gap)
                ));
            }
        }
        Ok(())
    }

    /// The stored points of the two rows, for ribbons of one degree that agree at the corners.
    pub(crate) fn net(&self, rows: Rows) -> Vec<Vec<Number>> {
        let points = rows.indices().map(|(side, j, k)| self.point(side as isize, j, k).clone());
        points.chain(rows.has_centre.then(|| self.point(0, 1, 1).clone())).collect()
    }
}
