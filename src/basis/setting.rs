//! The variables, the parameters and the polygon that the formulas of one result share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use itertools::Itertools;

use super::{MatrixOptions, Value};
use crate::Result;
use crate::domain::{Coordinates, OpenPolygon, Parameter, PolygonNames};
use crate::error::{ensure, invalid};
use crate::expr::language::{Reading, check_divisors, read};
use crate::expr::{Expr, Functions, Relation, Variable};
use crate::number::{Field, Number};
use crate::scheme::{OpenOptions, Scheme};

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
    /// The place at which the coordinates have their example, if the vertices have parameters.
    pub example: Option<Vec<Number>>,
    /// What the texts that were read divide by. Their formulas may have lost it.
    divisors: Mutex<Vec<Expr>>,
    /// Lists that must increase.
    chains: Mutex<Vec<Vec<Expr>>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Setting {
    /// With no polygon, and no names for the variables of bases.
    pub(super) fn of_parameters(parameters: &[Parameter]) -> Result<Self> {
        ensure!(
            parameters.iter().all(|own| !own.is_per_vertex),
            "only statements have parameters at each vertex"
        );
        let parameters = Parameter::expanded(parameters, None)?;
        if let Some(Parameter { name, .. }) = parameters.iter().find(|own| own.is_fixed()) {
            return Err(invalid!(
                "the range of `{name}` has one value, so write that in its place"
            ));
        }
        let (coordinates, example, divisors, chains) = Default::default();
        Ok(Self { coordinates, example, names: parameters.clone(), parameters, divisors, chains })
    }

    /// On the polygon that the options give, if any.
    pub(super) fn on_polygon(options: &MatrixOptions) -> Result<Self> {
        let MatrixOptions { polygon, vertices, parameters, .. } = options;
        let mut setting = Self::of_parameters(parameters)?;
        setting.coordinates =
            polygon.as_ref().map(|polygon| Coordinates::new(polygon).with_parameters(parameters));
        if let Some(text) = vertices {
            ensure!(polygon.is_none(), "give a polygon or its vertices as text, not both");
            let OpenPolygon { coordinates, example, areas } = OpenPolygon::read(text, parameters)?;
            setting.divide_by(Expr::divisors(&areas));
            areas.into_iter().for_each(|area| setting.order(vec![0.into(), area]));
            (setting.coordinates, setting.example) = (Some(coordinates), Some(example));
        }
        Ok(setting)
    }

    /// With names for the variables of bases.
    pub(super) fn new(options: &MatrixOptions) -> Result<Self> {
        let mut setting = Self::on_polygon(options)?;
        for name in ["t".into()].into_iter().chain((1..=DIMENSIONS).map(|k| format!("x{k}"))) {
            ensure!(
                setting.parameters.iter().all(|own| own.name != name),
                "`{name}` is a variable of the bases, so a parameter needs another name"
            );
            setting.names.push(name.parse()?);
        }
        Ok(setting)
    }

    pub(super) fn polygon(&self) -> Result<&Coordinates> {
        self.coordinates
            .as_ref()
            .ok_or_else(|| invalid!("a scheme needs a polygon: give ‹sides› or ‹polygon›"))
    }

    /// A scheme's blending functions on the polygon.
    pub(super) fn blends(&self, scheme: &Scheme, open: &OpenOptions) -> Result<Vec<Expr>> {
        let scheme = open.stand_in(scheme)?;
        let (coordinates, required) = open.read_with_requirements(&scheme, self.polygon()?)?;
        for (formula, relation) in required {
            match relation {
                Relation::Above | Relation::AtLeast => self.order(vec![0.into(), formula]),
                Relation::Below | Relation::AtMost => self.order(vec![formula, 0.into()]),
                Relation::Unequal => self.divide_by([formula]),
                Relation::Equal => {
                    ensure!(
                        self.is_zero(&formula)?,
                        "the {scheme} requires an equation that a parameter does not meet"
                    );
                }
            }
        }
        let blends = scheme.blends_in(&coordinates)?;
        if !self.parameters.is_empty() {
            self.divide_by(Expr::divisors(
                blends.iter().chain(&scheme.dropped_inverses(&coordinates)?),
            ));
        }
        Ok(blends)
    }

    pub(super) fn parameter_names(&self) -> Vec<String> {
        self.parameters.iter().map(|parameter| parameter.name.clone()).collect()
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
        self.accept(
            text,
            read(text, &PolygonNames::with_parameters(self.coordinates.as_ref(), &self.names))?,
        )
    }

    /// The formulas of a text that has been read in this setting's variables.
    pub(super) fn accept(&self, text: &str, reading: Reading) -> Result<Vec<Expr>> {
        ensure!(reading.relations.is_empty(), "expected a formula, not a comparison");
        let typed = &reading.divisors.typed;
        let divisors = typed.iter().map(|(_, divisor)| divisor);
        check_divisors(text, typed, &mut self.functions(divisors.clone())?.0)?;
        self.divide_by(divisors.cloned());
        Ok(reading.formulas)
    }

    /// Values as formulas. Their parameters are found by name.
    pub(super) fn formulas(&self, values: &[Value]) -> Result<Vec<Expr>> {
        let variable = |name: &String| {
            let position = self.parameters.iter().position(|own| own.name == *name);
            let position = position.ok_or_else(|| invalid!("`{name}` is no parameter here"));
            position.map(|k| Expr::variable(Variable::Parameter(k)))
        };
        let formula = |value: &Value| {
            Ok(value.formula(&value.names().iter().map(variable).collect::<Result<Vec<_>>>()?))
        };
        values.iter().map(formula).collect()
    }

    /// Notes that a result holds only where these formulas are not identically zero.
    pub(super) fn divide_by(&self, divisors: impl IntoIterator<Item = Expr>) {
        let is_open = |divisor: &Expr| {
            Expr::variables([divisor]).into_iter().any(|own| self.is_parameter(own))
        };
        locked(&self.divisors).extend(divisors.into_iter().filter(is_open));
    }

    /// The inverses of those divisors so far that have a parameter.
    pub(super) fn inverses(&self) -> Vec<Expr> {
        locked(&self.divisors)
            .iter()
            .unique_by(|divisor| divisor.address())
            .map(|divisor| divisor.pow(-1))
            .collect()
    }

    /// Notes that a result holds only where these formulas increase.
    pub(super) fn order(&self, chain: Vec<Expr>) {
        locked(&self.chains).extend((!Expr::variables(&chain).is_empty()).then_some(chain));
    }

    pub(super) fn chains(&self) -> Vec<Vec<Expr>> {
        locked(&self.chains).clone()
    }
}
