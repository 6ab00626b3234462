//! Whether two patches of any schemes meet along two sides.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::domain::Polygon;
use crate::error::{ensure, excerpt, invalid};
use crate::expr::Expr;
use crate::number::linear::written;
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::prove::{Prover, Statement, Verdict};
use crate::scheme::Patch;
use crate::{Error, Result, limits};

/// How smoothly two patches meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Continuity {
    /// `C0`, `C1`, …: the same points, and the same derivatives up to this order.
    C(usize),
    /// `G1`: the same points and tangent planes, with no fold.
    G1,
}

impl Continuity {
    pub(super) fn order(self) -> usize {
        match self {
            Self::C(order) => order,
            Self::G1 => 1,
        }
    }
}

/// A patch's Taylor coefficients across a side, by order and then by coordinate, as formulas in
/// the parameter u along it.
struct Jet(Vec<Vec<Expr>>);

impl Jet {
    /// From homogeneous coordinates in (u, h), by dividing power series in h.
    fn new(collar: &Polynomial, order: usize) -> Self {
        let layer = |k: usize| {
            collar.layer(1, k).coordinates().iter().map(Expr::of_polynomial).collect_vec()
        };
        let (layers, weight) = ((0..=order).map(layer).collect_vec(), collar.dimension() - 1);
        let (inverse, mut terms) = (layers[0][weight].pow(-1), Vec::<Vec<Expr>>::new());
        for k in 0..=order {
            let known =
                |c: usize| (1..=k).map(|j| &layers[j][weight] * &terms[k - j][c]).sum::<Expr>();
            terms.push((0..weight).map(|c| (&layers[k][c] - known(c)) * &inverse).collect());
        }
        Self(terms)
    }
}

fn cross(a: &[Expr], b: &[Expr]) -> Vec<Expr> {
    (0..3).map(|c| &a[(c + 1) % 3] * &b[(c + 2) % 3] - &a[(c + 2) % 3] * &b[(c + 1) % 3]).collect()
}

fn dot(a: &[Expr], b: &[Expr]) -> Expr {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// A collar's end points, unless they are poles.
fn ends(collar: &Polynomial) -> [Option<Vec<Number>>; 2] {
    let curve = collar.layer(1, 0);
    let lowest = |p: &Polynomial| {
        p.terms().last().and_then(|(_, point)| crate::number::linear::project(&point))
    };
    [lowest(&curve), lowest(&reversed(&curve, 1))]
}

/// The collar with its side running the other way, and its second parameter times `sign`.
fn reversed(collar: &Polynomial, sign: i32) -> Polynomial {
    let backwards = Polynomial::scalar(&Number::one()).minus(&Polynomial::variable(2, 0));
    collar.composed(&[backwards, Polynomial::linear(2, [(1, sign.into())])])
}

impl Patch {
    /// Returns the verdict on whether side `side` of this patch meets side `other_side` of another.
    ///
    /// The sides are matched at even speed, end to end in whichever direction their end points
    /// agree. Derivatives are compared in the (u, v) plane if the two domains lie side by side in
    /// it. Otherwise the domains are laid against each other so that the midpoints of the vertices
    /// next to the two sides are opposite each other, as for any two squares. A witness's u runs from
    /// 0 to 1 along `side`.
    pub fn meets(
        &self,
        side: usize,
        other: &Self,
        other_side: usize,
        continuity: Continuity,
    ) -> Result<Verdict> {
        ensure!(
            self.dimension() == other.dimension(),
            "the patches have {} and {} coordinates",
            self.dimension(),
            other.dimension()
        );
        ensure!(
            continuity != Continuity::G1 || self.dimension() == 3,
            "tangent planes need points x, y, z"
        );
        limits::check("the order of continuity", continuity.order(), limits::DEGREE)?;
        let field = self.field().common(other.field())?;
        Verdict::within_limits(self.compare_collars(side, other, other_side, continuity, field))
    }

    fn compare_collars(
        &self,
        side: usize,
        other: &Self,
        other_side: usize,
        continuity: Continuity,
        field: Field,
    ) -> Result<Verdict> {
        let (mine, theirs) = (self.collar(side, field)?, other.collar(other_side, field)?);
        let (a, b) = (self.domain(), other.domain());
        let (i, j) = (side as isize, other_side as isize);
        let side_by_side = self.boundary_count() == a.sides()
            && other.boundary_count() == b.sides()
            && a.vertex(i) == b.vertex(j - 1)
            && a.vertex(i - 1) == b.vertex(j);
        let ([start, end], their_ends) = (ends(&mine), ends(&theirs));
        let mirrored = Polynomial::linear(2, [(1, Number::from(-1))]);
        let theirs = if their_ends == [start.clone(), end.clone()] && start != end {
            theirs.composed(&[Polynomial::variable(2, 0), mirrored])
        } else if side_by_side && continuity != Continuity::G1 {
            other
                .cleared_under(&crate::domain::Chart::beside(&a.written_in(field), i)?, field)?
                .without_power_of(1)
        } else {
            reversed(&theirs, -1)
        };
        let (mine, theirs) =
            (Jet::new(&mine, continuity.order()).0, Jet::new(&theirs, continuity.order()).0);
        let prover =
            Prover::on_side(&Polygon::unit_square(), 1).max_degree(limits::POLYNOMIAL_DEGREE);
        let equal = |order: usize| {
            let what = if order == 0 {
                "position".into()
            } else {
                format!("Taylor coefficient of order {order} across the side")
            };
            let statement = move |(c, (x, y)): (usize, (&Expr, &Expr))| {
                Statement::equal(x, y).named(format!("coordinate {c} of the {what}"))
            };
            mine[order].iter().zip(&theirs[order]).enumerate().map(statement)
        };
        let verdict = match continuity {
            Continuity::C(order) => prover.prove_all(&(0..=order).flat_map(equal).collect_vec())?,
            Continuity::G1 => prover
                .prove_all(&equal(0).collect_vec())?
                .and(|| tangent_planes(&prover, &mine, &theirs[1]))?,
        };
        let place = verdict.witness.as_ref().and_then(|witness| witness.point.clone());
        let point = place.and_then(|place| {
            mine[0].iter().map(|x| x.at(&place).ok()).collect::<Option<Vec<_>>>()
        });
        let details = point.map(|point| {
            format!("u runs along the first patch's side, which is at {} there", written(&point))
        });
        Ok(Verdict { details: details.into_iter().collect(), ..verdict })
    }
}

/// `across` is the other patch's derivative in the direction in which this patch's own points inwards.
fn tangent_planes(prover: &Prover, jet: &[Vec<Expr>], across: &[Expr]) -> Result<Verdict> {
    let tangent = Expr::derivatives(&jet[0], 0);
    let normal = cross(&tangent, &jet[1]);
    let agreement = dot(&normal, &cross(&tangent, across));
    let coplanar =
        Statement::equal(dot(&normal, across), 0).named("the determinant of the three tangents");
    prover.prove(&coplanar)?.and(|| {
        if prover.prove(&Statement::equal(&agreement, 0))?.is_proved() {
            return Ok(Verdict::refuted("a patch has no tangent plane along its side"));
        }
        prover.prove(
            &Statement::at_least(&agreement, 0)
                .named("the patches fold back; the product of their normals"),
        )
    })
}

impl FromStr for Continuity {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let order = name.strip_prefix(['C', 'c']).and_then(|order| order.parse().ok()).map(Self::C);
        let known = order.or(name.eq_ignore_ascii_case("G1").then_some(Self::G1));
        known.ok_or_else(|| {
            invalid!("unknown continuity `{}`; known: C0, C1, C2, … and G1", excerpt(name))
        })
    }
}

impl fmt::Display for Continuity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::C(order) => write!(f, "C{order}"),
            Self::G1 => f.write_str("G1"),
        }
    }
}
