//! Sections of coefficient tables.

use itertools::{Itertools, chain};

use super::asking::Asking;
use super::content::{Block, Line, cells, paragraph, value};
use super::matrices;
use super::results::{digest, excerpt, facts};
use crate::Result;
use crate::basis::{SymbolicTable, Value};
use crate::format::{Document, WriteOptions};
use crate::number::Number;
use crate::poly::Simplex;
use crate::request::CoefficientsRequest;
use crate::scheme::Label;

/// Some of the first piece's coefficients. Column 0 holds the weights, and each further one a blend.
fn listed<'a>(
    (shape, labels, pieces): (&[Simplex], &[Label], usize),
    column: impl Fn(usize) -> Box<dyn Iterator<Item = Value> + 'a>,
) -> Vec<Block> {
    let nonzero = |label: usize| {
        column(1 + label).positions(|value| !value.is_zero()).map(move |place| (place, label))
    };
    let (entries, places) =
        ((0..labels.len()).flat_map(nonzero).sorted().collect_vec(), Simplex::labels(shape));
    let entry = |k: usize, place: usize| -> Line {
        column(k).nth(place).iter().map(|own| value(&own.reduced())).collect()
    };
    let row = |k: usize| {
        let (place, label) = entries[k];
        [cells([&places[place], &labels[label]]), vec![entry(1 + label, place), entry(0, place)]]
            .concat()
    };
    let which = if pieces > 1 { " of patch 0" } else { "" };
    let head = cells(["new point", "old point", "coefficient", "weight"]);
    excerpt(head, entries.len(), &format!("nonzero coefficients{which}"), row).into()
}

fn of_values(table: &SymbolicTable, options: &WriteOptions) -> Result<Vec<Block>> {
    let (field, (pieces, remarks)) = (table.field(), table.shown(options)?);
    let mut blocks = remarks.into_iter().map(|line| paragraph(line.trim().into())).collect_vec();
    if !options.grids {
        let columns = chain!([&pieces[0].weights], &pieces[0].blends).collect_vec();
        blocks.extend(listed((&pieces[0].shape, &table.labels, table.pieces.len()), |k| {
            Box::new(columns[k].iter().cloned())
        }));
        return Ok(blocks);
    }
    for (index, piece) in pieces.iter().enumerate() {
        for (caption, grid) in piece.grids(&table.labels) {
            blocks.push(paragraph(format!("Patch {index}, {caption}:")));
            blocks.extend(matrices::typeset(&grid, field, None));
        }
    }
    Ok(blocks)
}

pub(super) fn coefficients(asking: &Asking, name: &str) -> Result<Vec<Block>> {
    let (scheme, case, parameters) = (asking.named(name)?, asking.scheme()?, asking.parameters()?);
    let document = CoefficientsRequest { scheme, exact: asking.exact()?, parameters, case }
        .run(asking.listener)?;
    let [grids, one_piece] =
        [asking.section.grids, asking.section.one_piece].map(|key| key == Some(true));
    let options = WriteOptions { grids, one_piece, ..WriteOptions::default() };
    let (digest, shown) = match &document {
        Document::SymbolicTable(table) => {
            let values =
                table.pieces.iter().flat_map(|piece| chain!([&piece.weights], &piece.blends));
            (matrices::digest(values.flatten()), of_values(table, &options)?)
        }
        Document::Table(table) => {
            let nets = table
                .pieces
                .iter()
                .flat_map(|piece| chain!([&piece.weights], &piece.blends))
                .collect_vec();
            let layout = (nets[0].shape(), &table.labels[..], table.pieces.len());
            let shown = match grids || one_piece {
                true => of_values(&table.into(), &options)?,
                false => listed(layout, |k| {
                    Box::new(nets[k].each_point(Number::unreduced).flatten().map(Value::from))
                }),
            };
            (digest(table.field(), nets.into_iter()), shown)
        }
        _ => Default::default(),
    };
    Ok(facts(&document, digest).into_iter().chain(shown).collect())
}
