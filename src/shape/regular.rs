//! Whether a patch's normal is nowhere zero.

use itertools::Itertools;

use super::pieces::{Piece, Quantity, Square};
use super::pinch::pinch_near;
use super::subject::{Search, Subject, by_enclosures};
use crate::Result;
use crate::domain::Point;
use crate::expr::Expr;
use crate::number::Number;
use crate::number::linear::{cross, written};
use crate::patch::normal_direction;
use crate::poly::{Polynomial, Root};
use crate::prove::{Statement, Verdict, Witness};

const ZERO: &str = "the normal is zero";

/// A refutation at a place that is known exactly, or else closely.
fn refuted_at(why: &str, place: Point, is_exact: bool) -> Verdict {
    let mut verdict = Verdict::refuted(why);
    if is_exact && why == ZERO {
        verdict.witness = Some(Witness::at(place, [Number::zero(), Number::zero()]));
    } else if is_exact {
        verdict.details.push(format!("at (u, v) = {}", written(&place)));
    } else {
        let [u, v] = place.map(|x| x.approximately(9));
        verdict.details.push(format!("at an algebraic point with u ≈ {u}, v ≈ {v}"));
    }
    verdict
}

/// A pole or a zero of the normal on a line through a square. A curve of those that ends the search crosses such a line.
fn on_lines((piece, square): &(&Piece, Square), quantity: Quantity) -> Option<Verdict> {
    let on_line = |(axis, halves): (usize, u64)| {
        let fixed = square.at([halves; 2])[axis].clone();
        let restricted = |own: &Polynomial| own.with_value(axis, &fixed).in_one_variable();
        let (mut curve, is_pole) =
            (restricted(&piece.surface), matches!(quantity, Quantity::Weight));
        let reaches_corner = piece.is_blown_up && axis == 1;
        if reaches_corner && is_pole {
            curve = curve.without_power_of(0);
        }
        let weight = curve.slice(3..4);
        // This line is a corner that is left out, unless the patch is infinite there.
        if piece.is_blown_up && axis == 0 && fixed.is_zero() && !(is_pole && weight.is_zero()) {
            return None;
        }
        let zeros = match is_pole {
            true => vec![weight.clone()],
            false => normal_direction(
                &curve,
                &curve.derivative(0),
                &restricted(&piece.surface.derivative(axis)),
            ),
        };
        let others = if is_pole { curve.slice(0..3).coordinates() } else { vec![weight] };
        let is_corner = |root: &Root| reaches_corner && !is_pole && root.high.is_zero();
        let counts =
            |root: &Root| !is_corner(root) && others.iter().any(|own| root.sign_of(own).is_ne());
        let everywhere = zeros
            .iter()
            .all(Polynomial::is_zero)
            .then(|| Polynomial::segment(&(-1).into(), &2.into()));
        let root = Polynomial::common_roots(&everywhere.map_or(zeros, |own| vec![own]))
            .into_iter()
            .find(counts)?;
        let mut at = [fixed.clone(), fixed.clone()];
        at[1 - axis] = root.value().unwrap_or_else(|| root.approximation());
        Some(refuted_at(
            if is_pole { "the patch has a pole" } else { ZERO },
            piece.place(&at)?,
            root.value().is_some(),
        ))
    };
    (0..3).cartesian_product(0..2).find_map(|(halves, axis)| on_line((axis, halves)))
}

/// A corner that is left out still counts if the patch has derivatives there, and they are parallel.
fn flat_corner(subject: &Subject) -> Option<Verdict> {
    let vertices = subject.singular.iter().map(|&i| subject.patch.domain().vertex(i));
    let is_flat = |vertex: &&Point| {
        subject
            .patch
            .derivatives(vertex, 1)
            .is_ok_and(|jet| cross(&jet[1], &jet[2]).iter().all(Number::is_zero))
    };
    vertices.into_iter().find(is_flat).map(|vertex| refuted_at(ZERO, vertex.clone(), true))
}

pub(super) fn decide(subject: &Subject) -> Result<Verdict> {
    let has_no_pole = match subject.search(Quantity::Weight) {
        Search::Holds(_) => true,
        Search::Stalls(doubts) => {
            match doubts.iter().find_map(|own| on_lines(own, Quantity::Weight)) {
                Some(pole) => return Ok(pole),
                None => false,
            }
        }
    };
    let doubts = match subject.search(Quantity::Normal) {
        Search::Holds(squares) if has_no_pole => {
            let flat =
                subject.pieces.iter().any(Piece::starts_at_rest).then(|| flat_corner(subject));
            let proof = || subject.without_corners(Verdict::proved(by_enclosures(squares)));
            return Ok(flat.flatten().unwrap_or_else(proof));
        }
        Search::Holds(_) => Vec::new(),
        Search::Stalls(doubts) => doubts,
    };
    let (tangents, normal) = (subject.tangents()?, subject.normal()?);
    let is_zero = |place: &Point| {
        subject.values(&normal, place).is_some_and(|own| own.iter().all(Number::is_zero))
    };
    let near = doubts.iter().map(|own| subject.places_near(own)).collect_vec();
    let failure = near
        .iter()
        .flatten()
        .find(|place| is_zero(place))
        .map(|place| refuted_at(ZERO, place.clone(), true));
    let pinch = || {
        let mut starts =
            doubts.iter().filter_map(|(piece, square)| piece.place(&square.at([1, 1])));
        starts.find_map(|start| pinch_near(&tangents, subject.patch.domain(), &start))
    };
    let failure = failure
        .or_else(|| pinch().map(|place| refuted_at(ZERO, place, false)))
        .or_else(|| doubts.iter().find_map(|own| on_lines(own, Quantity::Normal)))
        .or_else(|| flat_corner(subject));
    match failure {
        Some(failure) => Ok(failure),
        None => subject.decided(
            &Statement::above(Expr::dot(&normal, &normal), 0).named("the square of the normal"),
        ),
    }
}
