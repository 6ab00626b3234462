//! NumPy's `.npy`, version 1.0: one array of correctly rounded doubles.

use std::io::Write;

use itertools::Itertools;

use super::arrays::Export;
use super::inert;
use crate::Result;
use crate::error::ensure;
use crate::format::WriteOptions;

/// NumPy refuses a header of more than 10,000 bytes.
const COMMENT_BYTES: usize = 9000;

/// A table's weights follow each patch's blends, as if they had one more label.
pub(super) fn write(out: &mut dyn Write, export: &Export, options: &WriteOptions) -> Result<()> {
    ensure!(options.digits.is_none(), "a .npy file holds doubles, so it takes no --digits");
    let (main, weights) = (&export.values[0], export.values.get(1));
    let shape = main
        .axes
        .iter()
        .map(|&(axis, length)| length + usize::from(axis == "label" && weights.is_some()));
    let layout = format!(
        "this file is {}{}",
        main.name,
        if weights.is_some() { ", with the weights as one more label at the end" } else { "" }
    );
    let labels =
        export.name_lists().map(|(name, list)| format!("{name}: {}", list.iter().format(" ")));
    // The header is a Python literal with fixed keys, so all else goes into a comment after it.
    let mut comment = [layout]
        .into_iter()
        .chain(options.title.as_deref().map(inert))
        .chain(export.about.clone())
        .chain(labels)
        .join("; ");
    comment.truncate(COMMENT_BYTES);
    let header = format!(
        "{{'descr': '<f8', 'fortran_order': False, 'shape': ({},), }} # {comment}",
        shape.format(", ")
    );
    let length = (header.len() + 11).next_multiple_of(64) - 10;
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{header:0$}", length - 1)?;

    let mut arrays = export
        .values
        .iter()
        .map(|array| {
            (array.numbers(), array.axes[1..].iter().map(|(_, length)| length).product::<usize>())
        })
        .collect_vec();
    for _ in 0..main.axes[0].1 {
        for (numbers, run) in &mut arrays {
            numbers.take(*run).try_for_each(|number| {
                Ok::<_, crate::Error>(out.write_all(&number.to_f64()?.to_le_bytes())?)
            })?;
        }
    }
    Ok(())
}
