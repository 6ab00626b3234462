//! CSV with one number on each row, after comment lines that start with `#`.

use std::io::Write;

use itertools::Itertools;

use super::arrays::Export;

use crate::Result;
use crate::format::WriteOptions;

/// Enough to give back the nearest double.
const DIGITS: usize = 17;

/// A title in ASCII, without what a spreadsheet could take for a quote, a separator or a formula.
fn inert(title: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit).map(char::from) {
        Ok(c) if c.is_ascii_alphanumeric() || " .-_()".contains(c) => c.to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    title.encode_utf16().map(escape).collect()
}

pub(super) fn write(out: &mut dyn Write, export: &Export, options: &WriteOptions) -> Result<()> {
    options.title.iter().try_for_each(|title| writeln!(out, "# title {}", inert(title)))?;
    export.about.iter().try_for_each(|line| writeln!(out, "# {line}"))?;
    let exact = if options.digits.is_some() || !export.parameters.is_empty() {
        0
    } else {
        export.field.degree()
    };
    if exact > 0 {
        writeln!(out, "# value is rounded; the exact number is the sum of ck * theta^k")?;
        writeln!(out, "# import the columns ck as text, or a spreadsheet reads 1/2 as a date")?;
    }
    let arrays = export.values.iter().chain(&export.geometry);
    let axes = arrays.flat_map(|array| &array.axes).map(|(axis, _)| *axis).unique().collect_vec();
    let powers = (0..exact).map(|k| format!(",c{k}")).join("");
    writeln!(out, "array,{},value{powers}", axes.join(","))?;
    for array in export.arrays() {
        let place = |axis: &str| array.axes.iter().position(|&(own, _)| own == axis);
        let columns = axes.iter().map(|&axis| (axis, place(axis))).collect_vec();
        for (position, value) in array.entries() {
            let cells = columns.iter().map(|&(axis, own)| match own {
                Some(own) => export.position_name(axis, position[own]).replace(',', " "),
                None => String::new(),
            });
            // In brackets, a spreadsheet takes a formula for text.
            let Some(number) = value.number().filter(|_| export.parameters.is_empty()) else {
                writeln!(
                    out,
                    "{},{},({})",
                    array.name,
                    cells.format(","),
                    value.to_string().replace('θ', "theta")
                )?;
                continue;
            };
            let value = number.approximately(options.digits.unwrap_or(DIGITS));
            write!(out, "{},{},{value}", array.name, cells.format(","))?;
            let coefficients =
                if exact > 0 { number.lifted(export.field).coefficients() } else { Vec::new() };
            coefficients.iter().try_for_each(|coefficient| write!(out, ",{coefficient}"))?;
            writeln!(out, "{}", ",0".repeat(exact - coefficients.len()))?;
        }
    }
    Ok(())
}
