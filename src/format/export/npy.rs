//! NumPy's `.npy`, version 1.0: one array of correctly rounded doubles.

use std::io::Write;

use itertools::Itertools;

use super::arrays::Export;

use crate::Result;
use crate::error::ensure;
use crate::format::WriteOptions;

/// A table's weights follow each patch's blends, as if they had one more label. The header is a
/// dictionary with fixed keys, so what the array means is returned as notes.
pub(super) fn write(
    out: &mut dyn Write,
    export: &Export,
    options: &WriteOptions,
) -> Result<Vec<String>> {
    ensure!(options.digits.is_none(), "a .npy file holds doubles, so it takes no ‹digits›");
    ensure!(
        export.parameters.is_empty(),
        "a .npy file holds doubles, and this result has parameters"
    );
    let (main, weights) = (&export.values[0], export.values.get(1));
    let has_more = |axis: &str| axis == "label" && weights.is_some();
    let shape = main.axes.iter().map(|&(axis, length)| length + usize::from(has_more(axis)));
    let more = weights.map_or("", |_| ", with the weights as one more label at the end");
    let layout = format!("the array is {}{more}", main.describe());
    let header =
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({},), }}", shape.format(", "));
    let length = (header.len() + 11).next_multiple_of(64) - 10;
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{header:0$}", length - 1)?;

    let mut doubles = export.values.iter().map(|array| array.doubles()).collect_vec();
    for _ in 0..main.axes[0].1 {
        for (array, numbers) in export.values.iter().zip(&mut doubles) {
            let run: usize = array.axes[1..].iter().map(|(_, length)| length).product();
            for number in numbers.take(run) {
                out.write_all(&number?.to_le_bytes())?;
            }
        }
    }
    let title = options.title.as_ref().map(|_| "a .npy file has no place for a title".into());
    let has_knots = export.geometry.iter().any(|array| array.name.starts_with("knots"));
    let knots =
        has_knots.then(|| "a .npy file has no place for the knots; .json keeps them".into());
    Ok([layout].into_iter().chain(title).chain(knots).collect())
}
