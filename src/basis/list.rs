//! A basis as the user names it, and its list of functions.

use std::fmt;

use itertools::Itertools;

use super::classical;
use super::knots::Knot;
use super::setting::{Cell, DIMENSIONS, Setting};
use crate::error::{ensure, excerpt, invalid};
use crate::expr::Expr;
use crate::expr::language::items;
use crate::number::Number;
use crate::poly::index;
use crate::scheme::{Label, OpenOptions, Scheme};
use crate::{Error, Result, limits};

/// Each named basis, and how it is written.
const NAMED: [(&str, &str); 10] = [
    ("power", "power(d)"),
    ("bernstein", "bernstein(d)"),
    ("legendre", "legendre(d)"),
    ("chebyshev", "chebyshev(d)"),
    ("lagrange", "lagrange(d) or lagrange([NODES])"),
    ("hermite", "hermite(d) with an odd d"),
    ("bspline", "bspline(d, [KNOTS])"),
    ("triangle", "triangle(d)"),
    ("simplex", "simplex(k, d) with a dimension k from 1 to 12"),
    ("tensor", "tensor(m, n)"),
];

/// A list of functions. They need not be independent.
#[derive(Clone, Debug)]
pub struct Basis(Source);

#[derive(Clone, Debug)]
enum Source {
    Typed(String),
    Scheme(Box<Scheme>, OpenOptions),
}

/// What the functions of a basis are.
pub(super) enum Shape {
    Formulas(Vec<Expr>),
    Spline { degree: usize, knots: Vec<Knot> },
}

/// A basis that has been read.
pub(super) struct List {
    pub name: String,
    pub labels: Vec<String>,
    pub cell: Cell,
    pub shape: Shape,
}

impl List {
    pub(super) fn is_spline(&self) -> bool {
        matches!(self.shape, Shape::Spline { .. })
    }

    /// Where its integrals are taken.
    pub(super) fn domain(&self) -> String {
        match (&self.shape, self.cell) {
            (Shape::Spline { degree, knots }, _) => {
                format!("[{}, {}]", knots[*degree].text, knots[knots.len() - degree - 1].text)
            }
            (_, Cell::Interval) => "[0, 1]".into(),
            (_, Cell::Simplex(2)) => "the unit triangle".into(),
            (_, Cell::Simplex(dimension)) => format!("the unit {dimension}-simplex"),
            (_, Cell::Square) => "the unit square".into(),
            (_, Cell::Polygon) => "the polygon".into(),
        }
    }
}

/// The formulas of `[E, E, …]`, each with its text.
fn listed(text: &str, setting: &Setting) -> Option<Result<Vec<Knot>>> {
    let item = |text: &str| {
        ensure!(!text.is_empty(), "a list has an empty place");
        let formula = setting.read(text)?.into_iter().exactly_one();
        Ok(Knot {
            text: text.into(),
            formula: formula
                .map_err(|_| invalid!("`{}` is a point, not a formula", excerpt(text)))?,
        })
    };
    Some(items(text.strip_prefix('[')?.strip_suffix(']')?, ",").into_iter().map(item).collect())
}

impl Basis {
    /// Returns the basis of a text, which is read where it is used: `power(d)`, `bernstein(d)`,
    /// `legendre(d)`, `chebyshev(d)`, `lagrange(d)`, `lagrange([NODES])`, `hermite(d)`,
    /// `bspline(d, [KNOTS])`, `triangle(d)`, `simplex(k, d)`, `tensor(m, n)`, or `[E, E, …]`.
    pub fn typed(text: &str) -> Self {
        Self(Source::Typed(text.trim().into()))
    }

    /// Returns a scheme's blending functions, on the [polygon](super::MatrixOptions::polygon) of the matrix.
    pub fn of_scheme(scheme: Scheme) -> Self {
        Self(Source::Scheme(scheme.into(), OpenOptions::default()))
    }

    /// Returns a scheme's basis with a formula in the parameters for one of its options: `shape`,
    /// `extension`, `multipliers`, or a scheme file's `param`. A list is written as in `1,a,1;3,3`.
    pub fn with_option(mut self, name: &str, formula: &str) -> Result<Self> {
        let Source::Scheme(scheme, open) = &mut self.0 else {
            return Err(invalid!("only a scheme has options"));
        };
        open.0.insert(name.into(), formula.into());
        open.stand_in(scheme).map(|_| self)
    }

    pub(crate) fn of_open_scheme(scheme: Scheme, open: OpenOptions) -> Result<Self> {
        open.stand_in(&scheme).map(|_| Self(Source::Scheme(scheme.into(), open)))
    }

    pub(super) fn scheme(&self) -> Option<(&Scheme, &OpenOptions)> {
        if let Source::Scheme(scheme, open) = &self.0 { Some((scheme, open)) } else { None }
    }

    /// The name and the degree in a text such as `gb(4)`, unless it is one for [`Self::typed`].
    pub(crate) fn scheme_in(text: &str) -> Option<(&str, usize)> {
        let (name, degree) = text.trim().strip_suffix(')')?.rsplit_once('(')?;
        let is_other =
            !name.starts_with('[') && NAMED.iter().all(|(known, _)| *known != name.trim());
        Some((name.trim(), degree.trim().parse().ok().filter(|_| is_other)?))
    }

    pub(super) fn list(&self, setting: &Setting) -> Result<List> {
        let (labels, cell, shape) = match &self.0 {
            Source::Scheme(scheme, open) => {
                let labels =
                    open.stand_in(scheme)?.labels()?.iter().map(Label::to_string).collect();
                (labels, Cell::Polygon, Shape::Formulas(setting.blends(scheme, open)?))
            }
            Source::Typed(text) => match listed(text, setting) {
                Some(formulas) => of_formulas(formulas?, setting)?,
                None => named(text, setting)?,
            },
        };
        limits::check("the number of functions in a basis", Vec::len(&labels), limits::BASIS)?;
        Ok(List { name: self.to_string(), labels, cell, shape })
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Source::Typed(text) => write!(f, "{}", text.split_whitespace().format(" ")),
            Source::Scheme(scheme, open) => write!(f, "the {}", open.describe(scheme)),
        }
    }
}

/// The labels, the cell and the functions of a basis.
type Parts = (Vec<String>, Cell, Shape);

/// The cell is the one whose variables the formulas use.
fn of_formulas(items: Vec<Knot>, setting: &Setting) -> Result<Parts> {
    let (labels, formulas): (Vec<_>, Vec<_>) =
        items.into_iter().map(|item| (item.text, item.formula)).unzip();
    let used = setting.variables_in(&formulas);
    let plane = if setting.coordinates.is_some() { Cell::Polygon } else { Cell::Square };
    let line = (setting.coordinates.is_none() || !used.is_empty()).then_some(Cell::Interval);
    let mut cells = line.into_iter().chain([plane]).chain((3..=DIMENSIONS).map(Cell::Simplex));
    let cell =
        cells.find(|&cell| used.iter().all(|variable| setting.variables(cell).contains(variable)));
    let cell = cell.ok_or_else(|| {
        invalid!("a list of formulas is in t, or in u and v, or in x1, x2, x3, …")
    })?;
    Ok((labels, cell, Shape::Formulas(formulas)))
}

fn named(text: &str, setting: &Setting) -> Result<Parts> {
    let call = text.strip_suffix(')').and_then(|call| call.split_once('('));
    let (name, arguments) = call.ok_or_else(|| {
        invalid!(
            "`{}` is no basis; write one such as bernstein(3), gb(4) or [1, t, t^2]",
            excerpt(text)
        )
    })?;
    let (name, arguments) = (name.trim(), items(arguments, ","));
    let usage =
        NAMED.iter().find(|(known, _)| *known == name).map(|(_, usage)| invalid!("write {usage}"));
    let usage = usage.ok_or_else(|| Error::unknown("basis", name, NAMED.map(|(name, _)| name)))?;
    let counts = arguments.iter().map_while(|argument| argument.parse().ok()).collect_vec();
    counts.iter().try_for_each(|&count| {
        limits::check("the degree of a basis", count, limits::BASIS_DEGREE)
    })?;
    let list = match arguments[counts.len()..] {
        [] => Vec::new(),
        [list] if let Some(list) = listed(list, setting) => list?,
        _ => return Err(usage),
    };
    if let Some(knot) = list.iter().find(|knot| !setting.variables_in([&knot.formula]).is_empty()) {
        return Err(invalid!(
            "a knot or a node is made of numbers and parameters, and `{}` is not",
            excerpt(&knot.text)
        ));
    }
    let variables = |cell| setting.variables(cell).into_iter().map(Expr::variable).collect_vec();
    let bernstein = |degree, x: &Expr| Expr::bernstein(degree, x, &(1 - x));
    let numbered = |count: usize| (0..count).map(|k| k.to_string()).collect();
    let indexed = |cell, functions: Vec<(Vec<u32>, Expr)>| {
        let (labels, formulas) =
            functions.into_iter().map(|(index, f)| (Label::Index(index).to_string(), f)).unzip();
        Ok((labels, cell, Shape::Formulas(formulas)))
    };
    let t = &Expr::variable(setting.t());
    let formulas = match (name, &counts[..], &list[..]) {
        ("power", &[degree], []) => (0..=degree).map(|k| t.power(k)).collect(),
        ("bernstein", &[degree], []) => bernstein(degree, t),
        ("legendre", &[degree], []) => classical::legendre(degree, t),
        ("chebyshev", &[degree], []) => classical::chebyshev(degree, t),
        ("hermite", &[degree], []) if degree % 2 == 1 => classical::hermite(degree / 2, t),
        ("lagrange", &[degree], []) => classical::lagrange(
            &(0..=degree).map(|k| Number::ratio(k, degree.max(1)).into()).collect_vec(),
            t,
        ),
        ("lagrange", [], [_, ..]) => {
            limits::check("the degree of a basis", list.len() - 1, limits::BASIS_DEGREE)?;
            for [a, b] in list.iter().array_combinations() {
                ensure!(
                    !setting.is_zero(&(&a.formula - &b.formula))?,
                    "the nodes `{}` and `{}` are the same",
                    a.text,
                    b.text
                );
            }
            classical::lagrange(&list.iter().map(|node| node.formula.clone()).collect_vec(), t)
        }
        ("bspline", &[degree], [_, ..]) => {
            let least = 2 * degree + 2;
            ensure!(
                list.len() >= least,
                "B-splines of degree {degree} need at least {least} knots, not {}",
                list.len()
            );
            return Ok((
                numbered(list.len() - degree - 1),
                Cell::Interval,
                Shape::Spline { degree, knots: list },
            ));
        }
        ("triangle", &[degree], []) | ("simplex", &[1..=DIMENSIONS, degree], []) => {
            let dimension = if name == "triangle" { 2 } else { counts[0] };
            limits::check(
                "the number of functions in a basis",
                index::count(dimension + 1, degree),
                limits::BASIS,
            )?;
            let cell = if dimension == 1 { Cell::Interval } else { Cell::Simplex(dimension) };
            return indexed(cell, classical::simplex(degree, &variables(cell)));
        }
        ("tensor", &[m, n], []) => {
            limits::check("the number of functions in a basis", (m + 1) * (n + 1), limits::BASIS)?;
            let [along, across] = [(m, Expr::u()), (n, Expr::v())]
                .map(|(d, x)| (0..).zip(bernstein(d, &x)).collect_vec());
            let product = |((i, a), (j, b)): (&(u32, Expr), &(u32, Expr))| (vec![*i, *j], a * b);
            return indexed(
                Cell::Square,
                along.iter().cartesian_product(&across).map(product).collect(),
            );
        }
        _ => return Err(usage),
    };
    Ok((numbered(formulas.len()), Cell::Interval, Shape::Formulas(formulas)))
}
