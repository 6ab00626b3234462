//! A patch whose shape is in question, with what the claims share.

use itertools::Itertools;

use super::pieces::{Piece, Quantity, Square};
use crate::domain::{Point, between};
use crate::expr::{Expr, Functions, Variable};
use crate::number::Number;
use crate::patch::Patch;
use crate::prove::{Outcome, Prover, Statement, Verdict};
use crate::{Error, Result, parallel};

pub(super) struct Subject<'a> {
    pub patch: &'a Patch,
    /// The corners at which it is 0/0.
    pub singular: Vec<isize>,
    /// None if its formula has roots, or is too large to expand.
    pub pieces: Vec<Piece>,
    effort: [usize; 2],
}

/// What became of the enclosures of a quantity.
pub(super) enum Search<'a> {
    /// It is positive, as so many squares show.
    Holds(usize),
    /// The squares that are in doubt, with their pieces.
    Stalls(Vec<(&'a Piece, Square)>),
}

impl<'a> Subject<'a> {
    pub(super) fn new(patch: &'a Patch, effort: [usize; 2]) -> Result<Self> {
        let domain = patch.domain();
        let singular =
            domain.indices().filter(|&i| patch.is_singular_at(domain.vertex(i))).collect_vec();
        let pieces = match (!patch.has_roots()).then(|| Piece::all(patch, &singular)) {
            None | Some(Err(Error::Limit(_))) => Vec::new(),
            Some(pieces) => pieces?,
        };
        Ok(Self { patch, singular, pieces, effort })
    }

    pub(super) fn search(&self, quantity: Quantity) -> Search<'_> {
        let each = parallel::map(&self.pieces, |piece| {
            piece.search(quantity, self.effort[1]).map_err(|own| (piece, own))
        });
        match each.into_iter().partition_result::<Vec<_>, Vec<_>, _, _>() {
            (counts, doubts) if doubts.is_empty() && !counts.is_empty() => {
                Search::Holds(counts.iter().sum())
            }
            (_, doubts) => Search::Stalls(doubts),
        }
    }

    pub(super) fn prover(&self) -> Prover {
        Prover::on(self.patch.domain()).max_degree(self.effort[0]).max_pieces(self.effort[1])
    }

    /// S_u and S_v.
    pub(super) fn tangents(&self) -> Result<[Vec<Expr>; 2]> {
        let formulas = self.patch.formulas()?;
        Ok([Variable::U, Variable::V].map(|own| Expr::derivatives(&formulas, own)))
    }

    pub(super) fn normal(&self) -> Result<Vec<Expr>> {
        self.tangents().map(|[a, b]| Expr::cross(&a, &b))
    }

    /// The exact values of some formulas at a place, if they have any.
    pub(super) fn values(&self, formulas: &[Expr], place: &Point) -> Option<Vec<Number>> {
        let mut functions = Functions::at(self.patch.field(), place).ok()?;
        formulas.iter().map(|own| functions.number(own).ok()).collect()
    }

    /// Places in and near a square, the simplest first.
    pub(super) fn places_near(&self, (piece, square): &(&Piece, Square)) -> Vec<Point> {
        let own =
            [[1, 1], [0, 0], [0, 2], [2, 0], [2, 2]].map(|halves| piece.place(&square.at(halves)));
        let own = own.into_iter().flatten().collect_vec();
        let simplest = |widening: i32| {
            [0, 1].map(|c| {
                let (low, high) = Number::extremes(own.iter().map(|place| &place[c]));
                let margin = high.minus(&low).scaled(widening, 1);
                let rounded = |x: Number, step: i32| {
                    Number::ratio(x.floor_in_bits(40) + step.into(), 1_i64 << 40)
                };
                Number::simplest_between(
                    &rounded(low.minus(&margin), 0),
                    &rounded(high.plus(&margin), 1),
                )
            })
        };
        let all = [16, 1, 0].map(simplest).into_iter().chain(own.iter().cloned());
        all.filter(|place| self.patch.domain().contains(place).unwrap_or(false)).dedup().collect()
    }

    /// Places in rings about the centre, without the corners that are left out.
    pub(super) fn spread_places(&self, rings: usize) -> Vec<Point> {
        let (domain, centre) = (self.patch.domain(), self.patch.domain().centre());
        let steps = itertools::iproduct!(1..=rings, domain.indices())
            .flat_map(|(ring, i)| (0..ring).map(move |k| (ring, i, k)));
        let kept =
            steps.filter(|&(ring, i, k)| ring < rings || k > 0 || !self.singular.contains(&i));
        let place = |(ring, i, k): (usize, isize, usize)| {
            let on_side = between(domain.vertex(i), domain.vertex(i + 1), &Number::ratio(k, ring));
            between(&centre, &on_side, &Number::ratio(ring, rings))
        };
        [centre.clone()].into_iter().chain(kept.map(place)).collect()
    }

    /// A proof, with the corners that it leaves out.
    pub(super) fn without_corners(&self, mut verdict: Verdict) -> Verdict {
        if verdict.is_proved() && !self.singular.is_empty() {
            let (plural, corners) =
                (if self.singular.len() > 1 { "s" } else { "" }, self.singular.iter().join(", "));
            verdict.undefined =
                Some(format!("without corner{plural} {corners}, where the formula is 0/0"));
        }
        verdict
    }

    /// The general prover's verdict on a strict inequality, which needs a value at all but those corners.
    pub(super) fn decided(&self, statement: &Statement) -> Result<Verdict> {
        let verdict = self.prover().where_defined().prove(statement)?;
        if !verdict.is_proved() {
            return Ok(verdict);
        }
        let (domain, mut divisors) = (self.patch.domain(), Expr::divisors(&self.normal()?));
        divisors.retain(|own| !Expr::variables([own]).is_empty());
        let distance = |&i: &isize| {
            let [x, y] = domain.vertex(i);
            (Expr::u() - x).pow(2) + (Expr::v() - y).pow(2)
        };
        // A quotient is not meant where its divisor is zero.
        let apart = self.singular.iter().map(distance).product::<Expr>();
        let statements =
            divisors.iter().map(|own| Statement::above(own.pow(2) / &apart, 0)).collect_vec();
        Ok(match self.prover().where_defined().prove_all(&statements)?.outcome {
            Outcome::Proved => self.without_corners(verdict),
            _ => Verdict::undecided(
                "it holds wherever the formula is defined, but that may be 0/0 or have a pole away from the corners",
            ),
        })
    }
}

pub(super) fn by_enclosures(squares: usize) -> String {
    format!(
        "by enclosures of Bernstein coefficients on {squares} piece{}",
        if squares == 1 { "" } else { "s" }
    )
}
