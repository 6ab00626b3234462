//! Documents as text for people.

use std::io::Write;

use itertools::Itertools;

use super::document::faces;
use super::{Document, WriteOptions, matrix, table};
use crate::Result;
use crate::basis::Net;
use crate::domain::{Placement, Polygon};
use crate::join::Join;
use crate::number::Number;
use crate::number::linear::{project, written};
use crate::poly::{Bezier, Simplex};
use crate::scheme::Label;

/// A power form with more terms than this is no easier to read than the net.
const READABLE_TERMS: usize = 60;

pub(super) fn write(
    out: &mut dyn Write,
    document: &Document,
    options: &WriteOptions,
) -> Result<()> {
    write!(out, "{}", document.summary())?;
    match document {
        Document::Patch(patch) | Document::Join(Join { patch, .. }) => {
            points(out, patch.scheme().labels()?, patch.points(), patch.is_rational(), options)
        }
        Document::Matrix(matrix) => {
            matrix::write_text(out, [&matrix.rows, &matrix.columns], &matrix.entries, options)
        }
        Document::Bezier(net) => {
            let power = net.to_power();
            if power.term_count() <= READABLE_TERMS {
                let power = match options.variables.len() == net.parameters() {
                    true => power.to_string_with(&options.variables),
                    false => power.to_string(),
                };
                let kind = if net.is_rational() { "homogeneous " } else { "" };
                writeln!(out, "\n{kind}power form: {power}")?;
            }
            points(out, net.labels(), &net.homogeneous().points(), net.is_rational(), options)
        }
        Document::Net(net) => {
            let labels = net.labels();
            let width = open_points(out, &labels, net.is_rational())?;
            labels.iter().zip(net.points()).try_for_each(|(label, point)| {
                Ok(writeln!(
                    out,
                    "{:width$}  {}",
                    label.to_string(),
                    tuple(point, |x| options.shown_value(x))
                )?)
            })
        }
        Document::Conversion(conversion) => {
            conversion.pieces.iter().enumerate().try_for_each(|(index, piece)| {
                heading(out, index, place(&piece.placement))?;
                points(out, piece.net.labels(), &piece.net.points(), true, options)
            })
        }
        Document::Ribbons(ribbons) => {
            ribbons.sides().iter().enumerate().try_for_each(|(side, rows)| {
                let rows = &rows[..if ribbons.is_bare() { 1 } else { 2 }];
                let labels = (0..rows.len())
                    .flat_map(|k| (0..rows[0].len()).map(move |j| Label::of(&[side, j, k])));
                let weighted =
                    rows.iter().flatten().any(|point| !point.last().is_some_and(Number::is_one));
                points(out, labels.collect(), &rows.concat(), weighted, options)
            })
        }
        Document::Surface(_) | Document::Conversions(_) => {
            document.parts().enumerate().try_for_each(|(index, part)| {
                write!(out, "\npart {index}: ")?;
                write(out, &part, options)
            })
        }
        Document::Table(table) => table::write_numbers(out, table, options),
        Document::SymbolicTable(table) => table::write_values(out, table, options),
        Document::Nurbs(all) => faces(all).enumerate().try_for_each(|(k, face)| {
            let [along, across] = face.knots();
            writeln!(out, "\npatch {k}\n  knots in u  {along:?}\n  knots in v  {across:?}")?;
            for (i, row) in face.points().iter().enumerate() {
                for (j, point) in row.iter().enumerate() {
                    writeln!(out, "  [{i},{j}]  {point:?}")?;
                }
            }
            Ok(())
        }),
    }
}

impl Simplex {
    /// The control points' names: (i, j, …) in a tensor product, else the multi-index.
    pub(crate) fn labels(shape: &[Self]) -> Vec<Label> {
        let step = if Self::are_intervals(shape) { 2 } else { 1 };
        Self::indices(shape)
            .map(|index| Label::Index(index.into_iter().skip(step - 1).step_by(step).collect()))
            .collect()
    }
}

impl Bezier {
    pub(crate) fn labels(&self) -> Vec<Label> {
        Simplex::labels(self.shape())
    }
}

impl Net {
    pub(crate) fn labels(&self) -> Vec<Label> {
        let grid =
            Simplex::intervals(&self.lengths().iter().map(|length| length - 1).collect_vec());
        Simplex::labels(if self.is_spline() { &grid } else { self.shape() })
    }
}

pub(super) fn heading(out: &mut dyn Write, index: usize, place: String) -> Result<()> {
    Ok(writeln!(out, "\npatch {index}, over {place}")?)
}

/// Where a piece lies, in words.
pub(super) fn place(placement: &Placement) -> String {
    match placement {
        Placement::Trimmed => "the unit square, trimmed to the domain".into(),
        Placement::Polygon(polygon) => polygon.to_string(),
        Placement::Chart(chart) => {
            let image = |corner: &[Number; 2]| {
                chart.evaluate(corner).map_or("(infinite)".into(), |point| written(&point))
            };
            Polygon::unit_square().vertices().iter().map(image).join(" ")
        }
    }
}

pub(crate) fn tuple<T>(point: &[T], show: impl Fn(&T) -> String) -> String {
    match point {
        [scalar] => show(scalar),
        _ => format!("({})", point.iter().map(show).join(", ")),
    }
}

/// Starts a list of points, and returns the width of its labels.
fn open_points(out: &mut dyn Write, labels: &[Label], weighted: bool) -> Result<usize> {
    let title = if weighted { "\nhomogeneous control points, the weight last" } else { "" };
    writeln!(out, "{title}")?;
    Ok(labels.iter().map(|label| label.to_string().len()).max().unwrap_or(0))
}

fn points(
    out: &mut dyn Write,
    labels: Vec<Label>,
    homogeneous: &[Vec<Number>],
    weighted: bool,
    options: &WriteOptions,
) -> Result<()> {
    let width = open_points(out, &labels, weighted)?;
    for (label, point) in labels.iter().zip(homogeneous) {
        let exact = tuple(&point[..point.len() - usize::from(!weighted)], |x| options.shown(x));
        writeln!(out, "{:width$}  {exact}", label.to_string())?;
        // A long exact value is followed by where the point lies.
        if let Some(near) = project(point).filter(|_| exact.len() > 60 && options.digits.is_none())
        {
            writeln!(out, "{:width$}  at ≈ {}", "", tuple(&near, |x| x.approximately(6)))?;
        }
    }
    Ok(())
}
