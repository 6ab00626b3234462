//! A scheme: a patch family with its sides, degree and options.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize};

use super::definition::{Domain, Elevation, Facts, Net};
use super::file::{Program, Text};
use super::{Embedding, Family, Label};
use crate::domain::{Chart, Coordinates, Parameter, Polygon};
use crate::error::{ensure, excerpt, invalid};
use crate::expr::{Combination, Expr};
use crate::number::Rational;
use crate::{Result, limits};

/// A kind of patch: everything about it but its domain and control points.
///
/// An option that the family does not have is an error wherever the scheme is used.
///
/// ```
/// use polypatch::{Family, Scheme};
/// assert_eq!(Scheme::new(Family::SPatch, 6, 5).labels()?.len(), 252);
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Scheme {
    /// The family.
    pub family: Family,
    /// The number of sides of the domain.
    #[serde(deserialize_with = "count")]
    pub sides: usize,
    /// The degree of the boundary curves, which some papers call depth or order.
    #[serde(deserialize_with = "count")]
    pub degree: usize,
    /// `tensor`, and `warren` on a square: the degree along v, if it differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub degree_v: Option<usize>,
    /// `spatch`: the coordinates; Loop and DeRose's by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub coordinates: Option<Embedding>,
    /// `warren`: how many rows of weights are zero at each vertex; none by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cuts: Option<Vec<usize>>,
    /// `tpatch`: the paper's depth, or how many rings of points lie inside the boundary; all by
    /// default. `shk`: more than 1 extends the net by the T-patch's inner rings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rings: Option<usize>,
    /// Three-sided `tpatch` and `shk`: the parameter e, 1/2 by default. `sabin`: r, 2 by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shape: Option<Rational>,
    /// `tpatch`: the constants k_ij, a row for each ring i; by default binomials in ring 0, else 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub multipliers: Option<Vec<Vec<Rational>>>,
    /// `shk`: whether each side has twist points of its own, which are blended (eqs. 6 and 7).
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub twists: bool,
    /// `shk`: at order 2 the constants a₀, a₁, a₂ of eq. 8. At higher orders one constant, the
    /// multiple of all inner T-patch functions that blends one more point, in the centre.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extension: Option<Vec<Rational>>,
    /// `toric`: the integer vertices, which the degree scales; by default a small polygon.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lattice: Option<Vec<[i64; 2]>>,
    /// A scheme file's parameters, where they are not its defaults.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub set: BTreeMap<String, Rational>,
    /// Those of them that are irrational, as text of the language.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) set_irrational: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) text: Option<Text>,
}

/// A count, which programs that have only one kind of number write as 4.0.
fn count<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    let value = serde_json::Value::deserialize(deserializer)?;
    let whole = value.as_f64().filter(|x| x.fract() == 0.0 && *x >= 0.0).map(|x| x as usize);
    let wrong =
        || format!("expected a whole number from 0 up, found {}", excerpt(&value.to_string()));
    whole.ok_or_else(|| serde::de::Error::custom(wrong()))
}

impl Scheme {
    /// For each of its `labels`, the position of the one that takes its place when the polygon is
    /// turned by one side. `None` for a family whose labels do not say.
    pub(crate) fn turned_labels(&self, labels: &[Label]) -> Option<Vec<usize>> {
        let turn = self.family.definition().turn?;
        let positions: HashMap<_, _> = labels.iter().zip(0..).collect();
        let turned = |mut label: Label| {
            if let Label::Index(index) = &mut label {
                turn(index, self.sides as u32);
            }
            positions.get(&label).copied()
        };
        labels.iter().cloned().map(turned).collect()
    }

    /// Returns the scheme with no options set.
    pub fn new(family: Family, sides: usize, degree: usize) -> Self {
        Self {
            family,
            sides,
            degree,
            degree_v: None,
            coordinates: None,
            cuts: None,
            rings: None,
            shape: None,
            multipliers: None,
            twists: false,
            extension: None,
            lattice: None,
            set: BTreeMap::new(),
            set_irrational: BTreeMap::new(),
            text: None,
        }
    }

    /// The same scheme at another degree.
    pub(crate) fn at_degree(&self, degree: usize) -> Self {
        Self { degree, ..self.clone() }
    }

    /// The names of a scheme file's parameters that have been given values.
    pub(crate) fn set_names(&self) -> impl Iterator<Item = &String> {
        self.set.keys().chain(self.set_irrational.keys())
    }

    /// The options that are set, with their values.
    fn options(&self) -> Vec<(String, String)> {
        let bare = Self { text: None, ..self.clone() };
        let is_plain = bare == Self::new(self.family, self.sides, self.degree);
        let Some(serde_json::Value::Object(mut fields)) =
            (!is_plain).then(|| serde_json::json!(bare))
        else {
            return Vec::new();
        };
        for (name, value) in &self.set_irrational {
            fields.entry("set").or_insert(serde_json::json!({}))[name] = value.clone().into();
        }
        let is_option = |(name, _): &(String, _)| {
            !["family", "sides", "degree", "set_irrational"].contains(&name.as_str())
        };
        let options = fields.into_iter().filter(is_option);
        options.map(|(name, value)| (name, value.to_string().replace('"', ""))).collect()
    }

    /// Returns the control points' labels, in the order of every net and table.
    /// Fails if the family has no such scheme.
    pub fn labels(&self) -> Result<Vec<Label>> {
        let definition = self.family.definition();
        ensure!(self.sides >= 3, "a patch has at least 3 sides, not {}", self.sides);
        limits::check("the number of sides", self.sides, limits::SIDES)?;
        // Bézier triangles and tensor products are also what conversions give, at higher degrees.
        let is_bezier = self.elevation() == Elevation::Bezier;
        let most = if is_bezier { limits::POLYNOMIAL_DEGREE } else { limits::DEGREE };
        limits::check("the degree", self.degree.max(self.degree_v.unwrap_or(0)), most)?;
        let name = definition.name;
        for (option, _) in self.options() {
            let is_known = definition.options.contains(&option.as_str());
            ensure!(is_known, "`{name}` has no option `{option}`");
        }
        let may_have_text = self.family == Family::File;
        ensure!(may_have_text || self.text.is_none(), "`{name}` has no option `text`");
        (definition.labels)(self)
    }

    pub(crate) fn program(&self) -> Option<&Program> {
        (self.family.definition().program)(self)
    }

    pub(crate) fn domain(&self) -> Domain {
        (self.family.definition().domain)(self)
    }

    pub(crate) fn net(&self) -> Net {
        (self.family.definition().net)(self)
    }

    pub(crate) fn elevation(&self) -> Elevation {
        (self.family.definition().elevation)(self)
    }

    /// Returns whether [`Patch::elevate`](crate::Patch::elevate) is known to keep the whole surface.
    pub fn elevates_exactly(&self) -> bool {
        matches!(self.elevation(), Elevation::Bezier | Elevation::Ribbons { exact: true })
    }

    /// Whether the patch is a Bézier simplex under the polygon's coordinates.
    pub(crate) fn is_bezier_simplex(&self) -> bool {
        matches!((self.net(), self.elevation()), (Net::Simplex, Elevation::Bezier))
    }

    /// Fails, for a scheme file, on whatever is wrong with its formula.
    pub(crate) fn facts(&self, polygon: &Polygon) -> Result<Facts> {
        (self.family.definition().facts)(self, polygon)
    }

    /// Fails unless the blending functions sum to 1, which `purpose` needs.
    pub(crate) fn check_unity(&self, polygon: &Polygon, purpose: &str) -> Result<()> {
        let Some(program) = self.program() else { return Ok(()) };
        match self.facts(polygon)?.total {
            Some(total) if !total.is_one()? => program.at_surface(&format!(
                "the blending functions do not sum to 1, which {purpose} needs; `verify partition-of-unity ‹scheme›` gives a point"
            )),
            _ => Ok(()),
        }
    }

    /// The formula in plain text: a built-in family's own, or a scheme file without its blank lines.
    pub(crate) fn formula(&self) -> String {
        let text = self.program().map_or(self.family.definition().formula, |own| &own.text);
        itertools::join(text.lines().filter(|line| !line.trim().is_empty()), "\n")
    }

    /// The scheme's own chart of the whole polygon, if it has one.
    pub(crate) fn whole_chart(&self, polygon: &Polygon) -> Option<Result<Chart>> {
        (self.family.definition().whole_chart)(self, polygon)
    }

    /// The scheme's own charts of the polygon's pieces, if it has any.
    pub(crate) fn piece_charts(&self, polygon: &Polygon) -> Option<Result<Vec<Chart>>> {
        (self.family.definition().piece_charts)(polygon)
    }

    /// Returns the pairs of control points that a drawing of the net connects, as positions in
    /// [`Self::labels`]. For an S-patch that is eq. 4.2 of Loop and DeRose.
    pub fn edges(&self) -> Result<Vec<[usize; 2]>> {
        self.labels()?;
        let edges = (self.family.definition().edges)(self).into_iter().filter(|[a, b]| a != b);
        Ok(edges.map(|[a, b]| [a.min(b), a.max(b)]).sorted().dedup().collect())
    }

    /// Fails unless the patch is defined over this polygon.
    pub(crate) fn check_polygon(&self, polygon: &Polygon) -> Result<()> {
        let (given, sides) = (polygon.sides(), self.sides);
        ensure!(given == sides, "the polygon has {given} sides, but the patch has {sides}");
        let (fits, wanted) = match self.domain() {
            Domain::Convex => return Ok(()),
            Domain::Regular if polygon.is_unit_square() => return Ok(()),
            Domain::Regular => (polygon.is_regular(), "regular polygons".into()),
            Domain::Own(model) => (polygon.is_image_of(&model), format!("the polygon {model}")),
        };
        ensure!(fits, "`{}` is defined on affine images of {wanted} only", self.kind());
        Ok(())
    }

    /// Fails unless the patch is defined over every convex polygon.
    pub(crate) fn check_any_polygon(&self) -> Result<()> {
        let is_general = matches!(self.domain(), Domain::Convex);
        ensure!(is_general, "`{}` is not defined on every convex polygon", self.kind());
        Ok(())
    }

    /// Whether a parameter is one of the scheme file's, and has not been set.
    pub(crate) fn can_leave_open(&self, parameter: &Parameter) -> bool {
        !parameter.is_per_vertex
            && !self.set_names().contains(&parameter.name)
            && self.program().is_some_and(|program| program.has_parameter(&parameter.name))
    }

    /// The formula of a scheme whose labels and polygon have been checked.
    pub(crate) fn surface(&self, coordinates: &Coordinates) -> Result<Combination> {
        (self.family.definition().surface)(self, coordinates)
    }

    /// Returns the blending functions for unit weights, in the order of [`Self::labels`].
    pub fn blends(&self, polygon: &Polygon) -> Result<Vec<Expr>> {
        self.blends_in(&Coordinates::new(polygon))
    }

    /// Returns the blending function of one control point.
    pub fn blend(&self, polygon: &Polygon, label: &Label) -> Result<Expr> {
        let labels = self.labels()?;
        let missing = || {
            let first = labels.iter().take(4).join(" ");
            invalid!("a {self} has no point {label}; its labels begin {first}")
        };
        let position = labels.iter().position(|known| known == label).ok_or_else(missing)?;
        Ok(self.blends(polygon)?.swap_remove(position))
    }

    /// What else must be defined for the formula to be, besides its blending functions.
    pub(crate) fn dropped_inverses(&self, coordinates: &Coordinates) -> Result<Vec<Expr>> {
        self.program().map_or(Ok(Vec::new()), |program| program.dropped_inverses(self, coordinates))
    }

    /// [`Self::blends`] in coordinates that other formulas share.
    pub(crate) fn blends_in(&self, coordinates: &Coordinates) -> Result<Vec<Expr>> {
        let count = self.labels()?.len();
        self.check_polygon(&coordinates.polygon)?;
        if !coordinates.has_fixed_shape {
            self.check_any_polygon()?;
        }
        for name in coordinates.parameters.iter().map(|parameter| &parameter.name) {
            ensure!(!self.set_names().contains(name), "`{name}` is both set and left open");
            ensure!(
                !["d", "centre", "center", "P", "blend"].contains(&&**name),
                "`{name}` has a meaning in a scheme; choose another name"
            );
        }
        self.facts(&coordinates.polygon)?;
        Ok(self.surface(coordinates)?.blends(count))
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [patch, degree] = self.family.definition().title;
        let patch = self.program().and_then(Program::title).unwrap_or(patch);
        let sides = self.sides + self.cuts.iter().flatten().filter(|&&cut| cut > 0).count();
        write!(f, "{sides}-sided {patch} of {degree} {}", self.degree)?;
        self.options().iter().try_for_each(|(name, value)| write!(f, ", {name} {value}"))
    }
}
