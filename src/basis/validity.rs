//! The values of the parameters for which a result holds.

use itertools::Itertools;

use super::Value;
use super::ring::Ring;
use super::setting::Setting;
use crate::domain::Parameter;
use crate::error::ensure;
use crate::expr::Expr;
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::{Error, Result};

/// A result's parameters, and what their values must meet. All is empty if it has none.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Validity {
    /// The names, in the order of [`Value::at`].
    pub parameters: Vec<String>,
    /// What must not be zero.
    pub conditions: Vec<Value>,
    /// Lists that must increase strictly, such as knots, or 0 and the area at a polygon's corner.
    pub order: Vec<Vec<Value>>,
}

impl Validity {
    /// Fails unless there is a value for each parameter, and the result holds at those.
    pub fn check(&self, values: &[Number]) -> Result<()> {
        let (count, given) = (self.parameters.len(), values.len());
        ensure!(given == count, "there are {count} parameters, not {given}");
        let unmet = |clause: String| Error::Undefined(format!("this holds only where {clause}"));
        for condition in &self.conditions {
            if condition.at(values)?.is_zero() {
                return Err(unmet(format!("{condition} is not zero")));
            }
        }
        for (low, high) in self.order.iter().flat_map(|chain| chain.iter().tuple_windows()) {
            if low.at(values)?.compare(&high.at(values)?).is_ge() {
                return Err(unmet(format!("{low} < {high}")));
            }
        }
        Ok(())
    }

    /// That of a result with these values, which was derived from formulas with these divisors.
    pub(crate) fn of<'a>(
        parameters: &[Parameter],
        divisors: Vec<Expr>,
        values: impl IntoIterator<Item = &'a Value>,
    ) -> Result<Self> {
        let setting = Setting::of_parameters(parameters)?;
        setting.divide_by(divisors);
        setting.validity(values)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &Value> {
        self.conditions.iter().chain(self.order.iter().flatten())
    }

    /// The conditions that do not follow from the order.
    pub(crate) fn further_conditions(&self) -> impl Iterator<Item = &Value> {
        let count = self.parameters.len();
        let monic = move |polynomial: &Polynomial| polynomial.widened(count).normalised().1;
        let step = |[low, high]: [&Value; 2]| {
            let ([a, b], [c, d]) = (low.quotient(), high.quotient());
            c.times(&b).minus(&a.times(&d))
        };
        let steps = self.order.iter().flat_map(|chain| chain.iter().array_combinations().map(step));
        let steps = steps.filter(|step| step.degree() > 0).map(|step| monic(&step)).collect_vec();
        let is_further = move |condition: &&Value| {
            steps.is_empty()
                || condition.number().is_some()
                || !steps.contains(&monic(&condition.quotient()[0]))
        };
        self.conditions.iter().filter(is_further)
    }

    /// What the values must meet, in words whose θ is that of a field.
    pub(crate) fn clauses(&self, field: Field) -> String {
        let order = self
            .order
            .iter()
            .map(|chain| chain.iter().map(|value| value.lifted(field)).join(" < "));
        let nonzero = self
            .further_conditions()
            .map(|condition| format!("{} is not 0", condition.lifted(field)));
        order.chain(nonzero).join(" and ")
    }
}

/// A list without the numbers that lie between numbers, since their order is no condition.
fn open_part(chain: Vec<Value>) -> Vec<Value> {
    let is_open = |k: usize| chain.get(k).is_some_and(|value| value.number().is_none());
    let kept = (0..chain.len()).filter(|&k| (k.saturating_sub(1)..=k + 1).any(is_open));
    kept.map(|k| chain[k].clone()).collect()
}

fn is_part_of(short: &[Value], long: &[Value]) -> bool {
    let mut rest = long.iter();
    short.iter().all(|value| rest.contains(value))
}

impl Setting {
    /// Makes the conditions of an earlier result part of the next one's.
    pub(super) fn assume(&self, validity: &Validity) -> Result<()> {
        self.divide_by(self.formulas(&validity.conditions)?);
        validity
            .order
            .iter()
            .try_for_each(|chain| self.formulas(chain).map(|chain| self.order(chain)))
    }

    /// The validity of a result with these values. Both sides of an identity are continuous in the
    /// parameters, so what holds for almost all values holds wherever nothing is divided by zero.
    pub(super) fn validity<'a>(
        &self,
        values: impl IntoIterator<Item = &'a Value>,
    ) -> Result<Validity> {
        let chains: Vec<_> = self.chains().iter().map(|chain| self.values(chain)).try_collect()?;
        let mut order = Vec::<Vec<Value>>::new();
        for chain in chains.into_iter().map(open_part).filter(|chain| !chain.is_empty()) {
            if !order.iter().any(|known| is_part_of(&chain, known)) {
                order.retain(|known| !is_part_of(known, &chain));
                order.push(chain);
            }
        }
        let inverses = self.inverses();
        let mut ring = Ring::new(self, &inverses)?;
        inverses.chunks(1).try_for_each(|inverse| ring.cleared(inverse).map(drop))?;
        let own =
            ring.divisors.iter().chain(order.iter().flatten()).flat_map(|value| value.factors(-1));
        let all = own.chain(values.into_iter().flat_map(|value| value.factors(-1))).collect_vec();
        let field = Value::common_field(&all)?;
        let conditions =
            all.iter().flat_map(|factor| factor.lifted(field).factors(1).collect_vec());
        let conditions = conditions
            .unique_by(Value::to_string)
            .sorted_by_cached_key(|factor| (factor.to_string().len(), factor.to_string()))
            .collect();
        Ok(Validity { parameters: self.parameter_names(), conditions, order })
    }
}
