//! Conditions with roots on a box, by interval arithmetic. That settles whatever holds or fails
//! with a margin (Moore, "Interval Analysis", 1966).

use itertools::Itertools;

use super::intervals::Gap;
use super::{Expr, Intervals, Question, Reply, Variable};
use crate::cancel::checkpoint;
use crate::number::Number;
use crate::reals::{Bounds, Range, Sample};

/// The halvings of each variable, after which the conditions are taken to have no margin.
const HALVINGS: usize = 70;
/// The operations on intervals for each piece that is allowed.
const OPERATIONS_PER_PIECE: usize = 1500;

type Sides = Vec<[Number; 2]>;

struct Margin<'a> {
    question: &'a Question,
    variables: Vec<Variable>,
    /// For each variable, the derivatives of the conditions.
    slopes: Vec<Vec<Expr>>,
}

impl Margin<'_> {
    /// The values on a box, and at a point of it. Their bounds are added, so both have the same
    /// bits, which are enough for errors of the second order in the sides' lengths.
    fn on(&self, sides: &Sides, point: &[Number]) -> [Intervals; 2] {
        let bits =
            60 + 2 * sides.iter().flatten().map(|end| end.denominator().bits()).max().unwrap_or(0);
        let variables = || self.variables.iter().copied();
        [
            Intervals::new(bits, variables().zip(sides.iter().map(<[_; 2]>::each_ref))),
            Intervals::new(bits, variables().zip(point.iter().map(|x| [x; 2]))),
        ]
    }

    fn holds(&self, at: &mut Intervals) -> bool {
        let mut conditions = self.question.conditions.iter();
        conditions
            .all(|(own, signs)| at.of(own).is_some_and(|bounds| bounds.signs().is_within(*signs)))
            && self.question.defined.iter().all(|own| at.of(own).is_some())
    }

    /// None if a box is ruled out. Otherwise how much each variable adds to the doubt, if that is known.
    fn doubt(&self, sides: &Sides, [mut all, mut middle]: [Intervals; 2]) -> Option<Vec<Bounds>> {
        let mut spreads = Vec::new();
        let radius = |[low, high]: &[Number; 2]| {
            let radius = high.minus(low).scaled(1, 2);
            all.bits.between([&-&radius, &radius])
        };
        let radii = sides.iter().map(radius).collect_vec();
        for (k, (formula, signs)) in self.question.conditions.iter().enumerate() {
            let plain = match all.where_defined(formula) {
                Err(Gap::Undefined) => return None,
                Err(Gap::Unknown) => continue,
                Ok(bounds) if bounds.signs().is_within(*signs) => continue,
                Ok(bounds) => Some(bounds).filter(|own| !own.signs().and(*signs).is_empty())?,
            };
            // By the mean value theorem, these bounds are too wide only to the second order.
            let spread = |(slopes, radius): (&Vec<Expr>, &Bounds)| {
                all.of(&slopes[k]).map(|own| all.bits.times(&own, radius))
            };
            let own = self.slopes.iter().zip(&radii).map(spread).collect::<Option<Vec<_>>>();
            if let Some((own, centre)) = own.zip(middle.of(formula)) {
                let bounds = own.iter().fold(centre, |sum, spread| sum.plus(spread)).and(plain);
                (!bounds.signs().and(*signs).is_empty()).then_some(())?;
                spreads = own;
            }
        }
        let is_undefined = |own| all.where_defined(own).is_err_and(|gap| gap == Gap::Undefined);
        (!self.question.defined.iter().any(is_undefined)).then_some(spreads)
    }
}

impl Question {
    /// None if a variable has no bounds, or if the boxes run out.
    pub(super) fn by_intervals(&self) -> Option<Reply> {
        let side = |(_, range): &(_, Range)| {
            Some([range.values()[0]?.clone(), range.values()[1]?.clone()])
        };
        let whole: Sides = self.variables.iter().map(side).collect::<Option<_>>()?;
        let variables = self.variables.iter().map(|(own, _)| *own).collect_vec();
        let formulas = self.conditions.iter().map(|(own, _)| own.clone()).collect_vec();
        if formulas.iter().map(Expr::derivative_size).sum::<usize>() > 100 * OPERATIONS_PER_PIECE {
            return None;
        }
        let slopes = variables.iter().map(|&own| Expr::derivatives(&formulas, own)).collect_vec();
        let size = Expr::size(&[&formulas[..], &slopes.concat()].concat()) + 20;
        let margin = Margin { question: self, variables, slopes };
        let mut pending = vec![(whole.clone(), vec![0; whole.len()])];
        for _ in 0..self.max_pieces.saturating_mul(OPERATIONS_PER_PIECE) / size {
            checkpoint();
            let Some((sides, halvings)) = pending.pop() else {
                return Some(Reply::None("interval arithmetic".into()));
            };
            let (at, total) = (
                sides.iter().map(|[a, b]| a.plus(b).scaled(1, 2)).collect_vec(),
                halvings.iter().sum::<usize>(),
            );
            let [all, mut middle] = margin.on(&sides, &at);
            if margin.holds(&mut middle) {
                return Some(Reply::Some(Sample { at, is_exact: true }));
            }
            let Some(spreads) = margin.doubt(&sides, [all, middle]) else { continue };
            let moving = (0..sides.len()).filter(|&k| sides[k][0] != sides[k][1]);
            let least = moving.clone().min_by_key(|&k| halvings[k])?;
            // Every few halvings go to the longest side, which other conditions may need.
            let widest = moving
                .filter(|_| total % 4 != 3)
                .max_by_key(|&k| spreads.get(k).map(Bounds::width));
            let axis = widest.filter(|_| !spreads.is_empty()).unwrap_or(least);
            (halvings[axis] < HALVINGS).then_some(())?;
            for half in [0, 1] {
                let (mut sides, mut halvings) = (sides.clone(), halvings.clone());
                (sides[axis][half], halvings[axis]) = (at[axis].clone(), halvings[axis] + 1);
                pending.push((sides, halvings));
            }
        }
        None
    }
}
