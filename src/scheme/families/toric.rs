//! Toric patches: Krasauskas, "Toric surface patches", 2002.
//!
//! The constants of the blending functions are a convention. These are those of Salvi's `.trp`
//! files: binomials along the sides, and 1 inside.

use itertools::Itertools;

use crate::domain::{Coordinates, Cyclic, Polygon};
use crate::error::{ensure, invalid};
use crate::expr::{Combination, Expr};
use crate::number::{Integer, Number};
use crate::poly::Polynomial;
use crate::scheme::definition::{Definition, Domain, Facts, Net};
use crate::scheme::{Label, Scheme, file};
use crate::{Result, limits};

pub(in crate::scheme) static TORIC: Definition = Definition {
    name: "toric",
    title: ["toric patch", "degree"],
    formula: "S = sum over the lattice points m of P[m]*F(m)/(sum of all F).\n\
        F(m) = c(m)*(product over i of l(i, (u, v))^l(i, m)), where l(i, p) is the lattice distance of p from side i.\n\
        c is a binomial coefficient along each side, and 1 inside. See Krasauskas, \"Toric surface patches\".",
    options: &["lattice"],
    domain: |scheme| {
        Lattice::of(scheme).map_or(Domain::Convex, |lattice| Domain::Own(lattice.polygon))
    },
    net: |_| Net::Lattice,
    labels: |scheme| {
        let lattice = Lattice::of(scheme)?;
        Ok(lattice.points().map(|point| lattice.label(point)).collect())
    },
    edges,
    surface,
    facts: |scheme, _| {
        let lattice = Lattice::of(scheme)?;
        let degree = |vertex: &Spot| {
            lattice.sides().map(|side| lattice.distance(side, *vertex)).sum::<i64>()
        };
        Facts::of_degree(lattice.vertices.iter().map(degree).max().unwrap_or(0) as usize)
    },
    ..Definition::DEFAULT
};

type Spot = [i64; 2];

/// The lattice polygons of three to eight sides for a scheme that names none.
const STANDARD: [&[Spot]; 6] = [
    &[[0, 0], [1, 0], [0, 1]],
    &[[0, 0], [1, 0], [1, 1], [0, 1]],
    &[[0, 0], [2, 0], [2, 1], [1, 2], [0, 2]],
    &[[0, 0], [1, 0], [2, 1], [2, 2], [1, 2], [0, 1]],
    &[[1, 0], [2, 0], [3, 1], [3, 2], [2, 3], [0, 3], [0, 1]],
    &[[1, 0], [2, 0], [3, 1], [3, 2], [2, 3], [1, 3], [0, 2], [0, 1]],
];

pub(in crate::scheme) fn integer_vertices(polygon: &Polygon) -> Option<Vec<Spot>> {
    polygon.vertices().iter().map(|[u, v]| Some([u.to_i64()?, v.to_i64()?])).collect()
}

fn cross([a, b]: Spot, [x, y]: Spot) -> i64 {
    a * y - b * x
}

/// A scheme's lattice polygon, times its degree.
pub(crate) struct Lattice {
    vertices: Cyclic<Spot>,
    /// The shortest integer vector along each side.
    steps: Cyclic<Spot>,
    /// The least and the greatest value of each coordinate.
    bounds: [[i64; 2]; 2],
    polygon: Polygon,
}

impl Lattice {
    pub(crate) fn of(scheme: &Scheme) -> Result<Self> {
        let standard = STANDARD.get(scheme.sides.wrapping_sub(3)).copied();
        let given = scheme.lattice.as_deref().or(standard);
        let given = given.ok_or_else(|| {
            invalid!("a toric patch of more than 8 sides needs a ‹polygon› with integer vertices")
        })?;
        let sides = scheme.sides;
        ensure!(given.len() == sides, "the lattice has {} vertices, not {sides}", given.len());
        ensure!(scheme.degree >= 1, "a toric patch has degree 1 or more");
        let reach = given.iter().flatten().map(|x| x.unsigned_abs() as usize).max().unwrap_or(0);
        let reach = reach.saturating_mul(scheme.degree);
        limits::check("a lattice coordinate", reach, limits::LATTICE)?;
        let vertices: Cyclic<Spot> =
            given.iter().map(|vertex| vertex.map(|x| x * scheme.degree as i64)).collect();
        let polygon = Polygon::new(&vertices.iter().map(|v| v.map(Number::from)).collect_vec())?;
        let step = |i: isize| {
            let edge = [0, 1].map(|c| vertices[i][c] - vertices[i - 1][c]);
            edge.map(|x| x / Integer::from(edge[0]).gcd(&edge[1].into()).to_i64().unwrap_or(1))
        };
        let bounds = [0, 1].map(|c| {
            let range = vertices.iter().map(|vertex| vertex[c]).minmax();
            range.into_option().unwrap_or_default().into()
        });
        Ok(Self { steps: vertices.indices().map(step).collect(), vertices, bounds, polygon })
    }

    fn sides(&self) -> std::ops::Range<isize> {
        self.vertices.indices()
    }

    /// The lattice distance ℓ_i.
    fn distance(&self, side: isize, point: Spot) -> i64 {
        cross(self.steps[side], [0, 1].map(|c| point[c] - self.vertices[side][c]))
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Spot> {
        let [us, vs] = self.bounds.map(|[low, high]| low..=high);
        us.cartesian_product(vs)
            .map(Spot::from)
            .filter(|&point| self.sides().all(|side| self.distance(side, point) >= 0))
    }

    /// A point's coordinates, shifted if any of the polygon's are negative.
    fn label(&self, point: Spot) -> Label {
        Label::of(&[0, 1].map(|c| (point[c] - self.bounds[c][0].min(0)) as usize))
    }

    /// The positions of the points at a distance from a side, in the side's direction.
    pub(in crate::scheme) fn row(&self, side: isize, distance: i64) -> Vec<usize> {
        let ([a, b], all) = (self.steps[side], self.points().enumerate());
        let row = all.filter(|&(_, point)| self.distance(side, point) == distance);
        row.sorted_by_key(|(_, [u, v])| a * u + b * v).map(|(position, _)| position).collect()
    }

    fn constants(&self) -> Vec<Integer> {
        let mut constants = vec![Integer::ONE; self.points().count()];
        for row in self.sides().map(|side| self.row(side, 0)) {
            for (j, &position) in row.iter().enumerate() {
                constants[position] = Integer::binomial(row.len() - 1, j);
            }
        }
        constants
    }

    fn lines(&self, coordinates: &Coordinates) -> Cyclic<Expr> {
        let line = |i: isize| &coordinates.lines[i] * self.distance(i, self.vertices[i + 1]);
        self.sides().map(line).collect()
    }

    /// The parameter τ of a side's Bézier curve, which in general does not run at even speed.
    pub(in crate::scheme) fn side_parameter(&self, coordinates: &Coordinates, side: isize) -> Expr {
        let lines = self.lines(coordinates);
        let [ahead, behind] = [1, -1].map(|sign| {
            let power = |k: isize| {
                lines[k].power((sign * cross(self.steps[k], self.steps[side])).max(0) as usize)
            };
            self.sides().map(power).product::<Expr>()
        });
        &ahead / (&ahead + behind)
    }

    /// A patch to first order across a side, in τ and a monomial that is 0 on the side.
    ///
    /// At a corner whose two steps do not generate the lattice, the patch has no derivatives in such
    /// parameters. A factor that vanishes there makes that end a base point.
    pub(crate) fn collar(&self, points: &[Vec<Number>], side: isize) -> Polynomial {
        let ([t, h], constants) = ([0, 1].map(|c| Polynomial::variable(2, c)), self.constants());
        let rest = Polynomial::scalar(&Number::one()).minus(&t);
        let singular =
            [side - 1, side].map(|i| i64::from(cross(self.steps[i], self.steps[i + 1]) > 1));
        let (spots, [a, b]) = (self.points().collect_vec(), self.steps[side]);
        let rows = [0, 1, 2].map(|distance| self.row(side, distance));
        // How far a point lies along the side, and the same for the two ends of the first two rows.
        let along = |position: &usize| a * spots[*position][0] + b * spots[*position][1];
        let ends = |k: usize| {
            rows[k].first().zip(rows[k].last()).map(|ends| <[_; 2]>::from(ends).map(along))
        };
        let mut whole = Polynomial::zero(2, points[0].len());
        for (row, distance) in rows.iter().zip(0_i64..) {
            let Some((outer, next)) = ends(0).zip(ends(distance.min(1) as usize)) else { break };
            for position in row {
                // The powers count the steps from the lines through the ends of those rows.
                let [from, to] = [0, 1].map(|end| {
                    let line = outer[end] + distance * (next[end] - outer[end]);
                    ((along(position) - line) * [1, -1][end] / (a * a + b * b) + singular[end])
                        as usize
                });
                let point = Polynomial::constant(&points[*position])
                    .scaled(&constants[*position].clone().into());
                whole = whole.plus(
                    &point
                        .times_power(&t, from)
                        .times_power(&rest, to)
                        .times_power(&h, distance as usize),
                );
            }
        }
        whole
    }
}

fn edges(scheme: &Scheme) -> Vec<[usize; 2]> {
    let Ok(lattice) = Lattice::of(scheme) else { return Vec::new() };
    let rims = lattice.sides().flat_map(|side| lattice.row(side, 0).into_iter().array_windows());
    rims.chain(file::unit_steps(&scheme.labels().unwrap_or_default())).collect()
}

fn surface(scheme: &Scheme, coordinates: &Coordinates) -> Result<Combination> {
    let lattice = Lattice::of(scheme)?;
    let lines = lattice.lines(coordinates);
    let blend = |(point, constant): (Spot, Integer)| {
        let power = |side: isize| lines[side].power(lattice.distance(side, point) as usize);
        lattice.sides().map(power).product::<Expr>() * constant
    };
    Ok(Combination::normalised(lattice.points().zip(lattice.constants()).map(blend).collect()))
}
