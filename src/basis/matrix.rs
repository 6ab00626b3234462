//! The matrix that writes one basis in another, fits it, or holds its integrals.

use itertools::Itertools;

use super::gap::Sampled;
use super::integral::{enclosed_products, normal_equations, products};
use super::list::List;
use super::pieces::Pieces;
use super::ring::Ring;
use super::setting::Setting;
use super::solve::Solution;
use super::{Basis, Gap, Validity, Value};
use crate::Result;
use crate::domain::{Parameter, Polygon};
use crate::error::{ensure, invalid};
use crate::number::{Field, Number};

/// So many sets of points are tried for a witness.
const ATTEMPTS: usize = 6;
/// The digits of what is not exact, unless others are asked for.
pub(crate) const DIGITS: usize = 12;

/// What the bases of a matrix are meant on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MatrixOptions {
    /// The polygon of schemes, and of the names in formulas.
    pub polygon: Option<Polygon>,
    /// In its place, vertices that may have parameters, such as `0,0 1,0 a,b 0,1`.
    pub vertices: Option<String>,
    /// The names that stay symbolic. One that a scheme file has as a `param` is left open there.
    pub parameters: Vec<Parameter>,
    /// A formula for each variable of the first basis, which is composed with them first.
    pub map: Option<String>,
    /// Give the least-squares fit that keeps the derivatives below this order at a curve's ends.
    pub fit: Option<usize>,
    /// The digits of a Gram matrix that is not exact; 12 by default.
    pub digits: Option<usize>,
}

/// An exact matrix, with a label for each row and column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matrix {
    /// What it is, in words.
    pub title: String,
    /// The labels of the rows.
    pub rows: Vec<String>,
    /// The labels of the columns.
    pub columns: Vec<String>,
    /// Row by row.
    pub entries: Vec<Vec<Value>>,
    /// The number of relations among the rows' functions. Unless it is 0, the matrix is one of
    /// many: the one with a zero row for each function that depends on earlier ones.
    pub nullity: usize,
    /// Its parameters, and the values of them for which it holds.
    pub validity: Validity,
    /// For integrals of rational functions: no entry is further than this from its true value.
    pub bound: Option<Number>,
}

/// What became of writing one basis in another.
#[derive(Clone, Debug, PartialEq)]
pub enum Rewriting {
    /// Column k holds the k-th function of the one, written in the other. So it takes the control
    /// points of the one to those of the other.
    Matrix(Matrix),
    /// There is no such matrix.
    Gap(Gap),
}

impl Matrix {
    /// Returns the matrix that writes the basis `from` in the basis `to`, or why there is none.
    /// The two are compared on the domain of `to`. Every column is checked by expansion.
    pub fn between(from: &Basis, to: &Basis, options: &MatrixOptions) -> Result<Rewriting> {
        let setting = &Setting::new(options)?;
        let (source, mut target) = (from.list(setting)?, to.list(setting)?);
        let map = options.map.as_deref().map(|text| setting.read(text)).transpose()?;
        let mut pieces = Pieces::new(setting, &target, Some(&source), map.as_deref())?;
        let count = pieces.targets;
        // Constants are functions of any variables.
        if setting.variables_in(&pieces.all[0].functions[..count]).is_empty()
            && map.is_none()
            && !target.is_spline()
        {
            (target.cell, pieces.cell) = (source.cell, source.cell);
        }
        let variables = setting.variables(target.cell);
        // B-splines of degree 0 have t only in where their pieces end.
        let mut used = setting
            .variables_in(pieces.formulas())
            .into_iter()
            .chain(source.is_spline().then(|| setting.t()));
        if let Some(other) = used.find(|own| !variables.contains(own)) {
            let (other, names) =
                (setting.name(other), variables.iter().map(|&own| setting.name(own)).join(", "));
            return Err(invalid!(
                "{to} is in {names}, but the other basis has {other}; ‹map› takes the one's variables to the other's"
            ));
        }
        let from = options.map.iter().fold(source.name.clone(), |name, map| {
            format!("{name} at {}", map.split_whitespace().format(" "))
        });
        let source = List { name: from, ..source };
        if let Some(keep) = options.fit {
            return Self::fit(setting, &pieces, [&source, &target], keep).map(Rewriting::Matrix);
        }
        // Independent targets need no expansion to show that a function is outside their span.
        let mut samples =
            (0..ATTEMPTS).filter_map(|attempt| Sampled::new(setting, &pieces, attempt).transpose());
        let first = samples.next().transpose()?;
        let (outside, rank) = match first.as_ref().map(|sampled| sampled.outside(count)) {
            Some(outside) if !outside.is_empty() && setting.parameters.is_empty() => {
                (outside, count)
            }
            _ => {
                let mut ring = Ring::new(setting, pieces.formulas())?;
                let Solution { pivots, columns, .. } = ring.solve(
                    &pieces.all.iter().map(|piece| &piece.functions[..]).collect_vec(),
                    count,
                )?;
                let outside = columns.iter().positions(Option::is_none).collect_vec();
                if outside.is_empty() {
                    let title = format!("matrix of {} in {}", source.name, target.name);
                    let columns = columns.into_iter().flatten().collect();
                    let matrix = Self::new(&ring, title, [&source, &target], columns)?;
                    return Ok(Rewriting::Matrix(Self { nullity: count - pivots.len(), ..matrix }));
                }
                (outside, pivots.len())
            }
        };
        let (variables, points, weights, parameters) = Default::default();
        let labels = outside.iter().map(|&k| source.labels[k].clone()).collect();
        let mut gap = Gap {
            from: source.name,
            to: target.name,
            labels,
            variables,
            points,
            weights,
            parameters,
        };
        let shows = |sampled: &Sampled| sampled.outside(rank).contains(&outside[0]);
        if let Some(sampled) = first.into_iter().chain(samples.flatten()).find(shows) {
            sampled.witness(setting, &pieces, outside[0], &mut gap)?;
        }
        Ok(Rewriting::Gap(gap))
    }

    fn fit(
        setting: &Setting,
        pieces: &Pieces,
        [source, target]: [&List; 2],
        keep: usize,
    ) -> Result<Self> {
        let (equations, count) = (normal_equations(setting, pieces, keep)?, pieces.targets);
        let mut ring = Ring::new(setting, equations.iter().flatten().chain(pieces.formulas()))?;
        pieces.all.iter().try_for_each(|piece| ring.cleared(&piece.functions).map(drop))?;
        let Solution { pivots, columns, .. } =
            ring.solve(&equations.iter().map(Vec::as_slice).collect_vec(), count + 2 * keep)?;
        let columns = columns.into_iter().collect::<Option<Vec<_>>>();
        let columns = columns.ok_or_else(|| {
            invalid!("{} cannot keep so many derivatives at both ends; lower ‹keep›", target.name)
        })?;
        let kept = if keep > 0 {
            format!(", keeping the derivatives below order {keep} at the ends")
        } else {
            String::new()
        };
        let title = format!(
            "least-squares fit of {} in {} over {}{kept}",
            source.name,
            target.name,
            target.domain()
        );
        let nullity = count - pivots.iter().filter(|&&pivot| pivot < count).count();
        Ok(Self { nullity, ..Self::new(&ring, title, [source, target], columns)? })
    }

    /// Returns the integrals of the products of a basis's derivatives of one order: the
    /// mass, stiffness and bending matrices for 0, 1 and 2. In several variables the products are
    /// summed over all ways to differentiate so often, as in f_uu g_uu + 2 f_uv g_uv + f_vv g_vv.
    pub fn gram(basis: &Basis, order: usize, options: &MatrixOptions) -> Result<Self> {
        ensure!(
            options.map.is_none() && options.fit.is_none(),
            "‹gram› goes with neither ‹map› nor ‹fit›"
        );
        let setting = &Setting::new(options)?;
        let list = basis.list(setting)?;
        let pieces = Pieces::new(setting, &list, None, None)?;
        let kind = ["mass", "stiffness", "bending"]
            .get(order)
            .map_or(format!("Gram matrix of order {order}"), |kind| format!("{kind} matrix"));
        let title = format!("{kind} of {} over {}", list.name, list.domain());
        let Some(integrals) = products(setting, &pieces, order)? else {
            let (entries, bound) =
                enclosed_products(setting, &pieces, order, options.digits.unwrap_or(DIGITS))?;
            let columns =
                entries.into_iter().map(|row| row.into_iter().map(Value::from).collect()).collect();
            return Ok(Self {
                bound: Some(bound),
                ..Self::new(&Ring::new(setting, [])?, title, [&list; 2], columns)?
            });
        };
        let mut ring = Ring::new(setting, integrals.iter().flatten().chain(pieces.formulas()))?;
        pieces.all.iter().try_for_each(|piece| ring.cleared(&piece.functions).map(drop))?;
        let mut value =
            |integral| ring.functions.evaluate(integral).and_then(|function| ring.value(&function));
        let columns = integrals
            .iter()
            .map(|row| row.iter().map(&mut value).collect())
            .collect::<Result<_>>()?;
        Self::new(&ring, title, [&list; 2], columns)
    }

    fn new(
        ring: &Ring,
        title: String,
        [source, target]: [&List; 2],
        columns: Vec<Vec<Value>>,
    ) -> Result<Self> {
        let mut columns = columns.into_iter().map(Vec::into_iter).collect_vec();
        let row = |_| columns.iter_mut().filter_map(Iterator::next).collect_vec();
        let entries = target.labels.iter().map(row).collect_vec();
        let validity =
            ring.setting.validity(ring.divisors.iter().chain(entries.iter().flatten()))?;
        let field = Value::common_field(entries.iter().flatten().chain(validity.values()))?;
        let entries = entries
            .iter()
            .map(|row| row.iter().map(|entry| entry.lifted(field)).collect())
            .collect();
        let (rows, columns) = (target.labels.clone(), source.labels.clone());
        Ok(Self { title, rows, columns, entries, nullity: 0, validity, bound: None })
    }

    /// Returns the entries at a value of each parameter. Fails where the matrix does not hold.
    pub fn at(&self, parameters: &[Number]) -> Result<Vec<Vec<Number>>> {
        self.validity.check(parameters)?;
        self.entries
            .iter()
            .map(|row| row.iter().map(|entry| entry.at(parameters)).collect())
            .collect()
    }

    /// Returns a field that holds every number in it.
    pub fn field(&self) -> Field {
        Value::common_field(self.entries.iter().flatten().chain(self.validity.values()))
            .unwrap_or_else(|_| Field::rationals())
    }
}
