//! A problem as formulas in numbered unknowns.

use std::collections::HashMap;
use std::sync::Arc;

use itertools::Itertools;

use super::Problem;
use super::expansion::Expansion;
use crate::Result;
use crate::claims::{self, Identities};
use crate::domain::{Coordinates, OpenPolygon, Parameter, Unknowns};
use crate::error::{ensure, invalid};
use crate::expr::language::check_divisors;
use crate::expr::syntax::{Form, parse_freely};
use crate::expr::{Expr, Functions, Relation, Variable};
use crate::number::Field;
use crate::prove::Theorem;
use crate::scheme::{Requirement, Scheme};

#[derive(Default)]
pub(super) struct System {
    /// The name of each [`Variable::Unknown`].
    pub unknowns: Vec<String>,
    pub parameters: Vec<Parameter>,
    /// What must be zero for all u and v, in groups that share their parts.
    pub identities: Vec<Vec<Expr>>,
    /// What must not be zero for all u and v, the innermost first.
    pub divisors: Vec<Expr>,
    /// Comparisons that do not depend on the point.
    pub requirements: Vec<Requirement>,
    /// What must be positive for u from 0 to 1, with the side that u runs along.
    pub factors: Vec<(Expr, isize)>,
    pub max_degree: usize,
}

fn has_unknown(formula: &Expr) -> bool {
    Expr::variables([formula]).iter().any(|own| matches!(own, Variable::Unknown(_)))
}

/// Formulas on a side, along which u then runs from 0 to 1.
fn restricted(
    formulas: &[Expr],
    coordinates: Option<&Coordinates>,
    side: Option<isize>,
) -> Vec<Expr> {
    let Some((coordinates, side)) = coordinates.zip(side) else { return formulas.into() };
    let side = side % coordinates.polygon.sides() as isize;
    let point = [0, 1].map(|c| {
        let start = coordinates.vertex(side - 1, c);
        (coordinates.vertex(side, c) - &start) * Expr::u() + start
    });
    Expr::substituted(formulas, &point)
}

impl Problem {
    /// Whether an unknown is a family. Fails if nothing names it.
    pub(super) fn is_family(&self, unknown: &Parameter) -> Result<bool> {
        let (Theorem { statement, scheme, degree, open, vertices, .. }, name) =
            (&self.theorem, &unknown.name);
        let parsed = self.claim.is_none().then(|| parse_freely(statement)).transpose()?;
        let mentions = parsed.iter().flat_map(|parsed| parsed.term.mentions()).collect_vec();
        let is_typed = |form| {
            mentions
                .iter()
                .any(|own| own.spelling == *name && own.form == form && own.binder().is_none())
        };
        let is_declared = |form| {
            scheme
                .iter()
                .filter_map(Scheme::program)
                .any(|program| program.parameters(form).contains(&name.as_str()))
        };
        let is_degree = name == "d" && (degree.is_some() || scheme.is_some());
        let mut words = open
            .0
            .values()
            .chain(vertices)
            .flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let is_plain = !is_degree
            && (is_typed(Form::Plain)
                || is_declared(Form::Plain)
                || words.contains(&name.as_str()));
        let is_indexed = is_typed(Form::Indexed) || is_declared(Form::Indexed);
        ensure!(
            is_indexed || !is_degree,
            "`d` is the degree here, so an unknown needs another name"
        );
        ensure!(
            is_plain || is_indexed,
            "the unknown `{name}` is named neither by the equations nor by a scheme's `param` or option"
        );
        Ok(!is_plain || unknown.is_per_vertex)
    }
}

impl System {
    pub(super) fn of(problem: &Problem) -> Result<Self> {
        let Problem { theorem, unknowns: sought, claim } = problem;
        if let Some(name) =
            sought.iter().chain(&theorem.parameters).map(|own| &own.name).duplicates().next()
        {
            return Err(invalid!("`{name}` is given twice among the unknowns and the parameters"));
        }
        ensure!(
            theorem.parameters.iter().all(|own| !own.is_per_vertex && !own.is_fixed()),
            "a parameter of equations is one name with more than one value; for an unknown at each vertex, write it with an index"
        );
        let kinds: Vec<_> =
            sought.iter().map(|unknown| problem.is_family(unknown)).try_collect()?;
        let of_kind = |wanted: bool| {
            sought.iter().zip(&kinds).filter(move |(_, kind)| **kind == wanted).map(|(own, _)| own)
        };
        // The language reads a single unknown as one more parameter.
        let all = theorem.parameters.iter().chain(of_kind(false)).cloned().collect_vec();
        let widened = Theorem { parameters: all.clone(), ..theorem.clone() };
        let families = Arc::new(Unknowns::new(
            &of_kind(true)
                .map(|own| own.name.clone())
                .chain(claim.iter().flat_map(|_| claims::NET.map(String::from)))
                .collect_vec(),
        ));
        let mut coordinates = widened.coordinates(
            "equations are solved on one polygon at a time; give numbers, not `any`",
        )?;
        coordinates.iter_mut().for_each(|own| own.unknowns = families.clone());
        let mut system = Self {
            parameters: theorem.parameters.clone(),
            max_degree: theorem.max_degree,
            ..Self::default()
        };
        if let Some(text) = &theorem.vertices {
            system.requirements.extend(
                OpenPolygon::read(text, &all)?
                    .areas
                    .into_iter()
                    .map(|area| (area, Relation::Above)),
            );
        }
        let mut about = None;
        if let Some((scheme, coordinates)) = theorem.scheme.as_ref().zip(coordinates.as_ref()) {
            let (coordinates, required) =
                theorem.open.read_with_requirements(scheme, coordinates)?;
            system.requirements.extend(required);
            about = Some((scheme, coordinates));
        }
        match (claim, about) {
            (None, _) => system.read(&widened, coordinates.as_ref(), &families)?,
            (Some(name), Some((scheme, coordinates))) => {
                system.claim(name, scheme, &coordinates, theorem)?
            }
            (Some(_), None) => return Err(invalid!("a claim is about a scheme; give ‹scheme›")),
        }
        let (mut single, mut family, mut members) = (theorem.parameters.len().., 0.., Vec::new());
        for (unknown, &is_family) in sought.iter().zip(&kinds) {
            let own = match is_family {
                true => family.next().map_or(Vec::new(), |k| families.members(k)),
                false => Vec::from_iter(
                    single.next().map(|k| (unknown.name.clone(), Variable::Parameter(k))),
                ),
            };
            for variable in own.iter().map(|(_, variable)| Expr::variable(*variable)) {
                system
                    .requirements
                    .extend(unknown.low.iter().map(|low| (&variable - low, Relation::AtLeast)));
                system
                    .requirements
                    .extend(unknown.high.iter().map(|high| (&variable - high, Relation::AtMost)));
            }
            members.extend(own);
        }
        members.extend((family.start..families.names.len()).flat_map(|k| families.members(k)));
        ensure!(!members.is_empty(), "there is no unknown; name them with ‹for›");
        system.number(members);
        system.requirements.retain(|(formula, _)| {
            has_unknown(formula) || claim.is_none() && Expr::variables([formula]).is_empty()
        });
        // A name such as s[0] may be 0/0 all along a side.
        let known = system
            .divisors
            .iter()
            .filter(|own| theorem.side.is_some() && !has_unknown(own))
            .cloned()
            .collect_vec();
        let mut expansion = Expansion::of(&known, system.max_degree)?;
        for divisor in &known {
            ensure!(
                !expansion.fraction(divisor)?[0].is_zero(),
                "the equations divide by zero all along this side"
            );
        }
        Ok(system)
    }

    /// Gives the unknowns their names, and their positions for numbers.
    fn number(&mut self, members: Vec<(String, Variable)>) {
        let numbered = |(k, (_, variable)): (usize, &(String, Variable))| {
            (*variable, Expr::variable(Variable::Unknown(k)))
        };
        let numbered: HashMap<_, _> = members.iter().enumerate().map(numbered).collect();
        let places = itertools::chain!(
            self.identities.iter_mut().flatten(),
            &mut self.divisors,
            self.requirements.iter_mut().map(|own| &mut own.0),
            self.factors.iter_mut().map(|own| &mut own.0),
        )
        .collect_vec();
        let replaced =
            Expr::replaced(&places.iter().map(|own| (**own).clone()).collect_vec(), |variable| {
                numbered.get(&variable).cloned()
            });
        places.into_iter().zip(replaced).for_each(|(place, formula)| *place = formula);
        self.unknowns = members.into_iter().map(|(name, _)| name).collect();
    }

    fn read(
        &mut self,
        theorem: &Theorem,
        coordinates: Option<&Coordinates>,
        families: &Unknowns,
    ) -> Result<()> {
        let reading = theorem.read_with(coordinates, families)?;
        ensure!(!reading.relations.is_empty(), "expected equations, such as `a*u + b == 2*u - 1`");
        ensure!(reading.integrals.is_empty(), "only integrals of polynomials can be solved for");
        ensure!(
            reading.hypotheses.is_empty()
                && Expr::radicals(reading.formulas.iter().chain(&reading.divisors.built_in))
                    .is_empty(),
            "with a hypothesis or a root, only one unknown can be solved for"
        );
        let on_region = |formulas: &[Expr]| restricted(formulas, coordinates, theorem.side);
        let (columns, typed): (Vec<_>, Vec<_>) = reading.divisors.typed.iter().cloned().unzip();
        let typed = on_region(&typed);
        let field = Expr::common_field(Field::rationals(), &typed)?;
        let mut functions = Functions::of_variables(field, &Expr::variables(&typed))?;
        check_divisors(
            &theorem.statement,
            &columns.into_iter().zip(typed.clone()).collect_vec(),
            &mut functions,
        )?;
        let (differences, relations): (Vec<_>, Vec<_>) =
            reading.comparisons().map(|(left, relation, right)| (left - right, relation)).unzip();
        let (differences, mut identities) = (on_region(&differences), Vec::new());
        self.divisors =
            Expr::divisors(differences.iter().chain(&on_region(&reading.divisors.built_in)));
        self.divisors.extend(typed);
        for (difference, relation) in differences.into_iter().zip(relations) {
            if relation == Relation::Equal {
                identities.push(difference);
                continue;
            }
            ensure!(
                !Expr::variables([&difference]).into_iter().any(|own| own.is_of_point()
                    || matches!(own, Variable::Parameter(k) if k < self.parameters.len())),
                "beside equations, or with several unknowns, an inequality may have the unknowns alone"
            );
            self.requirements.push((difference, relation));
        }
        self.identities = vec![identities];
        Ok(())
    }

    fn claim(
        &mut self,
        name: &str,
        scheme: &Scheme,
        coordinates: &Coordinates,
        theorem: &Theorem,
    ) -> Result<()> {
        ensure!(
            theorem.vertices.is_none() && theorem.side.is_none(),
            "a claim is about all of a polygon whose vertices are numbers"
        );

        self.divisors = Expr::divisors(
            scheme.blends_in(coordinates)?.iter().chain(&scheme.dropped_inverses(coordinates)?),
        );
        for Identities { side, differences, factor } in
            claims::identities(name, scheme, coordinates)?
        {
            let differences = restricted(&differences, Some(coordinates), side);
            self.divisors.extend(Expr::divisors(&differences));
            self.identities.push(differences);
            self.factors.extend(
                restricted(factor.as_slice(), Some(coordinates), side).into_iter().zip(side),
            );
        }
        Ok(())
    }
}
