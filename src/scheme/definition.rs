//! What a family tells the rest of the crate. Nothing outside this folder asks which family it has.

use std::sync::{Arc, OnceLock};

use super::file::Program;
use super::rows::Rows;
use super::{Label, Scheme};
use crate::Result;
use crate::domain::{Chart, Coordinates, Polygon};
use crate::error::invalid;
use crate::expr::{Combination, Expr, Question, Reply, Variable};
use crate::number::Field;
use crate::reals::{Range, Signs};

pub(crate) struct Definition {
    pub name: &'static str,
    /// What its paper calls a patch, and the degree.
    pub title: [&'static str; 2],
    /// Its formula in plain text, for the head of generated code. A scheme file is its own.
    pub formula: &'static str,
    /// The fields of [`Scheme`] beyond sides and degree that it reads.
    pub options: &'static [&'static str],
    /// Its scheme file, if it has one.
    pub program: fn(&Scheme) -> Option<&Program>,
    /// Completes a scheme from the number of sides that a user asks of its surface.
    pub sized: fn(Scheme, Option<usize>) -> Result<Scheme>,
    pub domain: fn(&Scheme) -> Domain,
    pub net: fn(&Scheme) -> Net,
    /// Whether a net of rows is labelled [side, j, k].
    pub has_row_labels: bool,
    /// Whether the catalogue proves that the first row of a net of rows is the boundary.
    pub first_row_is_boundary: bool,
    /// How a label changes when a regular polygon is turned by one side, if that is a symmetry.
    pub turn: Option<fn(&mut [u32], u32)>,
    pub elevation: fn(&Scheme) -> Elevation,
    /// Checks the scheme, and lists its control points.
    pub labels: fn(&Scheme) -> Result<Vec<Label>>,
    /// Pairs of neighbouring control points, in any order and with repeats.
    pub edges: fn(&Scheme) -> Vec<[usize; 2]>,
    /// The surface for unit weights.
    pub surface: fn(&Scheme, &Coordinates) -> Result<Combination>,
    pub facts: fn(&Scheme, &Polygon) -> Result<Facts>,
    /// Its own chart of the whole polygon, if it has one.
    pub whole_chart: fn(&Scheme, &Polygon) -> Option<Result<Chart>>,
    /// Its own charts of the polygon's pieces, if it has any.
    pub piece_charts: fn(&Polygon) -> Option<Charts>,
}

type Charts = Result<Vec<Chart>>;

impl Definition {
    pub(super) const DEFAULT: Self = Self {
        name: "",
        title: ["patch", "degree"],
        formula: "",
        options: &[],
        program: |_| None,
        sized: |scheme, sides| {
            let sides = sides.ok_or_else(|| invalid!("give ‹sides› or ‹polygon›"))?;
            Ok(Scheme { sides, ..scheme })
        },
        domain: |_| Domain::Regular,
        net: |_| Net::Other,
        has_row_labels: true,
        first_row_is_boundary: false,
        turn: None,
        elevation: |_| Elevation::None,
        labels: |_| Ok(Vec::new()),
        edges: |_| Vec::new(),
        surface: |_, _| Ok(Combination::Sum(Vec::new())),
        facts: |_, _| Facts::of_degree(0),
        whole_chart: |_, _| None,
        piece_charts: |_| None,
    };
}

/// The polygons that a scheme is defined on.
pub(crate) enum Domain {
    Convex,
    /// The affine images of the regular one.
    Regular,
    /// The affine images of this one.
    Own(Polygon),
}

/// How the control points are arranged.
#[derive(Clone, Copy)]
pub(crate) enum Net {
    Rows(Rows),
    /// By multi-indices, as in an S-patch.
    Simplex,
    /// In the rows and columns of a tensor product.
    Grid,
    /// A triangle or a grid with its corners cut off.
    Cut,
    /// In a T-patch's rings.
    Rings,
    /// At the integer points of a polygon.
    Lattice,
    Other,
}

/// How the degree is changed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Elevation {
    /// As the Bézier map that the patch is.
    Bezier,
    /// As the Bézier simplex of its net.
    Simplex,
    /// Ribbon by ribbon; `exact` if that keeps the surface.
    Ribbons {
        exact: bool,
    },
    /// As a Generalized Bézier patch's net.
    Layers,
    None,
}

/// What follows from a scheme's formula on a polygon.
#[derive(Clone)]
pub(crate) struct Facts {
    /// With the polygon's, it holds the formula's constants.
    pub field: Field,
    /// On the total degree over a common denominator, for estimating sizes.
    pub degree_bound: usize,
    /// Whether the formula is the same on every affine image of the polygon.
    pub is_affine: bool,
    /// Whether it has `sqrt`, `abs`, `min` or `max` of something that is no number of that field.
    pub has_roots: bool,
    /// The sum of the blending functions, unless that is known to be 1.
    pub total: Option<Total>,
}

/// The sum of a scheme's blending functions.
#[derive(Clone)]
pub(crate) struct Total {
    formula: Expr,
    /// The side functions, since a formula with roots may be 1 on the polygon alone.
    lines: Vec<Expr>,
    /// Whether it is 1, once that has been asked.
    is_one: Arc<OnceLock<bool>>,
}

impl Total {
    pub(super) fn new(formula: Expr, lines: &[Expr]) -> Self {
        Self { formula, lines: lines.into(), is_one: Arc::default() }
    }

    pub(super) fn is_one(&self) -> Result<bool> {
        if let Some(&known) = self.is_one.get() {
            return Ok(known);
        }
        let excess = &self.formula - 1;
        let on_polygon = || {
            let plane =
                Question::new([Variable::U, Variable::V].map(|own| (own, Range::default())).into());
            let inside = self
                .lines
                .iter()
                .fold(plane, |all, line| all.with(line.clone(), Signs::NONNEGATIVE));
            inside.with(excess.clone(), Signs::NONZERO).answer()
        };
        let found = excess.is_identically_zero()?
            || excess.has_radicals() && matches!(on_polygon()?, Reply::None(_));
        Ok(*self.is_one.get_or_init(|| found))
    }
}

impl Facts {
    /// Whether the formula can be worked out on an affine image of the polygon, in that one's field.
    pub(crate) fn is_portable(&self) -> bool {
        self.is_affine && self.field == Field::rationals()
    }

    /// Those of a published scheme.
    pub(super) fn of_degree(degree_bound: usize) -> Result<Self> {
        Ok(Self {
            field: Field::rationals(),
            degree_bound,
            is_affine: true,
            has_roots: false,
            total: None,
        })
    }
}
