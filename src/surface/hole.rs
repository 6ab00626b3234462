//! A hole among tensor product patches: which of their sides close it, and the ribbons of
//! Definition 7 of Karčiauskas, "Rational m-sided Sabin and Hosaka–Kimura like surface patches".

use itertools::Itertools;

use super::Surface;
use crate::claims::inward;
use crate::domain::{Chart, Cyclic, Polygon};
use crate::error::{ensure, invalid};
use crate::expr::Expr;
use crate::join::Continuity;
use crate::number::linear::{combine, difference, project};
use crate::number::{Field, Integer, Number};
use crate::patch::{Patch, Ribbons};
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::prove::Verdict;
use crate::scheme::Net;
use crate::scheme::rows::Rows;
use crate::{Result, limits, parallel};

/// Corners count as one within this share of the neighbours' size, unless exact ones close a loop.
const ROUNDING: f64 = 1e-4;
/// Sides that the search for loops may try.
const STEPS: usize = 1_000_000;

/// A neighbour's side, in the direction of the hole.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Rim {
    patch: usize,
    side: usize,
    is_reversed: bool,
}

/// A loop of sides, one of each neighbour.
///
/// ```
/// use polypatch::format::{Document, Format};
/// use polypatch::{Polygon, Surface, examples};
/// let fillets = Document::parse(examples::file("fillets")?.1.as_bytes(), Format::Json)?;
/// let hole = Surface::new(fillets.patches()?)?.holes()?.remove(0);
/// let fill = hole.blend(Polygon::affine(3)?)?;
/// assert!(hole.check(&fill)?.iter().all(|verdict| verdict.is_proved()));
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hole {
    /// With the corners that missed moved together.
    neighbours: Vec<Patch>,
    rims: Vec<Rim>,
    gap: f64,
}

pub(super) fn doubles(point: &[Number]) -> Vec<f64> {
    point.iter().map(|x| x.to_f64().unwrap_or(f64::NAN)).collect()
}

fn distance(a: &[Number], b: &[Number]) -> f64 {
    project(a).zip(project(b)).map_or(f64::INFINITY, |(a, b)| {
        doubles(&difference(&a, &b)).iter().fold(0.0, |sum, x| libm::hypot(*x, sum))
    })
}

impl Rim {
    /// The positions of row k's points.
    fn row(self, patches: &[Patch], k: usize) -> Vec<usize> {
        let mut row = patches[self.patch].scheme().row(self.side as isize, k).unwrap_or_default();
        if self.is_reversed {
            row.reverse();
        }
        row
    }

    fn points(self, patches: &[Patch], k: usize) -> Vec<Vec<Number>> {
        let net = patches[self.patch].points();
        self.row(patches, k).into_iter().map(|position| net[position].clone()).collect()
    }
}

/// The patches and sides of a loop, whatever its start and direction.
fn sides_of(chain: &[Rim]) -> Vec<(usize, usize)> {
    chain.iter().map(|rim| (rim.patch, rim.side)).sorted().collect()
}

/// The loops with one side of each patch, in which each side starts where `meets` says that the last ends.
fn loops(patches: &[Patch], meets: impl Fn(&[Number], &[Number]) -> bool) -> Result<Vec<Vec<Rim>>> {
    let rims = itertools::iproduct!(0..patches.len(), 0..4, [true, false])
        .map(|(patch, side, is_reversed)| Rim { patch, side, is_reversed })
        .collect_vec();
    let rows = rims.iter().map(|rim| rim.points(patches, 0)).collect_vec();
    let is_curve = |k: &usize| !rows[*k].iter().all(|point| meets(point, &rows[*k][0]));
    let curves = (0..rims.len()).filter(is_curve).collect_vec();
    let following = |row: &Vec<Vec<Number>>| {
        curves.iter().copied().filter(|&k| meets(&row[row.len() - 1], &rows[k][0])).collect_vec()
    };
    let followers = rows.iter().map(following).collect_vec();
    // A side that two neighbours share is none of the hole's.
    let is_shared = |k: usize| {
        let is_same = |other: &Vec<Vec<Number>>| {
            other.len() == rows[k].len() && other.iter().zip(&rows[k]).all(|(a, b)| meets(a, b))
        };
        let mut from_start = followers[k ^ 1].iter();
        from_start.any(|&other| rims[other].patch != rims[k].patch && is_same(&rows[other]))
    };
    let is_free = (0..rims.len()).map(|k| !is_shared(k)).collect_vec();
    let starts = curves.iter().filter(|&&k| rims[k].patch == 0 && is_free[k]);
    let (mut pending, mut found, mut steps) =
        (starts.map(|&k| vec![k]).collect_vec(), Vec::new(), 0);
    while let Some(chain) = pending.pop() {
        steps += 1;
        limits::check("the number of ways to chain the patches' sides", steps, STEPS)?;
        let next = &followers[chain[chain.len() - 1]];
        if chain.len() == patches.len() && next.contains(&chain[0]) {
            found.push(chain.iter().map(|&k| rims[k]).collect_vec());
        }
        let is_new = |&&k: &&usize| {
            is_free[k] && chain.iter().all(|&earlier| rims[earlier].patch != rims[k].patch)
        };
        pending.extend(next.iter().filter(is_new).map(|&k| [&chain[..], &[k]].concat()));
    }
    // Of a loop's two directions: that of the list, and otherwise that in which the fill faces as patch 0 does.
    found.sort_by_key(|chain| (!chain.is_sorted_by_key(|rim| rim.patch), !chain[0].is_reversed));
    Ok(found.into_iter().unique_by(|chain| sides_of(chain)).collect())
}

/// The tensor product patch of a homogeneous polynomial in two variables.
fn tensor_patch(whole: &Polynomial) -> Result<Patch> {
    let degrees = [0, 1].map(|c| whole.degree_in(c).max(1));
    let net = Bezier::from_power(&whole.widened(2), &Simplex::intervals(&degrees))?;
    Patch::from_bezier(&net.into_rational()?, Polygon::unit_square())
}

/// A tensor product patch whose side 1 has a patch's points and its derivatives up to an order along
/// one of its sides. That takes polynomials in one variable only.
fn strip(patch: &Patch, formulas: &[Expr], side: isize, order: usize) -> Result<Patch> {
    let (domain, count) = (patch.domain(), formulas.len());
    let [from, to] = [side - 1, side].map(|vertex| domain.vertex(vertex));
    let jet =
        std::iter::successors(Some(formulas.to_vec()), |last| Some(inward(domain, side - 1, last)));
    let parts = Chart::bilinear([from, from, to, to])?
        .cleared(patch.field(), &jet.take(order + 1).concat())?;
    // Horner's scheme for the Taylor polynomial.
    let coordinate = |c: usize| {
        (0..=order).rfold(Polynomial::zero(2, 1), |higher, k| {
            let step = Polynomial::variable(2, 1).scaled(&Number::ratio(1, k + 1));
            parts[1 + k * count + c].plus(&higher.times(&step))
        })
    };
    tensor_patch(&(0..count).rfold(parts[0].widened(2), |later, c| coordinate(c).stacked(&later)))
}

/// The terms of a tensor product up to the square of its second variable, from its first rows and its degree in that.
fn collar(rows: &[Vec<Vec<Number>>], degree: usize) -> Result<Polynomial> {
    let mut differences: Vec<_> = rows
        .iter()
        .map(|row| Bezier::curve(row).map(|own| own.to_power().widened(2)))
        .try_collect()?;
    let mut whole = Polynomial::zero(2, rows[0][0].len());
    for k in 0..rows.len() {
        let term = differences[0].scaled(&Integer::binomial(degree, k).into());
        whole = whole.plus(&term.times_power(&Polynomial::variable(2, 1), k));
        differences = differences.iter().tuple_windows().map(|(a, b)| b.minus(a)).collect();
    }
    Ok(whole)
}

/// A collar with its second variable running the other way.
fn turned_over(collar: &Polynomial) -> Polynomial {
    collar.composed(&[Polynomial::variable(2, 0), -&Polynomial::variable(2, 1)])
}

impl Ribbons {
    /// Returns the hole between the ruled surfaces that continue these ribbons outwards.
    pub fn hole(&self) -> Result<Hole> {
        Hole::beyond(self.sides().iter().map(|rows| rows.to_vec()).collect())
    }
}

impl Surface {
    /// Returns the holes that have one side of each of these tensor product patches, the shortest
    /// first. The patches may come in any order and direction, and their corners may miss by rounding.
    pub fn holes(&self) -> Result<Vec<Hole>> {
        let field =
            self.patches().iter().map(Patch::field).try_fold(Field::rationals(), Field::common)?;
        ensure!(
            self.patches().len() >= 3,
            "a hole has at least 3 sides, and a patch beside each; two-sided holes are not filled"
        );
        limits::check("the number of sides", self.patches().len(), limits::SIDES)?;
        for (position, patch) in self.patches().iter().enumerate() {
            let whole = matches!(patch.scheme().net(), Net::Grid)
                && !patch.is_trimmed()
                && !patch.scheme().bidegree().contains(&0);
            ensure!(
                whole,
                "patch {position} is not an untrimmed tensor product patch of degree 1 or more; no other kind of neighbour is taken"
            );
        }
        let patches: Vec<_> =
            self.patches().iter().map(|patch| patch.clone().sharing_field(field)).try_collect()?;
        let mut found = loops(&patches, |a, b| project(a).is_some_and(|a| Some(a) == project(b)))?;
        let origin = &patches[0].points()[0];
        let distances = patches.iter().flat_map(Patch::points).map(|point| distance(point, origin));
        let reach = ROUNDING * distances.filter(|own| own.is_finite()).fold(0.0, f64::max);
        // A loop that closes exactly may be the far one.
        found.extend(loops(&patches, |a, b| distance(a, b) <= reach).unwrap_or_default());
        // Beside long neighbours, that reach may swallow a short side.
        for less in [reach / 30.0, reach / 1000.0] {
            if found.is_empty() {
                found = loops(&patches, |a, b| distance(a, b) <= less).unwrap_or_default();
            }
        }
        ensure!(
            !found.is_empty(),
            "the patches' sides close no loop, not even with gaps of {reach:.1e}; give one patch for each side of the hole"
        );
        let found = found.into_iter().unique_by(|chain| sides_of(chain));
        let holes: Vec<_> =
            found.take(100).map(|rims| Hole::snapped(patches.clone(), rims)).try_collect()?;
        Ok(holes.into_iter().sorted_by(|a, b| a.length().total_cmp(&b.length())).collect())
    }

    /// Returns [`Hole::ribbons`] for the shortest of [`Self::holes`].
    pub fn hole_ribbons(&self) -> Result<Ribbons> {
        self.holes()?.remove(0).ribbons()
    }
}

impl Hole {
    /// The hole that has these first rows inside each of its sides, as a net of rows does.
    fn beyond(sides: Vec<Vec<Vec<Vec<Number>>>>) -> Result<Self> {
        let neighbour = |rows: &Vec<Vec<Vec<Number>>>| {
            tensor_patch(&turned_over(&collar(rows, rows[0].len() - 1)?))
        };
        let rims = (0..sides.len()).map(|patch| Rim { patch, side: 1, is_reversed: false });
        let ends =
            sides.iter().map(|rows| [&rows[0][0], &rows[0][rows[0].len() - 1]]).collect_vec();
        let size = sides.iter().flat_map(|rows| &rows[0]).map(|own| distance(own, ends[0][0]));
        let reach = ROUNDING * size.filter(|own| own.is_finite()).fold(0.0, f64::max);
        let gap =
            ends.iter().circular_tuple_windows().position(|(a, b)| distance(a[1], b[0]) > reach);
        if let Some(corner) = gap {
            return Err(invalid!(
                "the sides do not meet at corner {corner}; each must start where the one before it ends"
            ));
        }
        Self::snapped(sides.iter().map(neighbour).try_collect()?, rims.collect())
    }

    /// The point at which its first side starts.
    pub(crate) fn start(&self) -> Vec<Number> {
        let start =
            |all: Vec<Polynomial>| project(&all[0].value_at(&[Number::zero(), Number::zero()]));
        self.collars().ok().and_then(start).unwrap_or_default()
    }

    /// The hole that a net fills, if that has three rows along its sides.
    pub(crate) fn of_three_rows(net: &Patch) -> Option<Result<Self>> {
        let row = |side, k| {
            Some(
                net.scheme()
                    .row(side, k)?
                    .into_iter()
                    .map(|own| net.points()[own].clone())
                    .collect(),
            )
        };
        let sides = net.polygon().indices().map(|side| (0..3).map(|k| row(side, k)).collect());
        let has_three = Rows::of(net.scheme()).is_some_and(|own| own.rows >= 3);
        sides.collect::<Option<_>>().filter(|_| has_three).map(Self::beyond)
    }

    /// Each neighbour's homogeneous coordinates to second order, in a parameter along its side and one into the hole.
    pub(crate) fn collars(&self) -> Result<Vec<Polynomial>> {
        let of = |rim: &Rim| {
            let degree = self.neighbours[rim.patch].scheme().bidegree()[rim.side % 2];
            let rows = (0..=degree.min(2)).map(|k| rim.points(&self.neighbours, k)).collect_vec();
            collar(&rows, degree).map(|own| turned_over(&own))
        };
        self.rims.iter().map(of).collect()
    }

    /// Moves the start of each side to the end of the one before.
    fn snapped(mut neighbours: Vec<Patch>, rims: Vec<Rim>) -> Result<Self> {
        let mut gap = 0.0_f64;
        for (before, rim) in rims.iter().circular_tuple_windows() {
            let end = before.points(&neighbours, 0).pop().unwrap_or_default();
            let (patch, position) = (&neighbours[rim.patch], rim.row(&neighbours, 0)[0]);
            let (mut points, weight) = (patch.points().to_vec(), patch.dimension());
            gap = gap.max(distance(&end, &points[position]));
            points[position] = combine([(points[position][weight].over(&end[weight])?, &end[..])]);
            neighbours[rim.patch] = patch.with_net(patch.scheme().clone(), points)?;
        }
        Ok(Self { neighbours, rims, gap })
    }

    /// Returns, for each side in turn, the position of the patch beside it.
    pub fn neighbours(&self) -> Vec<usize> {
        self.rims.iter().map(|rim| rim.patch).collect()
    }

    /// Returns the length of the sides' control polygons, roughly.
    pub fn length(&self) -> f64 {
        let of = |rim: &Rim| {
            let points = rim.points(&self.neighbours, 0);
            points.iter().tuple_windows().map(|(a, b)| distance(a, b)).sum::<f64>()
        };
        self.rims.iter().map(of).sum()
    }

    /// Returns the furthest that a neighbour's corner was moved to meet the next one's, roughly.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// Each side's row of homogeneous points, and the neighbour's next row.
    pub(super) fn rows(&self) -> Vec<[Vec<Vec<Number>>; 2]> {
        self.rims.iter().map(|rim| [0, 1].map(|k| rim.points(&self.neighbours, k))).collect()
    }

    /// Returns, for each side, the verdict on whether a fill meets the neighbour with G1. A
    /// neighbour whose corner was moved is taken as moved.
    pub fn check(&self, fill: &Patch) -> Result<Vec<Verdict>> {
        self.meets(fill, Continuity::G1)
    }

    /// Returns [`Self::check`] for C0, G1 or G2.
    pub fn meets(&self, fill: &Patch, continuity: Continuity) -> Result<Vec<Verdict>> {
        Self::check_continuity(continuity)?;
        let sides = fill.domain().sides();
        ensure!(
            sides == self.rims.len(),
            "the hole has {} sides, and the fill {sides}",
            self.rims.len()
        );
        let (formulas, corners) =
            (fill.formulas()?, fill.scheme().singular_corners(fill.polygon())?);
        let side = |(side, rim): (usize, &Rim)| {
            let strip = strip(fill, &formulas, side as isize, continuity.order())?;
            let mut verdict = strip.meets(1, &self.neighbours[rim.patch], rim.side, continuity)?;
            let is_open = verdict.is_proved() && !corners.is_empty();
            verdict.undefined = verdict.undefined.or(is_open
                .then(|| "on the open side: at a corner the fill's formula is not defined".into()));
            Ok(verdict.about(format!("side {side} and patch {}", rim.patch)))
        };
        parallel::try_map(self.rims.iter().enumerate(), side)
    }

    pub(crate) fn check_continuity(continuity: Continuity) -> Result<()> {
        ensure!(
            continuity.is_geometric() || continuity.order() == 0,
            "a fill shares no parameters with its neighbours, so it meets them C0, G1 or G2, not {continuity}"
        );
        Ok(())
    }

    /// Returns the ribbons that continue the neighbours into the hole.
    ///
    /// Each ribbon's inner row is (k + 1)·B_{j0} - k·B_{j1} in homogeneous points, with the k > 0
    /// that makes it start on the previous side's boundary.
    pub fn ribbons(&self) -> Result<Ribbons> {
        let mut chain = self.rows();
        let order = chain.iter().map(|rim| rim[0].len() - 1).fold(2, usize::max);
        // A patch's weights have a free scale. Each takes the one at which it agrees with the last.
        let mut corner_weight = Number::one();
        for rim in &mut chain {
            let scale = corner_weight.over(&rim[0][0][rim[0][0].len() - 1])?;
            for row in rim.iter_mut() {
                let elevated = Bezier::curve(row)?.elevate(&[order + 1 - row.len()])?.points();
                *row =
                    elevated.iter().map(|point| combine([(scale.clone(), &point[..])])).collect();
            }
            corner_weight = rim[0][order][rim[0][0].len() - 1].clone();
        }
        let chain: Cyclic<_> = chain.into_iter().collect();
        let ribbon = |side: isize| {
            let [boundary, beyond] = &chain[side];
            let wanted = difference(&chain[side - 1][0][order - 1], &boundary[0]);
            let given = difference(&boundary[0], &beyond[0]);
            let ratio = wanted.iter().zip(&given).find_map(|(a, b)| a.over(b).ok());
            let k = ratio.filter(Number::is_positive);
            let k = k.ok_or_else(|| invalid!("patch {side} does not leave the hole opposite to the previous side's boundary, so no k > 0 fits"))?;
            let pairs = boundary.iter().zip(beyond);
            let inner =
                pairs.map(|(p, q)| combine([(k.plus(&Number::one()), &p[..]), (-&k, &q[..])]));
            Ok([boundary.clone(), inner.collect()])
        };
        Ribbons::rational(chain.indices().map(ribbon).collect::<Result<_>>()?)
    }
}
