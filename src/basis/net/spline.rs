//! B-splines: more knots, another degree, and blossoms.

use itertools::Itertools;

use super::axis::{Axis, Placed, Row, combined};
use super::{Cells, Net};
use crate::basis::knots::Knot;
use crate::basis::setting::Setting;
use crate::basis::{Basis, Matrix, MatrixOptions, Rewriting, Value};
use crate::error::{ensure, invalid};
use crate::expr::Expr;
use crate::number::Number;
use crate::poly::Simplex;
use crate::{Result, limits};

impl Net {
    /// The knots of each direction, perhaps with one more in one of them. Their order becomes the setting's.
    pub(super) fn axes(
        &self,
        setting: &Setting,
        added: Option<(usize, &Value)>,
    ) -> Result<Vec<Axis>> {
        let adopted = |values: &Vec<Value>| {
            values.iter().map(|value| setting.adopted(value)).collect::<Result<Vec<_>>>()
        };
        let mut lists: Vec<_> = self.knots.iter().map(adopted).try_collect()?;
        if let Some((direction, knot)) = added {
            let (own, degree) = (&lists[direction], self.shape[direction].degree);
            lists.push(vec![
                own[degree].clone(),
                setting.adopted(knot)?,
                own[own.len() - degree - 1].clone(),
            ]);
        }
        let written = |values: &Vec<Value>| {
            let knots = values.iter().zip(setting.formulas(values)?);
            Ok(knots
                .map(|(value, formula)| Knot { text: value.to_string(), formula })
                .collect_vec())
        };
        let written = lists.iter().map(written).collect::<Result<Vec<_>>>()?;
        let axes =
            setting.at_example(&written.iter().map(Vec::as_slice).collect_vec(), |place| {
                let placed = |value: &Value| {
                    Ok(Placed { value: value.clone(), place: value.at(&place[2..])? })
                };
                let mut lists = lists
                    .iter()
                    .map(|values| values.iter().map(placed).collect::<Result<Vec<_>>>());
                let axis = |(simplex, knots): (&Simplex, Result<_>)| {
                    Ok(Axis { degree: simplex.degree, knots: knots? })
                };
                let mut axes =
                    self.shape.iter().zip(lists.by_ref()).map(axis).collect::<Result<Vec<_>>>()?;
                if let Some(((direction, _), [low, knot, high])) = added
                    .zip(lists.next().transpose()?.and_then(|own| own.into_iter().collect_array()))
                {
                    let is_inside = low.place.compare(&knot.place).is_le()
                        && knot.place.compare(&high.place).is_le();
                    ensure!(
                        is_inside,
                        "the knot `{}` is outside [{}, {}]",
                        knot.value,
                        low.value,
                        high.value
                    );
                    let knots = &mut axes[direction].knots;
                    knots.insert(
                        knots.partition_point(|own| own.place.compare(&knot.place).is_le()),
                        knot,
                    );
                }
                axes.iter().try_for_each(Axis::check).map(|()| axes)
            })?;
        for axis in &axes {
            setting
                .order(setting.formulas(
                    &axis.distinct().map(|(_, knot)| knot.value.clone()).collect_vec(),
                )?);
        }
        Ok(axes)
    }

    /// The B-spline on new knots, whose points the rows give.
    fn on_axes(&self, setting: &Setting, axes: &[Axis], rows: &[Vec<Row>]) -> Result<Self> {
        let count = rows.iter().map(Vec::len).fold(1, usize::saturating_mul);
        limits::check("the number of control points", count, limits::TERMS)?;
        let points = combined(
            setting,
            &self.points,
            &self.lengths(),
            &rows.iter().map(Vec::as_slice).collect_vec(),
        )?;
        let shape = Simplex::intervals(&axes.iter().map(|axis| axis.degree).collect_vec());
        self.changed(setting, shape, axes.iter().map(Axis::values).collect(), points)
    }

    /// The same B-spline on new knots.
    fn rewritten(&self, setting: &Setting, old: &[Axis], new: &[Axis]) -> Result<Self> {
        let rows: Vec<_> =
            old.iter().zip(new).map(|(old, new)| old.written_on(setting, new)).try_collect()?;
        self.on_axes(setting, new, &rows)
    }

    /// Returns the same B-spline with one more knot in a direction. If parameters leave its place
    /// among the others open, the result's validity says which was taken.
    pub fn insert_knot(&self, direction: usize, knot: &Value) -> Result<Self> {
        self.insert_knot_after(direction, None, knot)
    }

    /// [`Self::insert_knot`], above an `earlier` one if the parameters allow that.
    pub(crate) fn insert_knot_after(
        &self,
        direction: usize,
        earlier: Option<&Value>,
        knot: &Value,
    ) -> Result<Self> {
        let pair = earlier
            .filter(|earlier| *earlier != knot && earlier.number().or(knot.number()).is_none());
        let ordered = pair.and_then(|earlier| {
            self.inserted(direction, &[earlier.clone(), knot.clone()], knot).ok()
        });
        ordered.map_or_else(|| self.inserted(direction, &[], knot), Ok)
    }

    fn inserted(&self, direction: usize, order: &[Value], knot: &Value) -> Result<Self> {
        ensure!(
            direction < self.knots.len(),
            "this net has knots in {} directions, counted from 0",
            self.knots.len()
        );
        let setting = &self.setting([knot])?;
        setting.order(setting.formulas(order)?);
        let new = self.axes(setting, Some((direction, knot)))?;
        let mut old = new[direction].clone();
        let added = setting.adopted(knot)?;
        if let Some(position) = old.knots.iter().position(|own| own.value == added) {
            old.knots.remove(position);
        }
        let kept = |count| {
            (0..count).map(|first| Row { first, shares: vec![Number::one().into()] }).collect_vec()
        };
        let mut rows = self.lengths().into_iter().map(kept).collect_vec();
        rows[direction] = old.written_on(setting, &new[direction])?;
        self.on_axes(setting, &new, &rows)
    }

    /// Returns the Bézier pieces, each over the unit interval or square. The last direction runs fastest.
    pub fn pieces(&self) -> Result<Vec<Self>> {
        if !self.is_spline() {
            return Ok(vec![self.clone()]);
        }
        let cells = Cells::new(self)?;
        limits::check(
            "the number of control points",
            cells.count().saturating_mul(Simplex::count_points(&self.shape)?),
            limits::TERMS,
        )?;
        crate::parallel::try_map(0..cells.count(), |cell| cells.piece(cell))
    }

    /// The same B-spline with each knot so often that the control points are those of its pieces.
    pub(crate) fn in_bezier_form(&self) -> Result<Self> {
        let setting = &self.setting([])?;
        let old = self.axes(setting, None)?;
        let new = old.iter().map(|axis| axis.clamped(axis.degree, |count| count.max(axis.degree)));
        self.rewritten(setting, &old, &new.collect_vec())
    }

    /// The same B-spline at other degrees, with the same continuity at each knot; none if it has no such form.
    pub(super) fn spline_at_degrees(&self, shape: &[Simplex]) -> Result<Option<Self>> {
        let setting = &self.setting([])?;
        let old = self.axes(setting, None)?;
        let changed = |(axis, &Simplex { degree, .. }): (&Axis, &Simplex)| {
            axis.clamped(degree, |count| (count + degree).saturating_sub(axis.degree))
        };
        let new = old.iter().zip(shape).map(changed).collect_vec();
        let net = self.rewritten(setting, &old, &new)?;
        if new.iter().zip(&old).all(|(new, old)| new.degree >= old.degree) {
            return Ok(Some(net));
        }
        // On knots of full multiplicity, two B-splines are equal just if their points are.
        let apart =
            old.iter().map(|axis| axis.clamped(axis.degree, |_| axis.degree + 1)).collect_vec();
        let is_same = net.rewritten(setting, &new, &apart)?.points
            == self.rewritten(setting, &old, &apart)?.points;
        Ok(is_same.then_some(net))
    }

    pub(super) fn spline_fit(&self, shape: &[Simplex], keep: usize) -> Result<Self> {
        ensure!(keep == 0 || shape.len() == 1, "‹keep› is for the ends of curves");
        let setting = &self.setting([])?;
        let options = MatrixOptions {
            parameters: setting.parameters.clone(),
            fit: Some(keep),
            ..MatrixOptions::default()
        };
        let basis = |axis: &Axis| {
            Basis::typed(&format!(
                "bspline({}, [{}])",
                axis.degree,
                axis.values().iter().map(Value::to_formula).join(", ")
            ))
        };
        let (mut axes, mut rows) = (Vec::new(), Vec::new());
        // The projection onto a tensor product is that onto each factor in turn.
        for (old, &Simplex { degree, .. }) in self.axes(setting, None)?.iter().zip(shape) {
            let new =
                old.clamped(degree, |count| (count + degree).saturating_sub(old.degree).max(1));
            let Rewriting::Matrix(matrix) = Matrix::between(&basis(old), &basis(&new), &options)?
            else {
                return Err(invalid!("the fit has no solution"));
            };
            setting.assume(&matrix.validity)?;
            rows.push(matrix.entries.into_iter().map(|shares| Row { first: 0, shares }).collect());
            axes.push(new);
        }
        self.on_axes(setting, &axes, &rows)
    }

    pub(super) fn spline_blossom(
        &self,
        setting: &Setting,
        arguments: &[Vec<Vec<Expr>>],
        piece: Option<usize>,
    ) -> Result<Vec<Value>> {
        let (axes, arguments) =
            (self.axes(setting, None)?, arguments.iter().map(|own| own.concat()).collect_vec());
        let spans = axes.iter().map(Axis::spans).collect_vec();
        let count: usize = spans.iter().map(Vec::len).product();
        let around = |((axis, spans), arguments): ((&Axis, &Vec<usize>), &Vec<Expr>)| {
            let mean = setting
                .values(&[arguments.iter().sum::<Expr>() / arguments.len().max(1)])?
                .remove(0);
            let is_known = !arguments.is_empty()
                && axis.knots.iter().all(|knot| knot.value.number().is_some());
            match mean.number().filter(|_| is_known) {
                _ if spans.len() == 1 => Ok(0),
                Some(mean) => Ok(axis.piece_at(spans, mean)),
                None => Err(invalid!(
                    "each piece has its own blossom; choose one with ‹piece›, from 0 to {}",
                    count - 1
                )),
            }
        };
        let cell = match piece {
            Some(piece) => super::cells::digits(piece, &spans)?,
            None => axes.iter().zip(&spans).zip(&arguments).map(around).try_collect()?,
        };
        let row = |k: usize| axes[k].blossoms(setting, spans[k][cell[k]], &[&arguments[k]]);
        let rows: Vec<_> = (0..axes.len()).map(row).try_collect()?;
        Ok(combined(
            setting,
            &self.points,
            &self.lengths(),
            &rows.iter().map(Vec::as_slice).collect_vec(),
        )?
        .remove(0))
    }
}
