//! Control nets that a [`Bezier`] cannot hold: those with knots, and those with parameters.

mod axis;
mod bezier;
mod cells;
mod spline;

use itertools::Itertools;

use super::setting::Setting;
use super::{Validity, Value};
use crate::Result;
use crate::domain::Parameter;
use crate::error::{ensure, invalid};
use crate::expr::Expr;
use crate::number::linear::unit_vectors;
use crate::number::{Field, Number};
use crate::poly::{Bezier, Simplex};

pub(crate) use cells::Cells;

/// A B-spline or a Bézier map, whose knots and control points may depend on parameters.
///
/// Points come in the order of [`Bezier::indices`], so in a tensor product the last index runs
/// fastest. Those of a rational map are homogeneous. A B-spline lives on the interval where its
/// basis sums to 1. A result has the parameters of all that went into it, by name.
///
/// ```
/// use polypatch::Number;
/// use polypatch::basis::{Net, Value};
/// let values = |all: &[i32]| all.iter().map(|&x| Number::from(x).into()).collect::<Vec<Value>>();
/// let points = [[0], [4], [0]].map(|point| values(&point));
/// let arch = Net::bspline(&[2], vec![values(&[0, 0, 0, 1, 1, 1])], points.into())?;
/// let finer = arch.insert_knot(0, &Value::parse("a", &["a".parse()?])?)?;
/// assert_eq!(finer.points()[1][0].to_string(), "4*a");
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Net {
    shape: Vec<Simplex>,
    /// A list for each direction, or none for a Bézier map.
    knots: Vec<Vec<Value>>,
    points: Vec<Vec<Value>>,
    rational: bool,
    validity: Validity,
    /// The parameters whose ranges say in which order to take knots.
    declared: Vec<Parameter>,
}

/// Ranges only steer the next step, so they make no difference.
impl PartialEq for Net {
    fn eq(&self, other: &Self) -> bool {
        (&self.shape, &self.knots, &self.points, self.rational, &self.validity)
            == (&other.shape, &other.knots, &other.points, other.rational, &other.validity)
    }
}

impl From<&Bezier> for Net {
    fn from(net: &Bezier) -> Self {
        let points =
            net.points().into_iter().map(|point| point.into_iter().map(Value::from).collect());
        Self {
            rational: net.is_rational(),
            ..Self::unchecked(net.shape().into(), Vec::new(), points.collect())
        }
    }
}

impl Net {
    fn unchecked(shape: Vec<Simplex>, knots: Vec<Vec<Value>>, points: Vec<Vec<Value>>) -> Self {
        Self {
            shape,
            knots,
            points,
            rational: false,
            validity: Validity::default(),
            declared: Vec::new(),
        }
    }

    /// A net that holds where `validity` says, and where its knots are in order.
    pub(crate) fn new(
        shape: &[Simplex],
        knots: Vec<Vec<Value>>,
        points: Vec<Vec<Value>>,
        validity: Validity,
    ) -> Result<Self> {
        let (given, needed) = (
            points.len(),
            Self::lengths_of(shape, &knots)?.into_iter().fold(1, usize::saturating_mul),
        );
        ensure!(given == needed, "{given} control points, but the degrees and knots need {needed}");
        ensure!(!points[0].is_empty(), "a control point needs at least 1 coordinate");
        ensure!(points.iter().map(Vec::len).all_equal(), "the control points differ in dimension");
        let net = Self { validity, ..Self::unchecked(shape.into(), knots, points) };
        let setting = net.setting(net.values())?;
        net.axes(&setting, None)?;
        net.finished(&setting)
    }

    /// [`Self::lengths`] for a net that is yet to be made.
    pub(crate) fn lengths_of(shape: &[Simplex], knots: &[Vec<Value>]) -> Result<Vec<usize>> {
        Simplex::count_points(shape)?;
        if knots.is_empty() {
            return Ok(Simplex::lengths(shape));
        }
        ensure!(Simplex::are_intervals(shape), "only curves and tensor products have knots");
        ensure!(
            knots.len() == shape.len(),
            "{} lists of knots for {} directions",
            knots.len(),
            shape.len()
        );
        let length = |(&Simplex { degree, .. }, knots): (&Simplex, &Vec<Value>)| {
            let (given, least) = (knots.len(), 2 * degree + 2);
            ensure!(
                given >= least,
                "B-splines of degree {degree} need at least {least} knots, not {given}"
            );
            Ok(given - degree - 1)
        };
        shape.iter().zip(knots).map(length).collect()
    }

    /// Returns the polynomial Bézier map with these control points.
    pub fn bezier(shape: &[Simplex], points: Vec<Vec<Value>>) -> Result<Self> {
        Self::new(shape, Vec::new(), points, Validity::default())
    }

    /// Returns the polynomial B-spline with a degree and a list of knots for each direction. Knots
    /// that have parameters are meant in the order in which they stand.
    pub fn bspline(
        degrees: &[usize],
        knots: Vec<Vec<Value>>,
        points: Vec<Vec<Value>>,
    ) -> Result<Self> {
        ensure!(!knots.is_empty(), "a B-spline needs knots");
        Self::new(&Simplex::intervals(degrees), knots, points, Validity::default())
    }

    /// Returns the rational map whose homogeneous control points are this map's.
    pub fn into_rational(self) -> Result<Self> {
        ensure!(self.points[0].len() > 1, "a homogeneous point needs a coordinate and a weight");
        ensure!(
            !self.points.iter().filter_map(|point| point.last()).all(Value::is_zero),
            "all weights are zero"
        );
        Ok(Self { rational: true, ..self })
    }

    /// Returns the same map with these parameters too. Where the next step leaves the order of knots
    /// open, it takes one that their ranges allow.
    pub fn with_parameters(&self, parameters: &[Parameter]) -> Result<Self> {
        let declared = Setting::of_parameters(parameters)?.parameters;
        let mut net = Self { declared: declared.clone(), ..self.clone() };
        net.validity.parameters.extend(declared.iter().map(|parameter| parameter.name.clone()));
        let setting = net.setting([])?;
        Ok(Self { declared, ..net.finished(&setting)? })
    }

    /// Returns the simplexes of the domain, with the degree on each.
    pub fn shape(&self) -> &[Simplex] {
        &self.shape
    }

    /// Returns the knots of each direction, with repeats. A Bézier map has no lists.
    pub fn knots(&self) -> &[Vec<Value>] {
        &self.knots
    }

    /// Returns the control points.
    pub fn points(&self) -> &[Vec<Value>] {
        &self.points
    }

    /// Returns whether the control points are homogeneous.
    pub fn is_rational(&self) -> bool {
        self.rational
    }

    /// Returns its parameters, and the values of them for which it holds.
    pub fn validity(&self) -> &Validity {
        &self.validity
    }

    /// Returns a field that holds every number in it.
    pub fn field(&self) -> Field {
        Value::common_field(self.values().chain(self.validity.values()))
            .unwrap_or_else(|_| Field::rationals())
    }

    pub(crate) fn declared(&self) -> &[Parameter] {
        &self.declared
    }

    pub(crate) fn is_spline(&self) -> bool {
        !self.knots.is_empty()
    }

    /// Returns the number of control points in each direction of a tensor product, or else that of all.
    pub fn lengths(&self) -> Vec<usize> {
        Self::lengths_of(&self.shape, &self.knots).unwrap_or_default()
    }

    /// The number of coordinates of a value; a weight is not counted.
    pub(crate) fn dimension(&self) -> usize {
        self.points[0].len() - usize::from(self.rational)
    }

    /// The control points with a weight each.
    pub(crate) fn homogeneous_points(&self) -> Vec<Vec<Value>> {
        let weight = (!self.rational).then(|| Value::from(Number::one()));
        self.points.iter().map(|point| point.iter().chain(&weight).cloned().collect()).collect()
    }

    /// As [`Bezier::universal`].
    pub(crate) fn universal(&self) -> Result<Self> {
        let points = unit_vectors(self.points.len())?
            .into_iter()
            .map(|point| point.into_iter().map(Value::from).collect());
        Ok(Self { points: points.collect(), rational: false, ..self.clone() })
    }

    /// Returns the net at a value of each parameter. Fails where it does not hold.
    pub fn at(&self, parameters: &[Number]) -> Result<Self> {
        self.validity.check(parameters)?;
        let valued = |rows: &[Vec<Value>]| -> Result<Vec<Vec<Value>>> {
            rows.iter()
                .map(|row| row.iter().map(|value| value.at(parameters).map(Value::from)).collect())
                .collect()
        };
        let net = Self::new(
            &self.shape,
            valued(&self.knots)?,
            valued(&self.points)?,
            Validity::default(),
        )?;
        if self.rational { net.into_rational() } else { Ok(net) }
    }

    pub(crate) fn check_numbers(&self) -> Result<()> {
        let names = self.validity.parameters.join(", ");
        ensure!(
            names.is_empty(),
            "this net has parameters; give values to {names} first, as ‹set› does"
        );
        Ok(())
    }

    /// Returns the Bézier map that it is. Fails if it has knots or parameters.
    pub fn to_bezier(&self) -> Result<Bezier> {
        self.check_numbers()?;
        ensure!(!self.is_spline(), "this is a B-spline; `subdivide` gives its Bézier pieces");
        let points = self
            .points
            .iter()
            .map(|point| point.iter().filter_map(Value::number).cloned().collect());
        let net = Bezier::new(&self.shape, &points.collect_vec())?;
        if self.rational { net.into_rational() } else { Ok(net) }
    }

    /// Returns the value at a point of the domain. At a knot it is that of the piece which starts there.
    pub fn evaluate(&self, point: &[Number]) -> Result<Vec<Number>> {
        match self.is_spline() {
            true => Ok(Cells::of_numbers(self)?.jet(point, 0, false)?.remove(0)),
            false => self.to_bezier()?.evaluate(point),
        }
    }

    /// Returns the blossom's value as [`Bezier::blossom`] does, and where that holds.
    ///
    /// Each of a B-spline's [pieces](Self::pieces) has its own blossom. By default it is the piece
    /// that holds the mean of the arguments, so that knots in a row give a control point.
    pub fn blossom(
        &self,
        arguments: &[Vec<Value>],
        piece: Option<usize>,
    ) -> Result<(Vec<Value>, Validity)> {
        let (given, needed) =
            (arguments.len(), self.shape.iter().map(|simplex| simplex.degree).sum::<usize>());
        ensure!(given == needed, "this blossom takes {needed} arguments, not {given}");
        let setting = &self.setting(arguments.iter().flatten())?;
        let mut arguments = arguments.iter().enumerate();
        let mut next = |dimension: usize| {
            let (place, argument) =
                arguments.next().ok_or_else(|| invalid!("an argument is missing"))?;
            let (given, mut point) = (argument.len(), setting.formulas(argument)?);
            if given == dimension + 1 {
                let is_affine = setting.is_zero(&(point.iter().sum::<Expr>() - 1))?;
                ensure!(
                    is_affine,
                    "the barycentric coordinates of argument {place} do not sum to 1"
                );
                point.remove(0);
            }
            ensure!(
                point.len() == dimension,
                "argument {place} of the blossom has {given} coordinates, not {dimension}"
            );
            Ok(point)
        };
        let each = self
            .shape
            .iter()
            .map(|simplex| (0..simplex.degree).map(|_| next(simplex.dimension)).collect());
        let arguments: Vec<Vec<_>> = each.collect::<Result<_>>()?;
        ensure!(self.is_spline() || piece.is_none(), "‹piece› is for B-splines");
        let point = match self.is_spline() {
            true => self.spline_blossom(setting, &arguments, piece)?,
            false => self.bezier_blossom(setting, &arguments)?,
        };
        let field = Value::common_field(&point)?;
        Ok((point.iter().map(|value| value.lifted(field)).collect(), setting.validity(&point)?))
    }

    /// Returns the same map with the degree in each direction raised by its entry of `steps`. A
    /// B-spline's ends become knots of full multiplicity, here and in a reduction.
    pub fn elevate(&self, steps: &[usize]) -> Result<Self> {
        let shape = Simplex::raised(&self.shape, steps)?;
        match self.is_spline() {
            true => self
                .spline_at_degrees(&shape)?
                .ok_or_else(|| invalid!("the degrees are not raised")),
            false => self.mapped(|net| net.elevate(steps)),
        }
    }

    /// Returns the same map at degrees lower by `steps`. Fails unless its control points, homogeneous
    /// or not, have that form for all values of the parameters.
    pub fn reduce(&self, steps: &[usize]) -> Result<Self> {
        let shape = Simplex::lowered(&self.shape, steps)?;
        let lower = if self.is_spline() {
            self.spline_at_degrees(&shape)?
        } else {
            let lower = self.reduce_approximately(steps)?;
            (lower.elevate(steps)?.points == self.points).then_some(lower)
        };
        let degrees = shape.iter().map(|simplex| simplex.degree).join("×");
        let advice = if self.rational { "" } else { "; `reduce ‹fit›` gives a nearby map" };
        let refusal = || format!("no exact reduction to degree {degrees}{advice}");
        lower.ok_or_else(|| crate::Error::Undefined(refusal()))
    }

    pub(crate) fn reduce_approximately(&self, steps: &[usize]) -> Result<Self> {
        ensure!(!self.is_spline(), "a B-spline's nearby reduction is `reduce ‹fit›`");
        self.mapped(|net| net.reduce_approximately(steps))
    }

    /// Returns [`Bezier::fit`]. A B-spline keeps each of its knots at least once.
    pub fn fit(&self, steps: &[usize], keep: usize) -> Result<Self> {
        ensure!(
            !self.rational || self.points.iter().map(|point| point.last()).all_equal(),
            "a least-squares fit is exact for polynomial maps only"
        );
        match self.is_spline() {
            true => self.spline_fit(&Simplex::lowered(&self.shape, steps)?, keep),
            false => self.mapped(|net| net.fit(steps, keep)),
        }
    }

    fn values(&self) -> impl Iterator<Item = &Value> + Clone {
        self.knots.iter().chain(&self.points).flatten()
    }

    /// The setting of a step that also takes these values.
    fn setting<'a>(&self, values: impl IntoIterator<Item = &'a Value>) -> Result<Setting> {
        let open = values.into_iter().filter(|value| value.number().is_none()).collect_vec();
        let names = self
            .validity
            .parameters
            .iter()
            .chain(open.iter().flat_map(|value| value.names()))
            .unique();
        let parameter = |name: &String| {
            self.declared
                .iter()
                .find(|own| own.name == *name)
                .cloned()
                .map_or_else(|| name.parse(), Ok)
        };
        let setting = Setting::of_parameters(&names.map(parameter).collect::<Result<Vec<_>>>()?)?;
        setting.divide_by(
            setting.formulas(&open.iter().flat_map(|value| value.factors(-1)).collect_vec())?,
        );
        setting.assume(&self.validity).map(|()| setting)
    }

    /// With all values in the setting's parameters and in one field, and with its validity.
    fn finished(mut self, setting: &Setting) -> Result<Self> {
        for value in self.knots.iter_mut().chain(&mut self.points).flatten() {
            *value = setting.adopted(value)?;
        }
        let mut net =
            Self { validity: setting.validity(self.values())?, declared: Vec::new(), ..self };
        let field = Value::common_field(net.values().chain(net.validity.values()))?;
        net.knots
            .iter_mut()
            .chain(&mut net.points)
            .flatten()
            .for_each(|value| *value = value.lifted(field));
        if net.rational { net.into_rational() } else { Ok(net) }
    }

    /// The result of a step, which is rational if this net is.
    fn changed(
        &self,
        setting: &Setting,
        shape: Vec<Simplex>,
        knots: Vec<Vec<Value>>,
        points: Vec<Vec<Value>>,
    ) -> Result<Self> {
        Self { rational: self.rational, ..Self::unchecked(shape, knots, points) }.finished(setting)
    }
}
