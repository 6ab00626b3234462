//! The text of a net's control values, which is nearly all of a large document.

use crate::number::Field;
use crate::number::fractions::Fractions;
use crate::poly::{Bezier, Simplex};

/// A tensor product's values nested by index, and any other net's in one list. Now and then,
/// `drain` may take away the text so far.
pub(super) fn net_text(net: &Bezier, field: Field, mut drain: impl FnMut(&mut Vec<u8>)) -> Vec<u8> {
    let lifted = (net.field() != field && net.field().degree() > 1).then(|| net.embed(field).ok());
    let net = lifted.as_ref().and_then(Option::as_ref).unwrap_or(net);
    let lengths = Simplex::lengths(net.shape());
    let row = if net.is_tensor() { lengths[lengths.len() - 1] } else { 1 };
    let (powers, coordinates) =
        (net.field().degree(), net.dimension() + usize::from(net.is_rational()));
    let (mut fractions, mut points, mut own) = (net.fractions(), net.each_fraction(), Vec::new());
    let (mut column, mut text) = (0, Vec::new());
    nested(&mut text, &lengths, &mut |text| {
        if column == 0 {
            drain(text);
            own.clear();
            own.extend(points.by_ref().take(row));
            fractions.set_row(&own);
        }
        let coordinate = |text: &mut _, c| {
            number(text, &fractions, (column * coordinates + c) * powers, powers);
        };
        if coordinates == 1 {
            coordinate(text, 0)
        } else {
            listed(text, coordinates, b", ", coordinate)
        }
        column = if column + 1 < row { column + 1 } else { 0 };
    });
    text
}

/// The number whose coefficients are so many fractions from `first` on.
#[inline(always)]
fn number(text: &mut Vec<u8>, fractions: &Fractions, first: usize, powers: usize) {
    let is_rational = (first + 1..first + powers).all(|place| fractions.is_zero(place));
    if is_rational {
        text.push(b'"');
        fractions.write(first, text);
        return text.push(b'"');
    }
    text.extend_from_slice(b"[\"");
    for place in first..first + powers - 1 {
        fractions.write(place, text);
        text.extend_from_slice(b"\",\"");
    }
    fractions.write(first + powers - 1, text);
    text.extend_from_slice(b"\"]");
}

#[inline(always)]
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

fn nested(text: &mut Vec<u8>, lengths: &[usize], next: &mut dyn FnMut(&mut Vec<u8>)) {
    match lengths.split_first() {
        None => next(text),
        Some((&length, inner)) => {
            listed(text, length, b",\n  ", |text, _| nested(text, inner, next))
        }
    }
}
