//! The text of a net's control values, which is nearly all of a large document.

use std::ops::Range;

use crate::number::fractions::Fractions;
use crate::number::{Field, Integer};
use crate::poly::Bezier;

/// A tensor product's values nested by index, and any other net's in one list. Now and then,
/// `drain` may take away the text so far.
pub(super) fn net_text(net: &Bezier, field: Field, mut drain: impl FnMut(&mut Vec<u8>)) -> Vec<u8> {
    let lifted = (net.field() != field && net.field().degree() > 1).then(|| net.embed(field).ok());
    let net = lifted.as_ref().and_then(Option::as_ref).unwrap_or(net);
    let (lengths, row): (Vec<_>, _) = match (net.is_tensor(), net.degrees()) {
        (true, degrees) => {
            (degrees.iter().map(|d| d + 1).collect(), degrees.last().map_or(1, |d| d + 1))
        }
        (false, _) => (vec![net.indices().count()], 1),
    };
    let (powers, coordinates) =
        (net.field().degree(), net.dimension() + usize::from(net.is_rational()));
    let written = vec![None; row * coordinates * powers];
    let mut writer = Row { fractions: net.fractions(), powers, coordinates, length: row, written };
    let (mut points, mut text) = (net.each_fraction().zip((0..row).cycle()), Vec::new());
    nested(&mut text, &lengths, &mut |text| {
        let Some((point, column)) = points.next() else { return };
        writer.point(text, point, column);
        if column + 1 == row {
            writer.written.fill(None);
            drain(text);
        }
    });
    text
}

/// Writes the points along the last index.
///
/// The mirror image of an inscribed polygon is also its conjugate, so a converted net's row ends
/// with the fractions that it starts with, but for their signs. Those are copied.
struct Row<'a> {
    fractions: Fractions<'a>,
    powers: usize,
    coordinates: usize,
    length: usize,
    /// For each fraction of the row so far, its numerator's index and where its digits are.
    written: Vec<Option<(usize, Range<usize>)>>,
}

impl Row<'_> {
    fn point(&mut self, text: &mut Vec<u8>, point: (Option<usize>, Integer), column: usize) {
        let ((start, multinomial), powers) = (point, self.powers);
        self.fractions.set_multinomial(&multinomial);
        bare_or_listed(text, self.coordinates, b", ", |text, coordinate| {
            let Some(start) = start else { return text.extend(b"\"0\"") };
            let first = coordinate * powers;
            let is_rational = self.fractions.all_zero(start + first + 1, powers - 1);
            bare_or_listed(text, if is_rational { 1 } else { powers }, b",", |text, power| {
                text.push(b'"');
                self.fraction(text, start, column, first + power);
                text.push(b'"');
            });
        });
    }

    fn fraction(&mut self, text: &mut Vec<u8>, start: usize, column: usize, offset: usize) {
        let slot = |column: usize| column * self.coordinates * self.powers + offset;
        let index = start + offset;
        if self.fractions.is_negative(index) {
            text.push(b'-');
        }
        // Opposite columns have the same binomial, and so the same denominator.
        match &self.written[slot(self.length - 1 - column)] {
            Some((twin, digits)) if self.fractions.same_magnitude(index, *twin) => {
                text.extend_from_within(digits.clone());
            }
            _ => {
                let from = text.len();
                self.fractions.write_magnitude(index, text);
                self.written[slot(column)] = Some((index, from..text.len()));
            }
        }
    }
}

fn listed(
    text: &mut Vec<u8>,
    count: usize,
    separator: &[u8],
    mut each: impl FnMut(&mut Vec<u8>, usize),
) {
    text.push(b'[');
    for position in 0..count {
        if position > 0 {
            text.extend_from_slice(separator);
        }
        each(text, position);
    }
    text.push(b']');
}

fn bare_or_listed(
    text: &mut Vec<u8>,
    count: usize,
    separator: &[u8],
    mut each: impl FnMut(&mut Vec<u8>, usize),
) {
    if count == 1 { each(text, 0) } else { listed(text, count, separator, each) }
}

fn nested(text: &mut Vec<u8>, lengths: &[usize], next: &mut dyn FnMut(&mut Vec<u8>)) {
    match lengths.split_first() {
        None => next(text),
        Some((&length, inner)) => {
            listed(text, length, b",\n  ", |text, _| nested(text, inner, next))
        }
    }
}
