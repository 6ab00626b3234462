//! The few lines that say what a document holds.

use std::cmp::Ordering;
use std::fmt;

use itertools::Itertools;

use super::Document;
use super::document::{faces, pieces};
use crate::Result;
use crate::basis::{self, Matrix, SymbolicTable, Validity};
use crate::convert::{Conversion, Target, WeightRange};
use crate::domain::Polygon;
use crate::number::linear::project;
use crate::number::{Field, Number};
use crate::nurbs::Nurbs;
use crate::patch::Patch;
use crate::poly::{Bezier, Simplex};
use crate::scheme::{Net, Scheme};

/// What a document holds, for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// One line, such as "5-sided S-patch of depth 2".
    pub title: String,
    /// Named facts: field, domain, degree, weights and so on.
    pub facts: Vec<(String, String)>,
    /// Anything that limits its use, with what to try instead.
    pub notes: Vec<String>,
}

impl Summary {
    fn new(title: impl ToString, field: Field) -> Self {
        Self { title: title.to_string(), facts: Vec::new(), notes: Vec::new() }.with("field", field)
    }

    fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.facts.push((name.into(), value.to_string()));
        self
    }

    fn with_validity(mut self, validity: &Validity, field: Field) -> Self {
        let facts = [
            ("parameters", validity.parameters.join(", ")),
            ("holds where", validity.clauses(field)),
        ];
        self.facts.extend(
            facts
                .into_iter()
                .filter(|(_, value)| !value.is_empty())
                .map(|(name, value)| (name.into(), value)),
        );
        self
    }

    fn of_matrix(matrix: &Matrix) -> Self {
        let size = format!("{} rows, {} columns", matrix.rows.len(), matrix.columns.len());
        let mut summary = Self::new(&matrix.title, matrix.field())
            .with("size", size)
            .with_validity(&matrix.validity, matrix.field());
        summary.notes.extend(matrix.bound.iter().map(|bound| {
            format!(
                "the entries are not exact, but each is proved to be within {}",
                bound.approximately(3)
            )
        }));
        summary.notes.extend((matrix.nullity > 0).then(|| {
            format!(
                "the rows' functions are dependent, with nullity {}, so this matrix is one of many",
                matrix.nullity
            )
        }));
        summary
    }

    fn of_net(net: &basis::Net) -> Self {
        let kind = if net.is_spline() { "B-spline" } else { "Bézier" };
        let mut summary = Self::new(net_title(kind, net.shape(), net.is_rational()), net.field());
        for (direction, knots) in net.knots().iter().enumerate() {
            let name =
                if net.knots().len() == 1 { "knots".into() } else { format!("knots {direction}") };
            summary = summary.with(&name, knots.iter().join(", "));
        }
        let points = net.homogeneous_points();
        match points
            .iter()
            .map(|point| point.iter().map(|x| x.number().cloned()).collect())
            .collect::<Option<Vec<_>>>()
        {
            Some(points) => summary.with_net(&points, net.dimension()),
            None => summary.with("control points", points.len()),
        }
        .with_validity(net.validity(), net.field())
    }

    fn of_symbolic_table(table: &SymbolicTable) -> Self {
        let degrees =
            table.pieces.iter().map(|piece| piece.shape.iter().map(|own| own.degree).join("×"));
        Self::new(
            format!("coefficients that convert any {} to {}", table.title, table.target),
            table.field(),
        )
        .with(
            "domain",
            table.domain.iter().map(|vertex| format!("({})", vertex.iter().join(", "))).join(" "),
        )
        .with("patches", table.pieces.len())
        .with("degree", degrees.unique().join(", "))
        .with("control points", table.labels.len())
        .with_validity(&table.validity, table.field())
    }

    fn of_result<'a>(
        title: String,
        target: Target,
        domain: &Polygon,
        nets: impl Iterator<Item = &'a Bezier>,
        weights: &WeightRange,
    ) -> Self {
        let degrees = nets.map(|net| net.degrees().iter().join("×")).collect_vec();
        Self::new(format!("{title} to {target}"), domain.field())
            .with("domain", domain)
            .with("patches", degrees.len())
            .with("degree", degrees.iter().unique().join(", "))
            .with("weights", weights)
    }

    fn of_parts<'a>(what: &str, schemes: impl ExactSizeIterator<Item = &'a Scheme>) -> Self {
        let title = format!("{what} of {} parts", schemes.len());
        let counts = schemes.map(Scheme::to_string).sorted().dedup_with_count();
        let kinds = counts.map(|(count, kind)| format!("{count} × {kind}")).join("; ");
        Self { title, facts: Vec::new(), notes: Vec::new() }.with("parts", kinds)
    }

    fn of_nurbs(all: &[Nurbs]) -> Self {
        let summary = match all {
            [only] => {
                Self::new(format!("{}, converted to nurbs", only.source), only.domain.field())
                    .with("domain", &only.domain)
            }
            _ => Self::of_parts("B-spline surface", all.iter().map(|nurbs| &nurbs.source)),
        };
        let largest = |of: fn(&Nurbs) -> f64| rounded_up(all.iter().map(of).fold(0.0, f64::max));
        let (bound, angle) = (largest(|nurbs| nurbs.bound), largest(|nurbs| nurbs.angle));
        let degrees = faces(all).map(|face| face.degrees().iter().join("×")).unique().join(", ");
        let points: usize = faces(all).flat_map(|face| face.points()).map(Vec::len).sum();
        summary
            .with("patches", faces(all).count())
            .with("degree", degrees)
            .with("control points", points)
            .with("bound", format!("{bound}, proved"))
            .with("angle", format!("{angle} degrees on edges and seams, sampled"))
    }

    fn of_patch(patch: &Patch) -> Self {
        let mut summary = Self::new(patch.scheme(), patch.field()).with("domain", patch.domain());
        if patch.is_trimmed() {
            summary = summary.with("trimmed from", patch.polygon());
        }
        summary = summary.with_net(patch.points(), patch.dimension());
        if matches!(patch.scheme().net(), Net::Cut) {
            let shown = |found: Result<String>| found.unwrap_or_else(|error| error.to_string());
            let corners = patch.newton_polygon().map(|corners| corners.iter().join(" "));
            summary = summary.with("Newton polygon", shown(corners));
            for side in 0..patch.boundary_count() {
                summary = summary.with(&format!("side {side}"), shown(patch.describe_side(side)));
            }
        }
        summary
    }

    fn with_net(self, homogeneous: &[Vec<Number>], dimension: usize) -> Self {
        let points = homogeneous.iter().filter_map(|point| project(point)).collect_vec();
        let extent = |c: usize| {
            let (least, greatest) = Number::extremes(points.iter().map(|point| &point[c]));
            format!("[{}, {}]", least.approximately(6), greatest.approximately(6))
        };
        let weights = homogeneous.iter().map(|point| point[dimension].clone()).collect_vec();
        let weights = WeightRange::new(&weights);
        let unit = weights.least.is_one() && weights.greatest.is_one();
        // With a point at infinity, or weights of both signs, a curve leaves the box of its net.
        let signs = homogeneous.iter().filter(|point| !point.iter().all(Number::is_zero));
        let sign = signs.map(|point| point[dimension].sign()).all_equal_value();
        let mut summary = self.with("control points", homogeneous.len());
        if sign.is_ok_and(Ordering::is_ne) {
            summary = summary.with("bounding box", (0..dimension).map(extent).join(" × "));
        }
        summary.with("weights", if unit { "all 1".into() } else { weights.to_string() })
    }

    /// Returns the value of one fact.
    pub fn fact(&self, name: &str) -> Option<&str> {
        self.facts.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }
}

/// Three digits that are not below a value.
pub(crate) fn rounded_up(value: f64) -> String {
    let mut texts = (0..).map(|step| format!("{:.2e}", value * (1.0 + 5e-4 * f64::from(step))));
    texts
        .find(|text| text.parse().is_ok_and(|shown: f64| shown >= value || value.is_nan()))
        .unwrap_or_default()
}

/// What a net is, whose `kind` is Bézier or B-spline.
fn net_title(kind: &str, shape: &[Simplex], is_rational: bool) -> String {
    let kind = match shape.iter().map(|simplex| simplex.dimension).collect_vec()[..] {
        [1] => format!("{kind} curve"),
        [2] => format!("{kind} triangle"),
        [k] => format!("{kind} {k}-simplex"),
        ref all if all.iter().all(|&k| k == 1) => format!("tensor product {kind} map"),
        ref all => format!("{kind} map on simplexes of dimension {}", all.iter().join(", ")),
    };
    let rational = if is_rational { "rational " } else { "" };
    format!("{rational}{kind} of degree {}", shape.iter().map(|simplex| simplex.degree).join("×"))
}

/// The range of the weights of all conversions, in words.
pub(super) fn weight_range(all: &[Conversion]) -> String {
    let ranges = all.iter().map(|conversion| conversion.weights.clone());
    ranges.reduce(WeightRange::joined).iter().join("")
}

impl Document {
    /// The title that a scheme file gives to the contents, which is a user's text.
    pub(super) fn scheme_title(&self) -> Option<&str> {
        let scheme = match self {
            Self::Patch(patch) | Self::Join(crate::Join { patch, .. }) => patch.scheme(),
            Self::Conversion(conversion) => &conversion.source,
            Self::Table(table) => &table.scheme,
            Self::Nurbs(all) => &all.first()?.source,
            _ => return None,
        };
        scheme.program()?.title()
    }

    /// Returns what the document holds, in a few lines.
    pub fn summary(&self) -> Summary {
        match self {
            Self::Patch(patch) => Summary::of_patch(patch),
            Self::Nurbs(all) => Summary::of_nurbs(all),
            Self::Matrix(matrix) => Summary::of_matrix(matrix),
            Self::Net(net) => Summary::of_net(net),
            Self::SymbolicTable(table) => Summary::of_symbolic_table(table),
            Self::Join(join) if join.free.is_empty() => {
                Summary::of_patch(&join.patch).with("free points", "none; raise the depth for some")
            }
            Self::Join(join) => {
                Summary::of_patch(&join.patch).with("free points", join.free.iter().join(" "))
            }
            Self::Ribbons(ribbons) => {
                let points = ribbons.sides().iter().flatten().flatten().cloned().collect_vec();
                let what = if ribbons.is_bare() { "curves" } else { "ribbons" };
                let title = format!("{what} around a {}-sided hole", ribbons.sides().len());
                Summary::new(title, ribbons.field())
                    .with("degrees", ribbons.degrees().iter().join(", "))
                    .with_net(&points, points[0].len() - 1)
            }
            Self::Surface(surface) => {
                Summary::of_parts("surface", surface.patches().iter().map(Patch::scheme))
            }
            Self::Conversions(all) => {
                let sources = all.iter().map(|conversion| &conversion.source);
                let degrees = pieces(all).map(|piece| piece.net.degrees().iter().join("×"));
                let summary = Summary::of_parts("converted surface", sources)
                    .with("patches", pieces(all).count())
                    .with("degree", degrees.unique().join(", "))
                    .with("weights", weight_range(all));
                let notes = all.iter().flat_map(Conversion::notes).unique().collect();
                Summary { notes, ..summary }
            }
            Self::Bezier(net) => {
                Summary::new(net_title("Bézier", net.shape(), net.is_rational()), net.field())
                    .with_net(&net.homogeneous().points(), net.dimension())
            }
            Self::Conversion(result) => {
                let nets = result.pieces.iter().map(|piece| &piece.net);
                let title = format!("{}, converted", result.source);
                let summary =
                    Summary::of_result(title, result.target, &result.domain, nets, &result.weights);
                Summary { notes: result.notes(), ..summary }
            }
            Self::Table(table) => {
                let nets = table.pieces.iter().map(|piece| &piece.weights);
                let title = format!("coefficients that convert any {}", table.scheme);
                let summary =
                    Summary::of_result(title, table.target, &table.domain, nets, &table.weights);
                let summary = summary.with("control points", table.labels.len());
                Summary { notes: table.notes(), ..summary }
            }
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title)?;
        let width = self.facts.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        for (name, value) in &self.facts {
            let whose = if name == "bounding box" { ", of the net" } else { "" };
            writeln!(f, "  {name:width$}  {value}{whose}")?;
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "  note: {note}"))
    }
}
