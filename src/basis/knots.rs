//! The order of knots that may be parameters.

use itertools::Itertools;

use super::setting::Setting;
use crate::Result;
use crate::domain::Trial;
use crate::error::{ensure, invalid};
use crate::expr::Expr;
use crate::number::Number;

#[derive(Clone)]
pub(super) struct Knot {
    pub text: String,
    pub formula: Expr,
}

impl Setting {
    /// A place with each parameter in its range. A knot that is a bare parameter goes between its neighbours.
    fn example(&self, lists: &[&[Knot]], trial: &mut Trial) -> Vec<Number> {
        let parameters = &self.parameters;
        let mut place = trial.place(parameters);
        place.resize(self.width(), Number::zero());
        let bare =
            |knot: &Knot| parameters.iter().position(|parameter| parameter.name == knot.text);
        let mut is_placed = vec![false; parameters.len()];
        for knots in lists {
            for (position, knot) in knots.iter().enumerate() {
                let Some(k) = bare(knot).filter(|&k| !is_placed[k]) else { continue };
                let value = |knot: &Knot| {
                    self.at(&knot.formula, &place)
                        .ok()
                        .filter(|_| bare(knot).is_none_or(|k| is_placed[k]))
                };
                let low = knots[..position]
                    .iter()
                    .rev()
                    .find_map(value)
                    .into_iter()
                    .chain(parameters[k].low.clone());
                let high = knots[position..]
                    .iter()
                    .find_map(value)
                    .into_iter()
                    .chain(parameters[k].high.clone());
                place[2 + k] =
                    trial.between(low.max_by(Number::compare), high.min_by(Number::compare));
                is_placed[k] = true;
            }
        }
        place
    }

    /// Runs a job at a place that keeps the setting's order, and at others until it accepts one.
    /// The `lists` are knots that should increase there.
    pub(super) fn at_example<T>(
        &self,
        lists: &[&[Knot]],
        job: impl Fn(Vec<Number>) -> Result<T>,
    ) -> Result<T> {
        if let Some(mut place) = self.example.clone() {
            place.resize(self.width(), Number::zero());
            return job(place);
        }
        let is_open = lists
            .iter()
            .flat_map(|knots| *knots)
            .any(|knot| !Expr::variables([&knot.formula]).is_empty());
        let has_choice = is_open || !self.chains().is_empty() || !self.inverses().is_empty();
        let (chains, mut steps) = (self.chains(), Vec::new());
        let pairs = chains.iter().flat_map(|chain| chain.iter().tuple_windows()).collect_vec();
        for (low, high) in
            lists.iter().filter(|_| is_open).flat_map(|knots| knots.iter().tuple_windows())
        {
            let step = &high.formula - &low.formula;
            steps.extend(
                self.values(std::slice::from_ref(&step))?[0].number().is_none().then_some(step),
            );
        }
        steps.extend(pairs.iter().map(|&(low, high)| high - low));
        Trial::search(if has_choice { &self.parameters } else { &[] }, |mut trial| {
            let mut place = self.example(lists, &mut trial);
            trial.settle(&mut place, &self.parameters, &steps)?;
            ensure!(
                self.parameters.iter().zip(&place[2..]).all(|(own, x)| own.contains(x)),
                "the parameters' ranges leave the knots no room"
            );
            for &(low, high) in &pairs {
                if !self.at(&(high - low), &place)?.is_positive() {
                    return Err(invalid!(
                        "{} is required, but does not hold",
                        self.values(&[low.clone(), high.clone()])?.iter().join(" < ")
                    ));
                }
            }
            job(place)
        })
    }

    /// Fails unless, at a place, each knot is the one before it or lies above it.
    pub(super) fn check_order(&self, knots: &[Knot], place: &[Number]) -> Result<()> {
        for (a, b) in knots.iter().tuple_windows() {
            let step = &b.formula - &a.formula;
            ensure!(
                self.at(&step, place)?.is_positive() || self.is_zero(&step)?,
                "knots may not decrease, but `{}` follows `{}`",
                b.text,
                a.text
            );
        }
        Ok(())
    }
}
