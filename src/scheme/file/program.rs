//! A scheme file, worked out for a number of sides, a degree and its settings.

use std::path::PathBuf;

use itertools::Itertools;

use super::declarations::{Declarations, Layout, Points};
use super::resolution::Uses;
use crate::cache::Recent;
use crate::domain::{Coordinates, Polygon};
use crate::error::{ensure, invalid};
use crate::expr::language::{Divisors, Names, Reader, Reading, Scope, Value, check_divisors};
use crate::expr::syntax::{Definition, Form, Relation, Term, error_at};
use crate::expr::{Combination, Expr, Functions, Samples, Variable, degree_bound};
use crate::number::{Field, Number};
use crate::scheme::definition::{Facts, Net, Total};
use crate::scheme::families::spatch;
use crate::scheme::names::NetNames;
use crate::scheme::rows::Rows;
use crate::scheme::{Label, Scheme};
use crate::{Error, Result, limits};

pub(crate) struct Program {
    pub text: String,
    /// For messages only.
    pub path: Option<PathBuf>,
    pub(super) declared: Declarations,
    pub(super) uses: Uses,
    facts: Recent<(Scheme, Polygon, Facts)>,
}

impl Program {
    pub(crate) fn parse(text: &str, path: Option<PathBuf>) -> Result<Self> {
        // With a line end, every error names its line.
        let text = format!("{}\n", text.trim_end());
        let mut declared = Declarations::parse(&text)?;
        let uses = declared.resolve(&text)?;
        Ok(Self { text, path, declared, uses, facts: Recent::default() })
    }

    pub(crate) fn is_affine(&self) -> bool {
        self.uses.is_affine
    }

    fn in_file<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.path.iter().fold(error, |error, path| error.in_file(path)))
    }

    pub(super) fn net(&self, scheme: &Scheme) -> Net {
        match self.declared.layout {
            Some(Layout::Ribbons) => Net::Rows(Rows {
                has_centre: self.uses.has_centre || scheme.degree == 2,
                ..Rows::ribbons(scheme)
            }),
            Some(Layout::Layers) => Net::Rows(Rows::layers(scheme.sides, scheme.degree)),
            Some(Layout::Simplex) => Net::Simplex,
            _ => Net::Other,
        }
    }

    /// Runs `job` in the scope of the parameters and the definitions.
    fn run<'a, T>(
        &'a self,
        scheme: &Scheme,
        names: &'a NetNames,
        job: impl FnOnce(&mut Reader<'a>, &Scope<'a>) -> Result<T>,
    ) -> Result<T> {
        let mut reader = Reader::new(&self.text, names, limits::SCHEME_OPERATIONS);
        let mut scope = Scope::default();
        let attempt = || {
            for definition @ Definition { name, body, .. } in &self.declared.parameters {
                if name.form == Form::Indexed {
                    scope = match names.family(&name.spelling) {
                        Some(family) => scope.with_unknowns(name, family),
                        None => reader.define(&scope, std::slice::from_ref(definition))?,
                    };
                    continue;
                }
                let left_open = &names.vocabulary().variables[2..];
                let open = left_open.iter().position(|variable| *variable == name.spelling);
                let value = match (open, scheme.set.get(&name.spelling)) {
                    _ if let Some(formula) = names.option(&name.spelling) => {
                        Value::Formula(formula)
                    }
                    (Some(k), _) => Value::Formula(Expr::variable(Variable::Parameter(k))),
                    (_, Some(value)) => Number::from(value.clone()).into(),
                    _ if let Some(text) = scheme.set_irrational.get(&name.spelling) => {
                        crate::Polynomial::parse(text, &[])?.constant_term().remove(0).into()
                    }
                    _ => reader.constant(body, &scope)?.into(),
                };
                scope = scope.with(name, value);
            }
            let scope = reader.define(&scope, &self.declared.definitions)?;
            job(&mut reader, &scope)
        };
        self.in_file(attempt())
    }

    /// The names of its plain parameters, or of its families.
    pub(crate) fn parameters(&self, form: Form) -> impl Iterator<Item = &str> {
        let names = self.declared.parameters.iter().map(|parameter| &parameter.name);
        names.filter(move |name| name.form == form).map(|name| name.spelling.as_str())
    }

    pub(crate) fn has_parameter(&self, name: &str) -> bool {
        self.parameters(Form::Plain).contains(&name)
    }

    /// The comparisons that it requires of what the coordinates leave open.
    pub(crate) fn open_requirements(
        &self,
        scheme: &Scheme,
        coordinates: &Coordinates,
    ) -> Result<Vec<(Expr, Relation, Expr)>> {
        self.run(scheme, &NetNames::new(scheme, Some(coordinates), &[]), |reader, scope| {
            let mut reading = Reading::default();
            for (condition, written) in &self.declared.requirements {
                match reader.condition(condition, scope) {
                    Ok(true) => {}
                    Ok(false) => {
                        return reader
                            .at(condition, Err(invalid!("this scheme requires {written}")));
                    }
                    Err(_) => reader.statement(condition, scope, &mut reading)?,
                }
            }
            Ok(reading
                .comparisons()
                .map(|(left, relation, right)| (left.clone(), relation, right.clone()))
                .collect())
        })
    }

    pub(super) fn labels(&self, scheme: &Scheme) -> Result<Vec<Label>> {
        let known = || self.parameters(Form::Plain);
        if let Some(name) = scheme.set_names().find(|name| !known().contains(&name.as_str())) {
            return self.in_file(Err(if known().count() == 0 {
                invalid!("this scheme has no `param` to set")
            } else {
                Error::unknown("parameter", name, known())
            }));
        }
        let (n, d, names) = (scheme.sides, scheme.degree, NetNames::new(scheme, None, &[]));
        let declared = self.run(scheme, &names, |reader, scope| {
            for (condition, written) in &self.declared.requirements {
                if !reader.condition(condition, scope)? {
                    let unmet = invalid!("this scheme requires {written}, but n = {n} and d = {d}");
                    return reader.at(condition, Err(unmet));
                }
            }
            let mut labels = Vec::new();
            for points in &self.declared.points {
                listed(reader, points, 0, scope, &mut labels)?;
                if let Some(twice) = labels.iter().duplicates().next() {
                    let message = format!("the label {twice} is declared twice");
                    return Err(error_at(&self.text, points.column, message));
                }
            }
            Ok(labels)
        })?;
        match self.net(scheme) {
            Net::Rows(net) => {
                let least = if self.declared.layout == Some(Layout::Ribbons) { 2 } else { 1 };
                ensure!(d >= least, "this net has degree {least} or more, not {d}");
                Ok(net.labels())
            }
            Net::Simplex => spatch::labels(scheme),
            _ if declared.is_empty() => {
                self.in_file(Err(invalid!("this scheme has no points for n = {n} and d = {d}")))
            }
            _ => Ok(declared),
        }
    }

    /// A declared combination of the points, and what it divides by.
    fn combination(
        &self,
        term: &Term,
        scheme: &Scheme,
        coordinates: &Coordinates,
    ) -> Result<(Combination, Divisors)> {
        let labels = self.labels(scheme)?;
        self.run(scheme, &NetNames::new(scheme, Some(coordinates), &labels), |reader, scope| {
            if let Value::Points(points) = reader.value(term, scope)? {
                return Ok((points, reader.divisors()));
            }
            reader.at(term, Err(invalid!("the formula is not linear in the points: it has none")))
        })
    }

    fn surface_term(&self) -> Result<&Term> {
        self.declared.surface.as_ref().ok_or_else(|| invalid!("the file has no `surface` line"))
    }

    pub(super) fn surface(
        &self,
        scheme: &Scheme,
        coordinates: &Coordinates,
    ) -> Result<Combination> {
        Ok(self.combination(self.surface_term()?, scheme, coordinates)?.0)
    }

    /// The inverse of each divisor that the text has and the blending functions have lost, as in `0*(1/u)`;
    /// and each root that they have lost.
    pub(crate) fn dropped_inverses(
        &self,
        scheme: &Scheme,
        coordinates: &Coordinates,
    ) -> Result<Vec<Expr>> {
        let (surface, Divisors { typed, built_in }) =
            self.combination(self.surface_term()?, scheme, coordinates)?;
        let blends = surface.blends(self.labels(scheme)?.len());
        let kept = [Expr::divisors(&blends), Expr::radicals(&blends)].concat();
        let kept: foldhash::HashSet<_> = kept.iter().map(Expr::address).collect();
        let typed = typed.into_iter().map(|(_, divisor)| divisor);
        let all = Expr::divisors(&built_in).into_iter().chain(typed);
        let dropped = all.filter(|divisor| !kept.contains(&divisor.address()));
        let roots =
            Expr::radicals(&built_in).into_iter().filter(|root| !kept.contains(&root.address()));
        Ok(dropped.map(|divisor| divisor.pow(-1)).chain(roots).collect())
    }

    /// Where a fill takes the polygon's centre, if the file says.
    pub(crate) fn middle(
        &self,
        scheme: &Scheme,
        coordinates: &Coordinates,
    ) -> Result<Option<Combination>> {
        let Some(term) = &self.declared.middle else { return Ok(None) };
        Ok(Some(self.combination(term, scheme, coordinates)?.0))
    }

    /// The positions of the points `row(side, j, k)`, if the file defines that and they are in the net.
    pub(crate) fn row(&self, scheme: &Scheme, side: isize, k: usize) -> Option<Vec<usize>> {
        let (row, labels) = (self.uses.row?, self.labels(scheme).ok()?);
        let positions = self.run(scheme, &NetNames::new(scheme, None, &labels), |reader, scope| {
            let position = |j: usize| {
                let indices = [side as i64, j as i64, k as i64].map(|i| Value::from(i).into());
                match reader.apply(row, indices.into(), scope) {
                    Ok(Value::Points(Combination::Point(position))) => Some(position),
                    _ => None,
                }
            };
            Ok((0..=scheme.degree).map(position).collect())
        });
        positions.ok()?
    }

    /// Works the formula out, so that whatever is wrong with it shows here.
    pub(super) fn facts(&self, scheme: &Scheme, polygon: &Polygon) -> Result<Facts> {
        // Without its text, the key does not keep this program alive.
        let key = Scheme { text: None, ..scheme.clone() };
        let known = self.facts.find(|(scheme, domain, facts)| {
            (*scheme == key && domain.vertices() == polygon.vertices()).then(|| facts.clone())
        });
        if let Some(facts) = known {
            return Ok(facts);
        }
        let term = self.surface_term()?;
        let coordinates = Coordinates::new(polygon);
        let (surface, Divisors { typed, .. }) = self.combination(term, scheme, &coordinates)?;
        let count = self.labels(scheme)?.len();
        let total = surface.of_values(&vec![&Number::one(); count]).unwrap_or_else(|| 0.into());
        let divisors = || typed.iter().map(|(_, divisor)| divisor);
        let field = Expr::common_field(polygon.field(), divisors().chain([&total]))?;
        let mut samples = Samples::new(field, 1, 2);
        if divisors().any(|divisor| samples.of(divisor).is_none_or(|values| values.contains(&0))) {
            self.in_file(check_divisors(&self.text, &typed, &mut Functions::symbolic(field, 2)?))?;
        }
        let is_irrational = self.uses.has_irrational_constants || !scheme.set_irrational.is_empty();
        let facts = Facts {
            field: if is_irrational { field } else { Field::rationals() },
            degree_bound: degree_bound(std::slice::from_ref(&total)),
            is_affine: self.uses.is_affine,
            has_roots: total.has_radicals(),
            total: Some(Total::new(total, coordinates.lines.as_slice())),
        };
        self.facts.keep((key, polygon.clone(), facts.clone()));
        Ok(facts)
    }

    /// An error about the surface as a whole.
    pub(crate) fn at_surface<T>(&self, message: &str) -> Result<T> {
        self.in_file(Err(error_at(&self.text, self.surface_term()?.column, message)))
    }
}

/// Adds the labels of a `points` line, for all values of its counters from `depth` on.
fn listed<'a>(
    reader: &mut Reader<'a>,
    points: &'a Points,
    depth: usize,
    scope: &Scope<'a>,
    labels: &mut Vec<Label>,
) -> Result<()> {
    if let Some((counter, [first, last])) = points.ranges.get(depth) {
        for value in reader.integer(first, scope)?..=reader.integer(last, scope)? {
            let spent = reader.spend(1);
            reader.at(last, spent)?;
            listed(reader, points, depth + 1, &scope.with(counter, value.into()), labels)?;
        }
        return Ok(());
    }
    if points.condition.as_ref().map_or(Ok(true), |condition| reader.condition(condition, scope))? {
        let entry = |term: &'a Term| {
            let value = u32::try_from(reader.integer(term, scope)?);
            let value =
                value.map_err(|_| invalid!("a label's entries are whole numbers from 0 up"));
            reader.at(term, value)
        };
        let entries: Vec<_> = points.entries.iter().map(entry).try_collect()?;
        labels.push(if entries.is_empty() { Label::Centre } else { Label::Index(entries) });
    }
    limits::check("the number of control points", labels.len(), limits::TERMS)
}
