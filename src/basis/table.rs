//! Conversion coefficients that depend on parameters.

use itertools::Itertools;

use super::ring::Ring;
use super::setting::Setting;
use super::{Basis, MatrixOptions, Validity, Value};
use crate::convert::{ConvertOptions, Table, Target};
use crate::domain::{Chart, Coordinates, Placement, Polygon, area_of};
use crate::error::{ensure, invalid};
use crate::expr::{Expr, Variable};
use crate::number::{Field, Number};
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::scheme::{Label, Scheme};
use crate::{Result, parallel};

/// A [`Table`] whose entries are polynomials in parameters.
///
/// ```
/// use polypatch::basis::{Basis, MatrixOptions};
/// use polypatch::{Family, Polygon, Scheme, Target};
/// let mut options = MatrixOptions::default();
/// (options.polygon, options.parameters) = (Some(Polygon::inscribed(3)?), vec!["e".parse()?]);
/// let basis = Basis::of_scheme(Scheme::new(Family::TPatch, 3, 1)).with_option("shape", "e")?;
/// let table = basis.coefficients(&options, Target::Triangle)?;
/// assert!(table.pieces[0].weights.iter().any(|weight| weight.number().is_none()));
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SymbolicTable {
    /// The scheme that is converted, in words.
    pub title: String,
    /// That scheme as JSON has it, with formulas among its options.
    pub(crate) scheme: serde_json::Value,
    /// What it is converted to.
    pub target: Target,
    /// The vertices of its domain.
    pub domain: Vec<Vec<Value>>,
    /// Its control points, in the order of each piece's blends.
    pub labels: Vec<Label>,
    /// One piece, or several for [`Target::Quads`].
    pub pieces: Vec<SymbolicPiece>,
    /// Its parameters, and the values of them for which it holds.
    pub validity: Validity,
}

/// The coefficients of one patch, as in a [`TablePiece`](crate::TablePiece).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SymbolicPiece {
    /// The patch's domain and degrees. Values come in the order of [`Bezier::indices`].
    pub shape: Vec<Simplex>,
    /// The sum of the blends.
    pub weights: Vec<Value>,
    /// The numerator of each control point's blending function.
    pub blends: Vec<Vec<Value>>,
    /// The four homogeneous points of [`Placement::Chart`], if the patch has one.
    pub chart: Option<Vec<Vec<Value>>>,
    /// That of [`Placement::Polygon`], if it has one.
    pub polygon: Option<Polygon>,
}

fn values_of(
    points: impl IntoIterator<Item = impl IntoIterator<Item = Number>>,
) -> Vec<Vec<Value>> {
    points.into_iter().map(|point| point.into_iter().map(Value::from).collect()).collect()
}

impl SymbolicPiece {
    fn new(shape: Vec<Simplex>, mut blends: Vec<Vec<Value>>, placement: &Placement) -> Self {
        let (chart, polygon) = match placement {
            Placement::Trimmed => (None, None),
            Placement::Chart(chart) => (Some(values_of(chart.points())), None),
            Placement::Polygon(polygon) => (None, Some(polygon.clone())),
        };
        Self { shape, weights: blends.remove(0), blends, chart, polygon }
    }
}

impl From<&Table> for SymbolicTable {
    fn from(table: &Table) -> Self {
        let pieces = table.pieces.iter().map(|piece| {
            let nets = [&piece.weights].into_iter().chain(&piece.blends);
            let values = values_of(nets.map(|net| net.points().concat()));
            SymbolicPiece::new(piece.weights.shape().into(), values, &piece.placement)
        });
        Self {
            title: table.scheme.to_string(),
            scheme: serde_json::json!(table.scheme),
            target: table.target,
            domain: values_of(table.domain.vertices().to_vec()),
            labels: table.labels.clone(),
            pieces: pieces.collect(),
            validity: Validity::default(),
        }
    }
}

impl SymbolicTable {
    fn values(&self) -> impl Iterator<Item = &Value> {
        let rows = self.pieces.iter().flat_map(|piece| {
            piece.blends.iter().chain([&piece.weights]).chain(piece.chart.iter().flatten())
        });
        rows.chain(&self.domain).flatten()
    }

    /// So that θ means the same in all values.
    fn in_one_field(mut self) -> Self {
        let field = self.field();
        let rows = self.pieces.iter_mut().flat_map(|piece| {
            piece
                .blends
                .iter_mut()
                .chain([&mut piece.weights])
                .chain(piece.chart.iter_mut().flatten())
        });
        rows.chain(&mut self.domain).flatten().for_each(|value| *value = value.lifted(field));
        self
    }

    /// Returns a field that holds every number in it.
    pub fn field(&self) -> Field {
        let polygons = self.pieces.iter().flat_map(|piece| &piece.polygon).map(Polygon::field);
        let fields = self.values().chain(self.validity.values()).map(Value::field).chain(polygons);
        fields.fold(Field::rationals(), |all, field| all.common(field).unwrap_or(all))
    }
}

/// The charts of the polygon, for the example of one that has parameters.
fn charts(
    scheme: &Scheme,
    coordinates: &Coordinates,
    options: &ConvertOptions,
) -> Result<Vec<Chart>> {
    let mut options = options.clone();
    if coordinates.variables.is_some() && options.polygon.is_none() {
        ensure!(
            options.target != Target::Triangle,
            "no one triangle lies around a polygon with parameters; give ‹to-polygon›"
        );
        if let Target::SPatch(sides) = options.target {
            options.polygon = Some(Polygon::inscribed(sides)?);
        }
    }
    let domain = coordinates.polygon.written_in(options.field(&coordinates.polygon)?);
    if options.target == Target::Quads && !coordinates.has_fixed_shape {
        return domain.indices().map(|vertex| Chart::bilinear_corner(&domain, vertex)).collect();
    }
    options.charts(&domain, Some(scheme))
}

/// (wu, wv, w).
type Homogeneous = [Expr; 3];

/// The homogeneous point of a polygon with parameters that stands for one of its example.
fn moved(coordinates: &Coordinates, [x, y, w]: &Homogeneous) -> Homogeneous {
    let example = |i: isize| coordinates.polygon.vertex(i).each_ref().map(Expr::from);
    let (point, whole) = ([x / w, y / w], area_of(&example(0), &example(1), &example(2)));
    let share = |i: isize| area_of(&point, &example((i + 1) % 3), &example((i + 2) % 3)) / &whole;
    let coordinate = |c| (0..3).map(|i| share(i) * coordinates.vertex(i, c)).sum::<Expr>() * w;
    [coordinate(0), coordinate(1), w.clone()]
}

/// A chart's (wu, wv, w) in its working variables, and the control points of that map if they have parameters.
fn map_of(
    coordinates: &Coordinates,
    chart: &Chart,
    vertex: isize,
) -> Result<(Homogeneous, Option<[Homogeneous; 4]>)> {
    let parts = chart.map().coordinates();
    let map = [0, 1, 2].map(|c| Expr::of_polynomial(&parts[c]));
    let (Placement::Chart(net), Some(_)) = (chart.placement()?, &coordinates.variables) else {
        return Ok((map, None));
    };
    if coordinates.has_fixed_shape {
        let points = net.points();
        let corner = |k: usize| moved(coordinates, &[0, 1, 2].map(|c| Expr::from(&points[k][c])));
        return Ok((moved(coordinates, &map), Some([0, 1, 2, 3].map(corner))));
    }
    let mean = |vertices: &[isize]| {
        let sum =
            |c| vertices.iter().map(|&i| coordinates.vertex(i, c)).sum::<Expr>() / vertices.len();
        [sum(0), sum(1), 1.into()]
    };
    let all = coordinates.indices().collect_vec();
    let corners = [&[vertex][..], &[vertex, vertex - 1], &[vertex, vertex + 1], &all].map(mean);
    let shares =
        [1 - Expr::u(), Expr::u()].into_iter().cartesian_product([1 - Expr::v(), Expr::v()]);
    let coordinate =
        |c: usize| shares.clone().zip(&corners).map(|((a, b), corner)| a * b * &corner[c]).sum();
    Ok(([0, 1, 2].map(coordinate), Some(corners)))
}

/// One piece, and what its weights are all multiples of.
fn piece(
    setting: &Setting,
    blends: &[Expr],
    chart: &Chart,
    vertex: isize,
) -> Result<(SymbolicPiece, Vec<Value>)> {
    let ([x, y, w], corners) = map_of(setting.polygon()?, chart, vertex)?;
    let point = [x / &w, y / &w];
    let blends = Expr::replaced(blends, |own| {
        if let Variable::Point(c) = own { point.get(c).cloned() } else { None }
    });
    let mut ring = Ring::new(setting, blends.iter().chain(&point))?;
    let mut cleared = ring.cleared(&blends)?;
    let total = cleared[1..].iter().cloned().tree_reduce(|a, b| a.plus(&b));
    ensure!(
        total.is_some_and(|total| total.minus(&cleared[0]).is_zero()),
        "the blending functions do not sum to 1 for all values of the parameters, which a table needs"
    );
    // As in a table of numbers, the weight is positive inside the polygon, at least for an example.
    let mut place = setting.at_example(&[], Ok)?;
    place[..2].clone_from_slice(chart.inside());
    if setting.at(&ring.formula(&cleared[0]), &place)?.is_negative() {
        cleared = cleared.iter().map(|polynomial| -polynomial).collect();
    }
    let parts = parallel::try_map(&cleared, |polynomial| ring.parts(polynomial))?;
    let degrees =
        chart.degrees(&parts.iter().flatten().map(|(_, part)| part.clone()).collect_vec());
    let bernstein = |part: &Polynomial| -> Result<Bezier> { chart.bernstein(part, &degrees) };
    let (mut shapes, values): (Vec<_>, _) =
        parallel::try_map(&parts, |parts| ring.image(parts, bernstein))?.into_iter().unzip();
    let mut piece = SymbolicPiece::new(shapes.swap_remove(0), values, &chart.placement()?);
    if let Some(corners) = corners {
        piece.chart = Some(corners.iter().map(|corner| setting.values(corner)).try_collect()?);
    }
    Ok((piece, ring.divisors))
}

impl Basis {
    /// Returns [`Scheme::coefficients`] for a scheme's basis, with the polygon and the parameters of `options`.
    pub fn coefficients(
        &self,
        options: &MatrixOptions,
        to: impl Into<ConvertOptions>,
    ) -> Result<SymbolicTable> {
        let (scheme, open) = self.scheme().ok_or_else(|| invalid!("only a scheme has a table"))?;
        ensure!(
            options.map.is_none() && options.fit.is_none(),
            "a table has no map, and is no fit"
        );
        let (to, stand_in) = (to.into(), open.stand_in(scheme)?);
        let polygon = options
            .polygon
            .as_ref()
            .map(|polygon| to.fitted(scheme, polygon).unwrap_or_else(|| polygon.clone()));
        let setting = &Setting::on_polygon(&MatrixOptions { polygon, ..options.clone() })?;
        let (coordinates, labels) = (setting.polygon()?, stand_in.labels()?);
        let blends = setting.blends(scheme, open)?;
        let degree = stand_in.facts(&coordinates.polygon)?.degree_bound;
        to.check_size(to.estimate(degree, &coordinates.polygon, labels.len() + 1, 0)?)?;
        let charts = charts(&stand_in, coordinates, &to)?;
        let pieces = parallel::try_map((0..).zip(&charts), |(vertex, chart)| {
            piece(setting, &blends, chart, vertex)
        })?;
        let (pieces, divisors): (_, Vec<_>) = pieces.into_iter().unzip();
        let vertex = |i| setting.values(&[0, 1].map(|c| coordinates.vertex(i, c)));
        let mut described = serde_json::json!(scheme);
        if !open.0.is_empty() {
            described["open"] = serde_json::json!(open.0);
        }
        let table = SymbolicTable {
            title: open.describe(scheme),
            scheme: described,
            target: to.target,
            domain: coordinates.indices().map(vertex).try_collect()?,
            labels,
            pieces,
            validity: setting.validity(divisors.iter().flatten())?,
        };
        Ok(table.in_one_field())
    }
}
