//! The way from a system to its solutions: linear equations are solved and substituted for as long
//! as there are any, and what is left goes to a Gröbner basis.

use itertools::Itertools;

use super::admission::{Admission, Candidate, FORM};
use super::expansion::{Expansion, formula_in};
use super::ideal::Ideal;
use super::linear::{Row, Rows, formulas, substituted};
use super::points::Points;
use super::system::System;
use super::{Solution, Solved, real};
use crate::basis::{Flat, Value};
use crate::expr::{Expr, Variable};
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::{Error, Result, parallel};

/// A system on its way. At any time it has the solutions that it had at first, and perhaps some
/// more for which a divisor is zero.
pub(super) struct Elimination<'a> {
    pub system: &'a System,
    rows: Vec<Row>,
    /// Whether those are all of the identities, as they were given.
    is_affine: bool,
    /// The solutions of the rows.
    pub flat: Option<Flat>,
    /// Once the first round is over, polynomials in the flat's free unknowns.
    pub rest: Vec<Expr>,
    /// Inequalities that could not be decided.
    pub provisos: Vec<String>,
}

/// None where a formula divides by zero.
pub(super) fn if_defined<T>(attempt: Result<T>) -> Result<Option<T>> {
    match attempt {
        Err(Error::Undefined(_)) => Ok(None),
        other => other.map(Some),
    }
}

impl<'a> Elimination<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        Self {
            system,
            rows: Vec::new(),
            is_affine: false,
            flat: None,
            rest: Vec::new(),
            provisos: Vec::new(),
        }
    }

    /// Takes the affine formulas for rows, and gives back the others.
    fn take_rows(&mut self, formulas: &[Expr]) -> Vec<Expr> {
        let mut rows = Rows::new(self.system.unknowns.len());
        let is_left = |formula: &&Expr| rows.of(formula).map(|row| self.rows.push(row)).is_none();
        formulas.iter().filter(is_left).cloned().collect()
    }

    fn flat_of(&self, rows: &[Row]) -> Result<Option<Flat>> {
        Ok(if_defined(Flat::of(rows, self.system.unknowns.len(), &self.system.parameters))?
            .flatten())
    }

    /// All real solutions. [`Error::Limit`] says why they were not found.
    pub(super) fn solutions(&mut self) -> Result<Vec<Solution>> {
        let system = self.system;
        let mut groups = system.identities.iter().map(|group| self.take_rows(group)).collect_vec();
        self.is_affine = groups.iter().all(Vec::is_empty);
        loop {
            let Some(flat) = self.flat_of(&self.rows)? else { return Ok(Vec::new()) };
            let values = formulas(&flat, system.parameters.len());
            let expand = |group: &Vec<Expr>| -> Result<Vec<Expr>> {
                let group = substituted(group, &values);
                let mut expansion = Expansion::of(&group, system.max_degree)?;
                group.iter().map(|formula| expansion.equations(formula)).flatten_ok().collect()
            };
            let Some(equations) = if_defined(parallel::try_map(&groups, expand))? else {
                return Ok(Vec::new());
            };
            let (equations, known) = (equations.concat(), self.rows.len());
            (self.flat, self.rest) = (Some(flat.clone()), equations.clone());
            if equations.is_empty() {
                return Ok(Vec::from_iter(self.of_flat(flat)?));
            }
            groups = vec![self.take_rows(&equations)];
            if self.rows.len() > known {
                continue;
            }
            let mut expansion = Expansion::of(&equations, system.max_degree)?;
            let polynomials: Vec<_> = equations
                .iter()
                .map(|own| expansion.fraction(own).map(|[above, _]| above))
                .try_collect()?;
            let variables = &expansion.variables;
            if variables.iter().any(|own| matches!(own, Variable::Parameter(_))) {
                // The equations that have no parameter may still imply linear ones.
                let free_of_them = polynomials.iter().filter(|own| {
                    expansion
                        .variables_in(own)
                        .iter()
                        .all(|own| matches!(own, Variable::Unknown(_)))
                });
                let basis =
                    Ideal::new(variables.len(), &free_of_them.cloned().collect_vec())?.basis();
                self.take_rows(
                    &basis
                        .iter()
                        .map(|own| formula_in(&own.square_free(), variables))
                        .collect_vec(),
                );
                if self.rows.len() > known {
                    continue;
                }
                return Err(Error::Limit(
                    "equations that are not linear are solved only where they have no parameter"
                        .into(),
                ));
            }
            let ideal = Ideal::new(variables.len(), &polynomials)?;
            let as_formulas = |all: Vec<Polynomial>| {
                all.iter().map(|own| formula_in(own, variables)).collect_vec()
            };
            self.rest = as_formulas(ideal.basis());
            groups = vec![self.take_rows(&self.rest.clone())];
            if self.rows.len() > known || Expr::variables(&self.rest).len() < variables.len() {
                continue;
            }
            let field = Expr::common_field(expansion.field, &values)?;
            let mut points = Points::of(&ideal, field)?;
            if points.is_none() {
                let more = real::consequences(&ideal)?;
                if !more.is_empty() {
                    groups[0].extend(as_formulas(more));
                    continue;
                }
                points = self.without_poles(&ideal, variables, &values, field)?;
            }
            let points = points.ok_or_else(|| {
                Error::Limit(
                    "the equations are not linear, and have infinitely many complex solutions"
                        .into(),
                )
            })?;
            return self.at_points(&flat, variables, &points);
        }
    }

    /// The zeros at which no divisor is zero, by Rabinowitsch's trick: one more variable is the
    /// inverse of their product. None if they are still infinitely many.
    fn without_poles(
        &self,
        ideal: &Ideal,
        variables: &[Variable],
        values: &[Expr],
        field: Field,
    ) -> Result<Option<Points>> {
        let count = variables.len();
        let fits =
            |divisor: &Expr| Expr::variables([divisor]).iter().all(|own| variables.contains(own));
        let mut all = variables.iter().copied().map(Expr::variable).collect_vec();
        all.push(
            self.system
                .divisors
                .iter()
                .map(|own| substituted(std::slice::from_ref(own), values).remove(0))
                .filter(fits)
                .product(),
        );
        all.extend(self.rest.iter().cloned());
        let mut wider = Expansion::of(&all, self.system.max_degree)?;
        let Some([product, _]) = if_defined(wider.fraction(&all[count]))? else { return Ok(None) };
        let inverse =
            product.square_free().widened(count + 1).times(&Polynomial::variable(count + 1, count));
        let mut polynomials = ideal.basis();
        polynomials.push(inverse.minus(&Polynomial::scalar(&Number::one())));
        Points::of(&Ideal::new(count + 1, &polynomials)?, field.common(wider.field)?)
    }

    fn admitted(&mut self, candidate: Candidate) -> Result<Option<Solution>> {
        match self.system.admit(candidate)? {
            Admission::Yes(solution) => Ok(Some(solution)),
            Admission::No => Ok(None),
            Admission::Provided(provisos) => {
                self.provisos = provisos;
                Err(Error::Limit(
                    "it was not decided which solutions of the equations meet the inequalities"
                        .into(),
                ))
            }
        }
    }

    fn of_flat(&mut self, flat: Flat) -> Result<Option<Solution>> {
        let formulas = formulas(&flat, self.system.parameters.len());
        let particular = flat.point.into_iter().map(Solved::Value).collect();
        self.admitted(Candidate {
            particular,
            directions: flat.directions,
            formulas,
            root: None,
            is_checked: self.is_affine,
        })
    }

    /// The solutions on a flat at which some of its free unknowns are the coordinates of a point.
    fn at_points(
        &mut self,
        flat: &Flat,
        variables: &[Variable],
        points: &Points,
    ) -> Result<Vec<Solution>> {
        let coordinates: Vec<_> = points.coordinates[..variables.len()]
            .iter()
            .map(|own| points.values(own))
            .try_collect()?;
        let (mut found, mut with_roots) = (Vec::new(), None);
        for (k, root) in points.roots.iter().enumerate() {
            let equation = |(&variable, values): (&Variable, &Vec<Solved>)| {
                Some(Expr::variable(variable) - values[k].number()?)
            };
            if let Some(equations) =
                variables.iter().zip(&coordinates).map(equation).collect::<Option<Vec<_>>>()
            {
                let mut rows = Rows::new(self.system.unknowns.len());
                let all = self
                    .rows
                    .iter()
                    .cloned()
                    .chain(equations.iter().filter_map(|own| rows.of(own)))
                    .collect_vec();
                if let Some(flat) = self.flat_of(&all)? {
                    found.extend(self.of_flat(flat)?);
                }
                continue;
            }
            let (particulars, formulas) = match &with_roots {
                Some(known) => known,
                None => with_roots.insert(self.in_form(flat, variables, points)?),
            };
            let is_free = |(free, _): &&(usize, _)| !variables.contains(&Variable::Unknown(*free));
            found.extend(self.admitted(Candidate {
                particular:
                    particulars.iter().map(|values: &Vec<Solved>| values[k].clone()).collect(),
                directions: flat.directions.iter().filter(is_free).cloned().collect(),
                formulas: formulas.clone(),
                root: Some(root.clone()),
                is_checked: false,
            })?);
        }
        found.sort_by(|a, b| {
            a.approximation().partial_cmp(&b.approximation()).unwrap_or(std::cmp::Ordering::Equal)
        });
        Ok(found)
    }

    /// Each unknown's value at each point where the other free ones are 0, and as a formula in the points' form.
    fn in_form(
        &self,
        flat: &Flat,
        variables: &[Variable],
        points: &Points,
    ) -> Result<(Vec<Vec<Solved>>, Vec<Expr>)> {
        let coordinate = |variable| {
            variables
                .iter()
                .position(|&own| own == variable)
                .map(|k| formula_in(&points.coordinates[k], &[FORM]))
        };
        let in_form = Expr::replaced(&formulas(flat, self.system.parameters.len()), coordinate);
        let at_zero = substituted(&in_form, &vec![0.into(); in_form.len()]);
        let values = |(formula, own): (&Expr, &Value)| {
            if !Expr::variables([formula]).contains(&FORM) {
                return Ok(vec![Solved::Value(own.clone()); points.roots.len()]);
            }
            let mut expansion = Expansion::of(std::slice::from_ref(formula), usize::MAX)?;
            if expansion.variables.len() > 1 {
                return Err(Error::Limit(
                    "a value would have both a parameter and a root outside the fields of polygons"
                        .into(),
                ));
            }
            points.values(&expansion.fraction(formula)?[0])
        };
        Ok((at_zero.iter().zip(&flat.point).map(values).try_collect()?, in_form))
    }
}
