//! A scheme: a patch family with its sides, degree and options.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{gb, gregory, kato, sabin, shk, spatch, tensor, tpatch, warren};
use crate::domain::{Coordinates, Polygon};
use crate::error::{ensure, excerpt, invalid};
use crate::expr::{Combination, Expr};
use crate::number::Rational;
use crate::{Error, Result, limits};

/// A family of patches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Family {
    /// `spatch`: Loop and DeRose, "A multisided generalization of Bézier surfaces".
    SPatch,
    /// `gregory`: the RP-Gregory patch of "Exact conversion of multi-sided patches into trimmed
    /// Bézier surfaces", in its triangular form for three sides.
    Gregory,
    /// `gregory-h`: that triangular form, parameterised by distances, for any number of sides (6.7).
    GregoryH,
    /// `kato`: Kato's patch in the same paper's parameters (6.1).
    Kato,
    /// `gb`: Várady, Salvi and Karikó, "A multi-sided Bézier patch with a simple control structure".
    Gb,
    /// `warren`: Warren, "Creating multi-sided rational Bézier surfaces using base points".
    Warren,
    /// `tpatch`: Karčiauskas, "Rational m-sided Sabin and Hosaka–Kimura like surface patches".
    TPatch,
    /// `shk`: the same paper's SHK-patch, which meets tensor product patches smoothly.
    Shk,
    /// `sabin`: its triangular families through Sabin's patch (order 2) and Hosaka and Kimura's (order 3).
    Sabin,
    /// `tensor`: the tensor product Bézier patch.
    Tensor,
}

/// All that the rest of the crate knows about a family.
pub(crate) struct Definition {
    pub name: &'static str,
    /// What its paper calls a patch, and the degree.
    pub title: [&'static str; 2],
    /// The fields of [`Scheme`] beyond sides and degree that it reads.
    pub options: &'static [&'static str],
    pub needs_regular_polygon: bool,
    /// Whether its formula can be 0/0 at the corners.
    pub has_base_points: fn(&Scheme) -> bool,
    /// Checks the scheme, and lists its control points.
    pub labels: fn(&Scheme) -> Result<Vec<Label>>,
    /// Pairs of neighbouring control points, in any order and with repeats.
    pub edges: fn(&Scheme) -> Vec<[usize; 2]>,
    /// The surface for unit weights, whose blending functions sum to 1.
    pub surface: fn(&Scheme, &Coordinates) -> Result<Combination>,
    /// A bound on the total degree over a common denominator, for estimating sizes.
    pub degree_bound: fn(&Scheme) -> usize,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::SPatch,
        Self::Gregory,
        Self::GregoryH,
        Self::Kato,
        Self::Gb,
        Self::Warren,
        Self::TPatch,
        Self::Shk,
        Self::Sabin,
        Self::Tensor,
    ];

    pub(crate) fn definition(self) -> &'static Definition {
        match self {
            Self::SPatch => &spatch::SPATCH,
            Self::Gregory => &gregory::GREGORY,
            Self::GregoryH => &gregory::GREGORY_H,
            Self::Kato => &kato::KATO,
            Self::Gb => &gb::GB,
            Self::Warren => &warren::WARREN,
            Self::TPatch => &tpatch::TPATCH,
            Self::Shk => &shk::SHK,
            Self::Sabin => &sabin::SABIN,
            Self::Tensor => &tensor::TENSOR,
        }
    }

    /// Returns the name used on the command line and in files.
    pub fn name(self) -> &'static str {
        self.definition().name
    }
}

/// Which coordinates take an S-patch's polygon into its simplex. On a regular polygon they agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Embedding {
    /// `loop-derose`: the paper's embedding L (eq. 3.4).
    LoopDerose,
    /// `wachspress`: pseudoaffine on every convex polygon.
    Wachspress,
}

/// The name of a control point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Label {
    /// An S-patch's multi-index, `[side, j, k]` in a net of ribbons, or `[i, j]` in a tensor product.
    Index(Vec<u32>),
    /// The point in the middle of a net of ribbons.
    Centre,
}

impl Label {
    /// The numbers of the label; none for the centre.
    pub(crate) fn index(&self) -> &[u32] {
        if let Self::Index(index) = self { index } else { &[] }
    }

    pub(crate) fn of(index: &[usize]) -> Self {
        Self::Index(index.iter().map(|&i| i as u32).collect())
    }
}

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
    pub sides: usize,
    /// The degree of the boundary curves, which some papers call depth or order.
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
}

impl Scheme {
    /// For each of its `labels`, the position of the one that takes its place when the polygon is
    /// turned by one side. `None` for a family whose labels do not say.
    pub(crate) fn turned_labels(&self, labels: &[Label]) -> Option<Vec<usize>> {
        let turn: fn(&mut [u32], u32) = match self.family {
            Family::SPatch => |index, _| index.rotate_right(1),
            Family::Gregory | Family::GregoryH | Family::Kato | Family::Gb => {
                |index, sides| index[0] = (index[0] + 1) % sides
            }
            _ => return None,
        };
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
        }
    }

    /// The options that are set, with their values.
    fn options(&self) -> Vec<(String, String)> {
        let Ok(serde_json::Value::Object(fields)) = serde_json::to_value(self) else {
            return Vec::new();
        };
        let is_option =
            |(name, _): &(String, _)| !["family", "sides", "degree"].contains(&name.as_str());
        fields
            .into_iter()
            .filter(is_option)
            .map(|(name, value)| (name, value.to_string().replace('"', "")))
            .collect()
    }

    /// Returns the control points' labels, in the order of every net and table.
    /// Fails if the family has no such scheme.
    pub fn labels(&self) -> Result<Vec<Label>> {
        let definition = self.family.definition();
        ensure!(self.sides >= 3, "a patch has at least 3 sides, not {}", self.sides);
        limits::check("the number of sides", self.sides, limits::SIDES)?;
        // Bézier triangles and tensor products are also what conversions give, at higher degrees.
        let converted = matches!(self.family, Family::Tensor | Family::SPatch | Family::Warren);
        let most = if converted { limits::POLYNOMIAL_DEGREE } else { limits::DEGREE };
        limits::check("the degree", self.degree.max(self.degree_v.unwrap_or(0)), most)?;
        for (option, _) in self.options() {
            ensure!(
                definition.options.contains(&option.as_str()),
                "`{}` has no option `{option}`",
                definition.name
            );
        }
        (definition.labels)(self)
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
        ensure!(
            polygon.sides() == self.sides,
            "the polygon has {} sides, but the patch has {}",
            polygon.sides(),
            self.sides
        );
        let regular = !self.family.definition().needs_regular_polygon || polygon.is_regular();
        ensure!(regular, "`{}` is defined on affine images of regular polygons only", self.family);
        Ok(())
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
            invalid!(
                "a {self} has no point {label}; its labels begin {}",
                labels.iter().take(4).join(" ")
            )
        };
        let position = labels.iter().position(|known| known == label).ok_or_else(missing)?;
        Ok(self.blends(polygon)?.swap_remove(position))
    }

    /// [`Self::blends`] in coordinates that other formulas share.
    pub(crate) fn blends_in(&self, coordinates: &Coordinates) -> Result<Vec<Expr>> {
        let count = self.labels()?.len();
        self.check_polygon(&coordinates.polygon)?;
        Ok(self.surface(coordinates)?.blends(count))
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [patch, degree] = self.family.definition().title;
        let sides = self.sides + self.cuts.iter().flatten().filter(|&&cut| cut > 0).count();
        write!(f, "{sides}-sided {patch} of {degree} {}", self.degree)?;
        self.options().iter().try_for_each(|(name, value)| write!(f, ", {name} {value}"))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "[{}]", index.iter().format(",")),
            Self::Centre => f.write_str("centre"),
        }
    }
}

/// Reads `centre`, or indices such as `1,0,2` or `[1, 0, 2]`.
impl FromStr for Label {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if matches!(text, "centre" | "center") {
            return Ok(Self::Centre);
        }
        let indices =
            text.trim_matches(['[', ']', ' ']).split(',').map(|index| index.trim().parse());
        indices
            .try_collect()
            .map(Self::Index)
            .map_err(|_| invalid!("`{}` is not a label such as 1,0,2 or centre", excerpt(text)))
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|family| family.name() == name);
        found.copied().ok_or_else(|| {
            Error::unknown("scheme", name, Self::ALL.iter().map(|family| family.name()))
        })
    }
}

impl TryFrom<String> for Family {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        name.parse()
    }
}

impl From<Family> for String {
    fn from(family: Family) -> Self {
        family.name().into()
    }
}

impl FromStr for Embedding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "loop-derose" => Ok(Self::LoopDerose),
            "wachspress" => Ok(Self::Wachspress),
            _ => Err(Error::unknown("kind of coordinates", name, ["loop-derose", "wachspress"])),
        }
    }
}
