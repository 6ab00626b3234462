//! Documents as text for people.

use std::io::Write;

use itertools::Itertools;

use super::document::faces;
use super::{Document, WriteOptions};
use crate::Result;
use crate::convert::Table;
use crate::domain::{Placement, Polygon};
use crate::join::Join;
use crate::number::Number;
use crate::number::linear::{project, written};
use crate::poly::Bezier;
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
        Document::Matrix(matrix) => super::matrix::write_text(out, matrix, options),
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
        Document::Conversion(conversion) => {
            conversion.pieces.iter().enumerate().try_for_each(|(index, piece)| {
                heading(out, index, &piece.placement)?;
                points(out, piece.net.labels(), &piece.net.points(), true, options)
            })
        }
        Document::Ribbons(ribbons) => {
            ribbons.sides().iter().enumerate().try_for_each(|(side, rows)| {
                let labels =
                    (0..2).flat_map(|k| (0..rows[0].len()).map(move |j| Label::of(&[side, j, k])));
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
        Document::Table(table) => coefficients(out, table, options),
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

impl Bezier {
    /// The control points' names: (i, j, …) in a tensor product, else the multi-index.
    pub(crate) fn labels(&self) -> Vec<Label> {
        let step = if self.is_tensor() { 2 } else { 1 };
        self.indices()
            .map(|index| Label::Index(index.into_iter().skip(step - 1).step_by(step).collect()))
            .collect()
    }
}

fn heading(out: &mut dyn Write, index: usize, placement: &Placement) -> Result<()> {
    let place = match placement {
        Placement::Trimmed => "the unit square, trimmed to the domain".into(),
        Placement::Polygon(polygon) => polygon.to_string(),
        Placement::Chart(chart) => corners(chart),
    };
    Ok(writeln!(out, "\npatch {index}, over {place}")?)
}

/// The corners of a chart's image, counter-clockwise.
fn corners(chart: &Bezier) -> String {
    let square = Polygon::unit_square();
    let image = |corner: &[Number; 2]| {
        chart.evaluate(corner).map_or("(infinite)".into(), |point| written(&point))
    };
    square.vertices().iter().map(image).join(" ")
}

fn tuple(point: &[Number], show: impl Fn(&Number) -> String) -> String {
    match point {
        [scalar] => show(scalar),
        _ => format!("({})", point.iter().map(show).join(", ")),
    }
}

fn points(
    out: &mut dyn Write,
    labels: Vec<Label>,
    homogeneous: &[Vec<Number>],
    weighted: bool,
    options: &WriteOptions,
) -> Result<()> {
    let title = if weighted { "\nhomogeneous control points, the weight last" } else { "" };
    writeln!(out, "{title}")?;
    let width = labels.iter().map(|label| label.to_string().len()).max().unwrap_or(0);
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

fn coefficients(out: &mut dyn Write, table: &Table, options: &WriteOptions) -> Result<()> {
    writeln!(
        out,
        "\nEach new control point Q is the sum of the multiples of the old points P below it, over its weight."
    )?;
    let width = table.labels.iter().map(|label| label.to_string().len()).max().unwrap_or(0);
    for (index, piece) in table.pieces.iter().enumerate() {
        heading(out, index, &piece.placement)?;
        let mut columns =
            piece.blends.iter().map(|blend| blend.each_point(Number::reduced)).collect_vec();
        for (target, weight) in piece.weights.labels().iter().zip(piece.weights.points()) {
            writeln!(out, "\nQ{target}  weight {}", options.shown(&weight[0]))?;
            let values = columns.iter_mut().filter_map(Iterator::next);
            for (label, value) in table.labels.iter().zip(values) {
                if !value[0].is_zero() {
                    let name = label.to_string().replace("centre", "[centre]");
                    writeln!(out, "  P{name:width$}  {}", options.shown(&value[0]))?;
                }
            }
        }
    }
    Ok(())
}
