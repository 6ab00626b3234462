//! The variables, the parameters and the polygon that the bases of one matrix share.

use std::sync::{Mutex, PoisonError};

use itertools::Itertools;

use crate::Result;
use crate::domain::{Coordinates, Parameter, Polygon, PolygonNames};
use crate::error::{ensure, invalid};
use crate::expr::language::{check_divisors, read};
use crate::expr::{Expr, Functions, Variable};
use crate::number::{Field, Number};

/// The highest dimension of a simplex.
pub(super) const DIMENSIONS: usize = 12;

/// Where the functions of a basis live.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell {
    /// The unit interval in t, or a B-spline's own.
    Interval,
    /// The simplex of the origin and the unit vectors: in u and v, or in x1, x2, ….
    Simplex(usize),
    Square,
    Polygon,
}

pub(super) struct Setting {
    pub coordinates: Option<Coordinates>,
    pub parameters: Vec<Parameter>,
    /// The user's parameters, and then t and x1, x2, …, which the language reads as further ones.
    names: Vec<Parameter>,
    /// What the texts that were read divide by. Their formulas may have lost it.
    divisors: Mutex<Vec<Expr>>,
}

impl Setting {
    pub(super) fn new(polygon: Option<&Polygon>, parameters: &[Parameter]) -> Result<Self> {
        ensure!(
            parameters.iter().all(|own| !own.is_per_vertex),
            "a matrix has no parameters at each vertex"
        );
        let parameters = Parameter::expanded(parameters, None)?;
        if let Some(Parameter { name, .. }) = parameters.iter().find(|own| own.is_fixed()) {
            return Err(invalid!(
                "the range of `{name}` has one value, so write that in its place"
            ));
        }
        let variables =
            ["t".into()].into_iter().chain((1..=DIMENSIONS).map(|k| format!("x{k}"))).collect_vec();
        if let Some(Parameter { name, .. }) =
            parameters.iter().find(|own| variables.contains(&own.name))
        {
            return Err(invalid!(
                "`{name}` is a variable of the bases, so a parameter needs another name"
            ));
        }
        let variables: Vec<_> = variables.iter().map(|name| name.parse()).try_collect()?;
        let coordinates =
            polygon.map(|polygon| Coordinates::new(polygon).with_parameters(&parameters));
        Ok(Self {
            coordinates,
            names: [&parameters[..], &variables].concat(),
            parameters,
            divisors: Mutex::default(),
        })
    }

    /// The number of coordinates of a place, which follow [`Variable::nth`].
    pub(super) fn width(&self) -> usize {
        2 + self.names.len()
    }

    pub(super) fn name(&self, variable: Variable) -> &str {
        match variable {
            Variable::Parameter(k) => &self.names[k].name,
            Variable::U => "u",
            _ => "v",
        }
    }

    pub(super) fn is_parameter(&self, variable: Variable) -> bool {
        matches!(variable, Variable::Parameter(k) if k < self.parameters.len())
    }

    pub(super) fn t(&self) -> Variable {
        Variable::Parameter(self.parameters.len())
    }

    pub(super) fn variables(&self, cell: Cell) -> Vec<Variable> {
        match cell {
            Cell::Interval | Cell::Simplex(1) => vec![self.t()],
            Cell::Simplex(2) | Cell::Square | Cell::Polygon => vec![Variable::U, Variable::V],
            Cell::Simplex(dimension) => {
                (1..=dimension).map(|k| Variable::Parameter(self.parameters.len() + k)).collect()
            }
        }
    }

    /// The variables of some formulas that are not parameters.
    pub(super) fn variables_in<'a>(
        &self,
        formulas: impl IntoIterator<Item = &'a Expr>,
    ) -> Vec<Variable> {
        Expr::variables(formulas)
            .into_iter()
            .filter(|&variable| !self.is_parameter(variable))
            .collect()
    }

    /// The functions of just the variables in some formulas, and those variables.
    pub(super) fn functions<'a>(
        &self,
        formulas: impl IntoIterator<Item = &'a Expr> + Clone,
    ) -> Result<(Functions, Vec<Variable>)> {
        let variables = Expr::variables(formulas.clone());
        let mut functions = Functions::of_variables(self.field(formulas)?, &variables)?;
        functions.suspect_atoms();
        Ok((functions, variables))
    }

    pub(super) fn field<'a>(&self, formulas: impl IntoIterator<Item = &'a Expr>) -> Result<Field> {
        Expr::common_field(Field::rationals(), formulas)
    }

    pub(super) fn is_zero(&self, formula: &Expr) -> Result<bool> {
        Ok(self.functions([formula])?.0.evaluate(formula)?.is_zero())
    }

    /// A formula's value at a place.
    pub(super) fn at(&self, formula: &Expr, place: &[Number]) -> Result<Number> {
        Functions::at(self.field([formula])?, place)?.number(formula)
    }

    /// The formulas of a text that has one, or several between round brackets.
    pub(super) fn read(&self, text: &str) -> Result<Vec<Expr>> {
        let reading =
            read(text, &PolygonNames::with_parameters(self.coordinates.as_ref(), &self.names))?;
        ensure!(reading.relations.is_empty(), "expected a formula, not a comparison");
        let typed = &reading.divisors.typed;
        check_divisors(
            text,
            typed,
            &mut self.functions(typed.iter().map(|(_, divisor)| divisor))?.0,
        )?;
        let mut divisors = self.divisors.lock().unwrap_or_else(PoisonError::into_inner);
        divisors.extend(typed.iter().map(|(_, divisor)| divisor.clone()));
        Ok(reading.formulas)
    }

    /// The inverses of those divisors in the texts so far that have a parameter.
    pub(super) fn inverses(&self) -> Vec<Expr> {
        let divisors = self.divisors.lock().unwrap_or_else(PoisonError::into_inner);
        let is_open = |divisor: &&Expr| {
            Expr::variables([*divisor]).into_iter().any(|own| self.is_parameter(own))
        };
        divisors.iter().filter(is_open).map(|divisor| divisor.pow(-1)).collect()
    }
}
