//! SHK-patches: sections 3 and 5.2 of Karčiauskas, "Rational m-sided Sabin and Hosaka–Kimura like
//! surface patches". Their net is two rows along each side, and they are T-patches.

use itertools::Itertools;

use super::definition::{Definition, Elevation, Facts};
use super::rows::{self, Rows};
use super::tpatch::{self, Triangulation};
use super::{Family, Label, Patch, Scheme};
use crate::Result;
use crate::domain::{Chart, Coordinates, Cyclic, Polygon};
use crate::error::ensure;
use crate::expr::{Combination, Expr, Functions};
use crate::number::linear::{combine, mean};
use crate::number::{Integer, Number};
use crate::poly::relations;

pub(super) static SHK: Definition = Definition {
    name: "shk",
    title: ["SHK-patch", "order"],
    options: &["shape", "twists", "rings", "extension"],
    has_row_labels: false,
    turn: None,
    elevation: |_| Elevation::Ribbons { exact: false },
    labels,
    surface: |scheme, coordinates| Ok(surface(scheme, coordinates, &tpatch::shape(scheme))),
    facts: |scheme, _| {
        Facts::of_degree(
            tpatch::degree_bound(&underlying(scheme))
                + if scheme.twists { scheme.sides } else { 0 },
        )
    },
    ..rows::RIBBONS
};

/// The scheme of the T-patch that an SHK-patch is.
pub(crate) fn underlying(scheme: &Scheme) -> Scheme {
    let rings = if scheme.extension.is_some() { scheme.degree } else { scheme.rings.unwrap_or(1) };
    Scheme {
        rings: Some(rings),
        shape: scheme.shape.clone(),
        ..Scheme::new(Family::TPatch, scheme.sides, scheme.degree)
    }
}

/// The labels of the two rows, with the paper's edge s for side s + 1.
pub(super) fn row_labels(scheme: &Scheme) -> Vec<Label> {
    let net = Rows::ribbons(scheme);
    let labels =
        net.indices().map(|(side, j, k)| Label::of(&[(side + net.sides - 1) % net.sides, k, j]));
    labels.chain(net.has_centre.then(|| Label::of(&[0, 1, 1]))).collect()
}

fn labels(scheme: &Scheme) -> Result<Vec<Label>> {
    tpatch::check(scheme, 2)?;
    ensure!(scheme.rings != Some(0), "an SHK-patch has at least 1 ring inside its boundary");
    let mut labels = row_labels(scheme);
    match &scheme.extension {
        None => labels.extend(
            Triangulation::of(&underlying(scheme))
                .nodes()
                .filter(|node| node[1] >= 2)
                .map(|node| Label::of(&node)),
        ),
        Some(constants) => {
            ensure!(
                scheme.rings.is_none(),
                "extend a patch by more rings or by constants, not both"
            );
            let needed = if scheme.degree == 2 { 3 } else { 1 };
            ensure!(
                constants.len() == needed,
                "the extension of order {} takes {needed} constants, not {}",
                scheme.degree,
                constants.len()
            );
            labels.extend((scheme.degree > 2).then(|| Label::of(&[0, scheme.degree, 0])));
        }
    }
    Ok(labels)
}

/// A basis function g_q, as multiples of the T-patch's functions at their positions.
type Mixture = Vec<(usize, Expr)>;

/// The constants of Theorems 10 and 13 in one form: a = β(n), b_j = C(n,j)·β(j),
/// c_j = C(n,j)·β(n - j) and d_j = C(n,j)·δ. This gives β and δ.
fn constants(
    scheme: &Scheme,
    coordinates: &Coordinates,
    e: &Expr,
) -> (impl Fn(usize) -> Expr, Expr) {
    let tau = Expr::from(coordinates.polygon.regularity().unwrap_or_else(Number::zero));
    let sine_squared = 1 - tau.pow(2) / 4;
    let (slope, offset, inner) = match scheme.sides {
        3 => (1 - 2 * e, 2 * e, 1.into()),
        _ => ((&tau * &sine_squared).pow(-1), 0.into(), (1 + &tau) / (tau.pow(2) * sine_squared)),
    };
    (move |j| &slope * j + &offset, inner * scheme.degree)
}

/// Theorems 10 and 13, and the extensions of 3.3.5: each g_q, for a net with compatible twists.
fn mixtures(scheme: &Scheme, coordinates: &Coordinates, e: &Expr) -> Vec<Mixture> {
    let (n, graph, net) = (
        scheme.degree,
        Triangulation::of(&underlying(scheme)),
        Rows::ribbons(&Scheme { twists: false, ..scheme.clone() }),
    );
    let (beta, delta) = constants(scheme, coordinates, e);
    let function = |(side, j, k): (usize, usize, usize)| {
        let (s, binomial) = (side as isize - 1, Integer::binomial(n, j));
        let f = |s, i, j, factor: &Expr| (graph.position(s, i, j), factor * binomial.clone());
        let own = (graph.position(s, 0, j), Expr::from(1));
        match (k, j) {
            (0, 0) => vec![own, f(s, 1, 0, &beta(n))],
            (0, _) => vec![own, f(s, 1, j - 1, &beta(j)), f(s, 1, j, &beta(n - j))],
            (_, 1) => vec![f(s - 1, 1, n - 2, &delta), f(s, 1, 0, &delta), f(s, 1, 1, &delta)],
            _ => vec![f(s, 1, j - 1, &delta), f(s, 1, j, &delta)],
        }
    };
    let mut mixtures = net.indices().map(function).collect_vec();
    mixtures.extend(
        net.has_centre.then(|| {
            coordinates.indices().map(|s| (graph.position(s, 1, 0), 2 * &delta)).collect()
        }),
    );
    let inner = graph.nodes().positions(|node| node[1] >= 2);
    let constant = |k: usize| {
        scheme.extension.iter().map(|constants| Expr::from(constants[k].clone())).sum::<Expr>()
    };
    match (&scheme.extension, n) {
        (None, _) => mixtures.extend(inner.map(|position| vec![(position, 1.into())])),
        // Eq. 8: corners, edge points and the centre each get their share of the one inner function.
        (Some(_), 2) => {
            let kinds = net.indices().map(|(_, j, _)| j).chain([2]);
            mixtures.iter_mut().zip(kinds).for_each(|(mixture, kind)| {
                mixture.push((graph.position(0, 2, 0), constant(kind)))
            });
        }
        (Some(_), _) => mixtures.push(inner.map(|position| (position, constant(0))).collect()),
    }
    mixtures
}

/// The functions g_q before they are normalised, for a net with compatible twists.
pub(crate) fn basis(scheme: &Scheme, coordinates: &Coordinates, e: &Expr) -> Vec<Expr> {
    let f = tpatch::basis(&underlying(scheme), coordinates, e);
    let sum = |mixture: Mixture| {
        mixture.into_iter().map(|(position, factor)| factor * &f[position]).sum()
    };
    mixtures(scheme, coordinates, e).into_iter().map(sum).collect()
}

/// Blending functions before they are normalised, as multiples of some polynomials. They are
/// written alike for each side, so turning the polygon only turns the rows of the net.
pub(crate) struct TurningBasis {
    pub functions: Vec<Expr>,
    pub mixtures: Vec<Mixture>,
}

impl Scheme {
    /// Whether this is an SHK-patch whose net is its two rows and nothing else.
    pub(crate) fn turns_with_its_rows(&self) -> bool {
        *self == Self::new(Family::Shk, self.sides, self.degree)
    }

    pub(crate) fn turning_basis(&self, coordinates: &Coordinates) -> Option<TurningBasis> {
        let e = tpatch::shape(self);
        self.turns_with_its_rows().then(|| TurningBasis {
            functions: tpatch::basis(&underlying(self), coordinates, &e),
            mixtures: mixtures(self, coordinates, &e),
        })
    }
}

/// Eq. 5, with the shape parameter `e`, which may be a variable.
pub(crate) fn surface(scheme: &Scheme, coordinates: &Coordinates, e: &Expr) -> Combination {
    let (g, lines) = (basis(scheme, coordinates, e), &coordinates.lines);
    if !scheme.twists {
        return Combination::normalised(g);
    }
    let (net, shared) =
        (Rows::ribbons(scheme), Rows::ribbons(&Scheme { twists: false, ..scheme.clone() }));
    let mut points =
        (0..net.centre()).chain(net.count()..).map(Combination::Point).take(g.len()).collect_vec();
    if net.degree == 2 {
        // Eq. 7.
        let shares = lines
            .indices()
            .map(|side| lines.product_without(side, 1))
            .collect::<Cyclic<_>>()
            .normalised();
        points.insert(
            shared.centre(),
            lines.indices().map(|side| net.point(side, 1, 1) * &shares[side]).sum(),
        );
    } else {
        // Eq. 6. Blending the homogeneous points keeps the tangent planes when their weights differ.
        for side in lines.indices() {
            let blend = net.point(side - 1, net.degree - 1, 1) * &lines[side]
                + net.point(side, 1, 1) * &lines[side - 1];
            points[shared.position(side, 1, 1)] = blend * (&lines[side - 1] + &lines[side]).pow(-1);
        }
    }
    points.into_iter().zip(&g).map(|(point, g)| point * g).sum::<Combination>()
        * g.iter().sum::<Expr>().pow(-1)
}

/// The weights with which a scheme's functions sum to 1, if there are any.
fn unit_denominator(scheme: &Scheme, polygon: &Polygon) -> Result<Option<Vec<Number>>> {
    let mut weights = vec![Number::zero(); scheme.labels()?.len()];
    let functions = basis(scheme, &Coordinates::new(polygon), &tpatch::shape(scheme));
    let mut polynomials = Chart::corner(polygon, 0)?.cleared(polygon.field(), &functions)?;
    polynomials.rotate_left(1);
    let mut relation = relations(&polynomials)?.pop().unwrap_or_default();
    Ok(relation.pop_if(|(last, _)| *last == weights.len()).map(|_| {
        relation.into_iter().for_each(|(position, factor)| weights[position] = -factor);
        weights
    }))
}

impl Patch {
    /// The same surface as a T-patch (section 3.3.2).
    pub(super) fn as_tpatch(&self) -> Result<Self> {
        let scheme = self.scheme();
        ensure!(!scheme.twists, "an SHK-patch with variable inner points is not a T-patch");
        let (mut constants, mut terms) = (
            Functions::new(self.field(), &[])?,
            vec![Vec::new(); underlying(scheme).labels()?.len()],
        );
        for (mixture, point) in
            mixtures(scheme, &Coordinates::new(self.polygon()), &tpatch::shape(scheme))
                .into_iter()
                .zip(self.points())
        {
            for (position, factor) in mixture {
                terms[position].push((constants.number(&factor)?, &point[..]));
            }
        }
        self.with_net(underlying(scheme), terms.into_iter().map(combine).collect())
    }

    /// Returns the polynomial patch with the points of this three-sided SHK-patch: e is 1, and the
    /// weights make the denominator 1 (section 5.2, item 5). The inner ones are 2 at order 2, and 5/3
    /// at order 3. Higher orders need inner rings; any that the net lacks go to the mean of its second row.
    pub fn integral(&self) -> Result<Self> {
        let (own, plain) = (self.scheme(), Scheme::new(Family::Shk, 3, self.scheme().degree));
        ensure!(
            plain == Scheme { shape: None, rings: None, ..own.clone() } && !self.is_rational(),
            "only a three-sided SHK-patch with unit weights, extended by rings at most, has an integral form, not a {own}"
        );
        let mut scheme = Scheme { shape: Some(Integer::ONE.into()), rings: own.rings, ..plain };
        let weights = loop {
            match unit_denominator(&scheme, self.polygon())? {
                Some(weights) => break weights,
                None => scheme.rings = Some(scheme.rings.unwrap_or(1) + 1),
            }
        };
        let filler = mean(&self.points()[3 * own.degree..Rows::ribbons(own).count()]);
        let points = self.points().iter().chain(std::iter::repeat(&filler));
        self.with_net(
            scheme,
            weights.into_iter().zip(points).map(|(w, point)| combine([(w, &point[..])])).collect(),
        )
    }
}
