//! The functions on a polygon that the patches are written in.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::{Cyclic, Parameter, Polygon, Unknowns, area_of};
use crate::expr::{Expr, Variable};

/// A polygon's side functions and coordinates, as formulas in (u, v). Indices are cyclic.
///
/// ```
/// use polypatch::{Coordinates, Number, Polygon};
/// let hexagon = Polygon::affine(6)?;
/// let lambda = Coordinates::new(&hexagon).wachspress(0);
/// assert_eq!(lambda.at(&hexagon.centre())?, "1/6".parse::<Number>()?);
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Coordinates {
    /// Only an example, if the vertices are variables.
    pub(crate) polygon: Polygon,
    /// The vertices as formulas: variables for any convex polygon, or a user's own with parameters.
    pub(crate) variables: Option<Cyclic<[Expr; 2]>>,
    /// Whether the polygon is an affine image of `polygon`, whatever the values of its variables.
    pub(crate) has_fixed_shape: bool,
    /// A scheme's options that are formulas in the parameters, by name.
    pub(crate) options: BTreeMap<String, Vec<Expr>>,
    /// What the formulas of schemes and statements in these coordinates leave open.
    pub(crate) parameters: Vec<Parameter>,
    /// The families that those formulas may use.
    pub(crate) unknowns: Arc<Unknowns>,
    pub(crate) lines: Cyclic<Expr>,
    pub(crate) loop_derose: Cyclic<Expr>,
    pub(crate) wachspress: Cyclic<Expr>,
    /// s_i and 1 - s_i, each as a quotient of its own so that neither cancels in floats.
    pub(crate) side_parameters: Cyclic<[Expr; 2]>,
}

impl Coordinates {
    /// Returns the coordinates on a polygon.
    pub fn new(polygon: &Polygon) -> Self {
        let (u, v) = (Expr::u(), Expr::v());
        let line = |i| {
            let [constant, du, dv] = polygon.side_function(i);
            &u * du + &v * dv + constant
        };
        let areas = polygon.indices().map(|i| polygon.corner_area(i)).collect_vec();
        let uneven = (!areas.iter().all_equal()).then(|| areas.iter().map(Expr::from).collect());
        Self::of_lines(polygon, polygon.indices().map(line).collect(), uneven)
    }

    /// The coordinates on any convex polygon with as many sides as an irregular `example`.
    pub(crate) fn on_any(example: &Polygon) -> Self {
        let vertex = |i| [0, 1].map(|c| Expr::variable(Variable::of_vertex(i, c)));
        Self::on_vertices(example, (0..example.sides()).map(vertex).collect())
    }

    pub(super) fn on_vertices(example: &Polygon, p: Cyclic<[Expr; 2]>) -> Self {
        let point = [Expr::u(), Expr::v()];
        let areas: Cyclic<_> = p.indices().map(|i| area_of(&p[i - 1], &p[i], &p[i + 1])).collect();
        let lines = p.indices().map(|i| area_of(&point, &p[i - 1], &p[i]) / &areas[i]).collect();
        Self {
            variables: Some(p),
            has_fixed_shape: false,
            ..Self::of_lines(example, lines, Some(areas))
        }
    }

    pub(crate) fn with_parameters(self, parameters: &[Parameter]) -> Self {
        Self { parameters: parameters.to_vec(), ..self }
    }

    /// `areas` are those of the corners, unless they are all the same.
    fn of_lines(polygon: &Polygon, lines: Cyclic<Expr>, areas: Option<Cyclic<Expr>>) -> Self {
        let each =
            |item: &dyn Fn(isize) -> Expr| polygon.indices().map(item).collect::<Cyclic<_>>();
        // Wachspress' weight of vertex k is its corner's area times the areas over all other
        // sides. In terms of the L_i that leaves the next corner's area as a divisor, which is
        // the same for all vertices of a regular polygon.
        let over_area =
            |x: Expr, corner: isize| areas.iter().fold(x, |x, areas| x / &areas[corner]);
        let loop_derose = each(&|k| lines.product_without(k, 2)).normalised();
        let wachspress = if areas.is_none() {
            loop_derose.clone()
        } else {
            each(&|k| over_area(lines.product_without(k, 2), k + 1)).normalised()
        };
        // The other sides cancel from λ_i / (λ_{i-1} + λ_i), so this form holds on them too.
        let side_parameter = |i: isize| {
            let (before, after) =
                (over_area(lines[i - 1].clone(), i + 1), over_area(lines[i + 1].clone(), i));
            let inverse = (&before + &after).pow(-1);
            [before * &inverse, after * &inverse]
        };
        let side_parameters = polygon.indices().map(side_parameter).collect();
        let (polygon, (variables, parameters, options, unknowns)) =
            (polygon.clone(), Default::default());
        Self {
            polygon,
            variables,
            has_fixed_shape: true,
            options,
            unknowns,
            parameters,
            lines,
            loop_derose,
            wachspress,
            side_parameters,
        }
    }

    /// An entry of a scheme's option, if that is open.
    pub(crate) fn option(&self, name: &str, position: usize) -> Option<Expr> {
        self.options.get(name)?.get(position).cloned()
    }

    /// A coordinate of a vertex.
    pub(crate) fn vertex(&self, vertex: isize, c: usize) -> Expr {
        let fixed = || Expr::from(&self.polygon.vertex(vertex)[c]);
        self.variables.as_ref().map_or_else(fixed, |variables| variables[vertex][c].clone())
    }

    /// The divisors in these coordinates that vanish nowhere on any convex polygon.
    pub(crate) fn positive_divisors(&self) -> Vec<Expr> {
        let parameters = self.side_parameters.iter().flatten();
        let kinds = [&self.lines, &self.loop_derose, &self.wachspress];
        // On a triangle the two neighbours of a side meet.
        let parameters = parameters.filter(|_| self.lines.len() > 3);
        Expr::divisors(kinds.into_iter().flat_map(Cyclic::as_slice).chain(parameters))
    }

    /// The formulas that have names in the language of statements, with those.
    pub(crate) fn named_nodes(&self) -> Vec<(Expr, String)> {
        let mut names = Vec::new();
        for i in self.indices() {
            let [s, rest] = &self.side_parameters[i];
            let nodes = [&self.lines[i], &self.loop_derose[i], &self.wachspress[i], s, rest];
            let own = ["L", "l", "lambda", "s", "1 - s"].into_iter().zip(nodes);
            names.extend(own.map(|(name, node)| (node.clone(), format!("({name}[{i}])"))));
            names.extend([0, 1].map(|c| (self.vertex(i, c), format!("{}[{i}]", ["x", "y"][c]))));
        }
        names
    }

    /// The indices of the vertices and of the sides.
    pub(crate) fn indices(&self) -> Range<isize> {
        self.lines.indices()
    }

    /// Whether Loop and DeRose's coordinates are Wachspress', which they are if all corners have one area.
    pub(crate) fn has_one_kind(&self) -> bool {
        self.indices().all(|i| self.polygon.corner_area(i) == self.polygon.corner_area(0))
    }

    /// An affine function that runs from 0 to 1 along a side.
    pub(crate) fn along(&self, side: isize) -> Expr {
        let (from, to) = (self.polygon.vertex(side - 1), self.polygon.vertex(side));
        let c = usize::from(from[0] == to[0]);
        let [from, to] = [side - 1, side].map(|vertex| self.vertex(vertex, c));
        (Expr::variable(Variable::Point(c)) - &from) / (to - from)
    }

    /// The coordinates and their complements, each in a form in which nothing cancels in doubles.
    pub(crate) fn stable_forms(&self) -> impl Iterator<Item = Expr> {
        self.indices().flat_map(|i| {
            let [s, rest] = self.side_parameters[i].clone();
            let (lambda, h) = (&self.wachspress, self.distance_parameter(i));
            let (h_complement, lambda_complement) =
                (&lambda[i - 1] + &lambda[i], &h + &lambda[i - 1]);
            [self.side_function(i), lambda[i].clone(), s, rest, h_complement, lambda_complement, h]
        })
    }

    /// Returns L_i, the affine function that is 0 on side i and 1 at vertex i + 1.
    pub fn side_function(&self, side: isize) -> Expr {
        self.lines[side].clone()
    }

    /// Returns l_i of Loop and DeRose, "A multisided generalization of Bézier surfaces", section 3.
    pub fn loop_derose(&self, vertex: isize) -> Expr {
        self.loop_derose[vertex].clone()
    }

    /// Returns the Wachspress coordinate λ_i, which is l_i on a regular polygon.
    pub fn wachspress(&self, vertex: isize) -> Expr {
        self.wachspress[vertex].clone()
    }

    /// Returns s_i = λ_i / (λ_{i-1} + λ_i), which runs from 0 to 1 along side i.
    pub fn side_parameter(&self, side: isize) -> Expr {
        self.side_parameters[side][0].clone()
    }

    /// Returns h_i = 1 - λ_{i-1} - λ_i, which is 0 on side i and 1 on the sides not next to it.
    pub fn distance_parameter(&self, side: isize) -> Expr {
        let side = side.rem_euclid(self.lines.len() as isize);
        (side + 1..side + self.lines.len() as isize - 1).map(|k| &self.wachspress[k]).sum()
    }
}
