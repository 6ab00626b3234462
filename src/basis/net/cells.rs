//! A B-spline's Bézier pieces, each made when it is asked for.

use std::sync::OnceLock;

use itertools::Itertools;

use super::Net;
use super::axis::{Axis, Row, combined};
use crate::basis::setting::Setting;
use crate::error::ensure;
use crate::number::Number;
use crate::poly::Bezier;
use crate::{Error, Result};

/// A cell is a span in each direction. Cells are counted with the last direction running fastest.
pub struct Cells {
    net: Net,
    setting: Setting,
    axes: Vec<Axis>,
    spans: Vec<Vec<usize>>,
    /// For each span of each direction, the shares of its Bézier points.
    rows: Vec<Vec<OnceLock<Vec<Row>>>>,
}

/// Which span of each direction a cell has.
pub(super) fn digits(mut cell: usize, spans: &[Vec<usize>]) -> Result<Vec<usize>> {
    let count: usize = spans.iter().map(Vec::len).product();
    ensure!(cell < count, "there is no piece {cell}: they are 0 to {}", count - 1);
    let mut digits = vec![0; spans.len()];
    for (digit, spans) in digits.iter_mut().zip(spans).rev() {
        (*digit, cell) = (cell % spans.len(), cell / spans.len());
    }
    Ok(digits)
}

impl Cells {
    pub(crate) fn new(net: &Net) -> Result<Self> {
        let setting = net.setting([])?;
        let axes = net.axes(&setting, None)?;
        let spans = axes.iter().map(Axis::spans).collect_vec();
        let rows =
            spans.iter().map(|spans| spans.iter().map(|_| OnceLock::new()).collect()).collect();
        Ok(Self { net: net.clone(), setting, axes, spans, rows })
    }

    /// For a B-spline with no parameters, which the methods about places need.
    pub(crate) fn of_numbers(net: &Net) -> Result<Self> {
        net.check_numbers().and_then(|()| Self::new(net))
    }

    pub(crate) fn net(&self) -> &Net {
        &self.net
    }

    pub(crate) fn count(&self) -> usize {
        self.spans.iter().map(Vec::len).product()
    }

    fn rows(&self, direction: usize, digit: usize) -> Result<&[Row]> {
        let (axis, span, slot) =
            (&self.axes[direction], self.spans[direction][digit], &self.rows[direction][digit]);
        if let Some(known) = slot.get() {
            return Ok(known);
        }
        let ends = self.setting.formulas(&[span, span + 1].map(|k| axis.knots[k].value.clone()))?;
        let knots = ends.into_iter().flat_map(|end| vec![end; axis.degree]).collect_vec();
        let lists = (0..=axis.degree).map(|k| &knots[k..][..axis.degree]).collect_vec();
        let rows = axis.blossoms(&self.setting, span, &lists)?;
        Ok(slot.get_or_init(|| rows))
    }

    pub(crate) fn piece(&self, cell: usize) -> Result<Net> {
        let rows: Vec<_> = digits(cell, &self.spans)?
            .into_iter()
            .enumerate()
            .map(|(k, digit)| self.rows(k, digit))
            .try_collect()?;
        let points = combined(&self.setting, &self.net.points, &self.net.lengths(), &rows)?;
        self.net.changed(&self.setting, self.net.shape.clone(), Vec::new(), points)
    }

    /// The interval of each direction: that of a cell, or else of the whole domain.
    pub(crate) fn intervals(&self, cell: Option<usize>) -> Result<Vec<[Number; 2]>> {
        let digits = cell.map(|cell| digits(cell, &self.spans)).transpose()?;
        let interval = |(k, axis): (usize, &Axis)| {
            let own = digits
                .as_ref()
                .map(|digits| [0, 1].map(|end| &axis.knots[self.spans[k][digits[k]] + end]));
            own.unwrap_or(axis.ends()).map(|knot| knot.place.clone())
        };
        Ok(self.axes.iter().enumerate().map(interval).collect())
    }

    /// The cell that holds a point. One that is `outside` the domain has the nearest, or else is refused.
    pub(crate) fn cell_at(&self, point: &[Number], outside: bool) -> Result<usize> {
        let (given, needed) = (point.len(), self.axes.len());
        ensure!(given == needed, "a point of this domain has {needed} coordinates, not {given}");
        self.axes.iter().zip(&self.spans).zip(point).try_fold(0, |cell, ((axis, spans), x)| {
            let [low, high] = axis.ends().map(|knot| &knot.place);
            if !outside && (x.compare(low).is_lt() || x.compare(high).is_gt()) {
                return Err(Error::Undefined(format!(
                    "{x} is outside the B-spline's interval [{low}, {high}]; ‹outside› extrapolates"
                )));
            }
            Ok(cell * spans.len() + axis.piece_at(spans, x))
        })
    }

    /// The value at a point, and its derivatives by the first variable up to an order.
    pub(crate) fn jet(
        &self,
        point: &[Number],
        order: usize,
        outside: bool,
    ) -> Result<Vec<Vec<Number>>> {
        let cell = self.cell_at(point, outside)?;
        let (piece, intervals) = (self.piece(cell)?.to_bezier()?, self.intervals(Some(cell))?);
        let field = Number::common_field(point.iter().chain(intervals.iter().flatten()))?
            .common(piece.field())?;
        let speeds: Vec<_> = intervals
            .iter()
            .map(|[low, high]| high.lifted(field).minus(&low.lifted(field)).inverse())
            .try_collect()?;
        let local =
            point.iter().zip(&intervals).zip(&speeds).map(|((x, [low, _]), speed)| {
                x.lifted(field).minus(&low.lifted(field)).times(speed)
            });
        let (local, mut maps) = (local.collect_vec(), vec![piece.embed(field)?]);
        for k in 0..order {
            maps.push(maps[k].derivative(0)?);
        }
        let value = |(k, map): (i32, &Bezier)| {
            let factor = speeds[0].pow(k)?;
            let undefined = |_| {
                Error::Undefined(format!(
                    "the weight is zero at {}",
                    crate::number::linear::written(point)
                ))
            };
            Ok(map.evaluate(&local).map_err(undefined)?.iter().map(|x| x.times(&factor)).collect())
        };
        (0..).zip(&maps).map(value).collect()
    }
}
