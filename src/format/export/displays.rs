//! LaTeX for a paper: matrices, grids of coefficients and verdicts, as displayed formulas.

use std::io::Write;

use itertools::Itertools;

use super::arrays::ascii;
use super::latex::{cell, text};
use crate::Result;
use crate::basis::{Matrix, Net, SymbolicTable, Validity, Value};
use crate::expr::syntax::typeset;
use crate::format::WriteOptions;
use crate::format::math::{breakable, value_latex};
use crate::format::matrix::{Block, Typeset};
use crate::format::table::{RULE, point_name};
use crate::number::{Field, Number};
use crate::poly::Simplex;
use crate::prove::Verdict;

fn words(plain: &str) -> String {
    text(&ascii(plain))
}

fn opening(out: &mut dyn Write, packages: &str, options: &WriteOptions) -> Result<()> {
    writeln!(out, "% For \\input in a document with \\usepackage{{{packages}}}.")?;
    writeln!(out, "\\setcounter{{MaxMatrixCols}}{{40}}")?;
    Ok(options.title.iter().try_for_each(|title| writeln!(out, "\\section*{{{}}}", text(title)))?)
}

/// A matrix after its caption, in parts that each fit on a page.
fn write_entries(out: &mut dyn Write, caption: &str, entries: Typeset) -> Result<()> {
    writeln!(out, "\\par\\noindent {}:", words(caption))?;
    for Block { range, formula } in entries.blocks {
        range.iter().try_for_each(|range| writeln!(out, "\\par\\noindent {range}:"))?;
        writeln!(out, "{{\\renewcommand{{\\arraystretch}}{{1.3}}\\[\n{formula}\n\\]}}%")?;
    }
    for equation in entries.long_entries {
        writeln!(out, "\\par{{\\raggedright\\noindent ${equation}$\\par}}")?;
    }
    Ok(())
}

/// Says for which values of the parameters a result holds, and what θ is.
fn write_clauses(out: &mut dyn Write, validity: &Validity, field: Field) -> Result<()> {
    let typeset = |value: &Value| breakable(&value.lifted(field), None);
    let order =
        validity.order.iter().map(|chain| format!("${}$", chain.iter().map(typeset).join(" < ")));
    let nonzero =
        validity.further_conditions().map(|condition| format!(r"${} \ne 0$", typeset(condition)));
    let theta =
        (field.degree() > 2).then(|| format!(r"$\theta = 2\cos(2\pi/{})$", field.conductor()));
    let clauses = order.chain(nonzero).chain(theta).join(", ");
    if clauses.is_empty() { Ok(()) } else { Ok(writeln!(out, "\\par\\noindent Here {clauses}.")?) }
}

pub(super) fn write_matrix(
    out: &mut dyn Write,
    matrix: &Matrix,
    options: &WriteOptions,
) -> Result<()> {
    opening(out, "amsmath", options)?;
    write_entries(
        out,
        &matrix.title,
        Typeset::new(&matrix.entries, matrix.field(), options.digits),
    )?;
    write_clauses(out, &matrix.validity, matrix.field())?;
    matrix.bound.iter().try_for_each(|bound| {
        writeln!(
            out,
            "Each entry is proved to be within ${}$.",
            value_latex(&bound.clone().into(), Some(3))
        )
    })?;
    if matrix.nullity > 0 {
        writeln!(out, "The functions of the rows are dependent, so this matrix is one of many.")?;
    }
    Ok(())
}

/// A tensor product of two curves has a matrix for each coordinate, and any other net a row for each point.
pub(super) fn write_net(
    out: &mut dyn Write,
    net: &Net,
    title: &str,
    options: &WriteOptions,
) -> Result<()> {
    let (field, points) = (net.field(), net.points());
    opening(out, "amsmath", options)?;
    let knots = net.knots().iter().map(|knots| {
        knots.iter().map(|knot| format!("${}$", breakable(knot, options.digits))).join(", ")
    });
    let knots = knots
        .reduce(|a, b| format!("{a}, and then {b}"))
        .map(|knots| format!(", on the knots {knots}"));
    let weight =
        if net.is_rational() { " Its points are homogeneous, with the weight last." } else { "" };
    writeln!(
        out,
        "{{\\raggedright\\noindent A {}{}.{weight}\\par}}",
        words(title),
        knots.unwrap_or_default()
    )?;
    if let [_, across] = net.lengths()[..] {
        for c in 0..points[0].len() {
            let grid = points
                .chunks(across)
                .map(|row| row.iter().map(|point| point[c].clone()).collect())
                .collect_vec();
            write_entries(
                out,
                &format!("Coordinate {c} of the points"),
                Typeset::new(&grid, field, options.digits),
            )?;
        }
    } else {
        write_entries(out, "A row for each point", Typeset::new(points, field, options.digits))?;
    }
    write_clauses(out, net.validity(), field)
}

pub(super) fn write_table(
    out: &mut dyn Write,
    table: &SymbolicTable,
    options: &WriteOptions,
) -> Result<()> {
    let (field, (pieces, remarks)) = (table.field(), table.shown(options)?);
    opening(out, if options.grids { "amsmath" } else { "amsmath,longtable" }, options)?;
    let title =
        format!("Coefficients that convert any {} to {}. {RULE}", table.title, table.target);
    for line in [&title].into_iter().chain(&remarks) {
        writeln!(out, "\\par{{\\raggedright\\noindent {}\\par}}", words(line.trim()))?;
    }
    write_clauses(out, &table.validity, field)?;
    for (index, piece) in pieces.iter().enumerate() {
        writeln!(
            out,
            "\\par\\medskip{{\\raggedright\\noindent\\textbf{{Patch {index}}}, over {}.\\par}}",
            words(&piece.place())
        )?;
        if options.grids {
            for (caption, grid) in piece.grids(&table.labels) {
                write_entries(out, &caption, Typeset::new(&grid, field, options.digits))?;
            }
            continue;
        }
        writeln!(out, "{{\\renewcommand{{\\arraystretch}}{{1.4}}\n\\begin{{longtable}}{{lll}}")?;
        writeln!(out, "new point & old point & coefficient \\\\ \\hline\n\\endhead")?;
        for (k, target) in Simplex::labels(&piece.shape).iter().enumerate() {
            let value = |values: &[Value]| cell(&values[k].lifted(field), options.digits);
            writeln!(out, "Q{target} & its weight & {} \\\\", value(&piece.weights))?;
            for (label, blend) in
                table.labels.iter().zip(&piece.blends).filter(|(_, blend)| !blend[k].is_zero())
            {
                writeln!(out, " & {} & {} \\\\", point_name(label), value(blend))?;
            }
        }
        writeln!(out, "\\end{{longtable}}}}")?;
    }
    Ok(())
}

/// What became of a typed text in one case.
pub(crate) enum Finding<'a> {
    Verdict(&'a Verdict),
    /// A bare formula's value, and what it divides by.
    Value(&'a crate::prove::Fraction),
    Words(String),
}

/// A statement or a formula, and then each case's name with its finding.
pub(crate) fn write_findings(
    out: &mut dyn Write,
    statement: &str,
    findings: &[(String, Finding)],
) -> Result<()> {
    // Plain LaTeX lacks the names that pages for the browser use.
    let formula = typeset(statement)?.replace(r"\lt", "<").replace(r"\gt", ">");
    writeln!(
        out,
        "% For \\input in a document with \\usepackage{{amsmath}}.\n\\[\n{formula}\n\\]"
    )?;
    for (case, finding) in findings {
        write!(out, "{{\\raggedright\\noindent For {}", words(case))?;
        match finding {
            Finding::Verdict(verdict) => write_verdict(out, verdict)?,
            Finding::Words(plain) => write!(out, " this is {}.", words(plain))?,
            Finding::Value(fraction) => {
                let (value, field) = (fraction.value()?, fraction.numerator.field());
                let shown = Some(value_latex(&value, None)).filter(|formula| formula.len() <= 200);
                let shown = shown.map_or_else(
                    || breakable(&value, None),
                    |formula| format!(r"\displaystyle {formula}"),
                );
                write!(out, " this is ${shown}$.")?;
                let conditions = fraction.condition_values()?;
                write_clauses(out, &Validity { conditions, ..Validity::default() }, field)?;
            }
        }
        writeln!(out, "\\par}}\\smallskip")?;
    }
    Ok(())
}

fn write_verdict(out: &mut dyn Write, verdict: &Verdict) -> Result<()> {
    write!(out, " this is \\textbf{{{}}}: {}.", verdict.outcome, words(&verdict.reason))?;
    if let Some(witness) = &verdict.witness {
        let values = witness.parameters.iter().map(|(_, value)| value);
        let vertices = witness.polygon.iter().flat_map(|polygon| polygon.vertices()).flatten();
        let all = witness.point.iter().flatten().chain([&witness.left, &witness.right]);
        let field = Number::common_field(all.chain(values).chain(vertices))?;
        let number = |x: &Number| breakable(&x.lifted(field).into(), None);
        let point = |[x, y]: &[Number; 2]| format!("({}, {})", number(x), number(y));
        let polygon = witness.polygon.iter().map(|polygon| {
            format!("on the polygon ${}$", polygon.vertices().iter().map(point).join("$, $"))
        });
        let values = witness.parameters.iter().map(|(name, x)| {
            format!("with ${} = {}$", typeset(name).unwrap_or_default(), number(x))
        });
        let place = witness.point.iter().map(|place| format!("at $(u, v) = {}$", point(place)));
        let setting =
            polygon.chain(values).chain(place).map(|clause| format!(", {clause}")).join("");
        let exact = || [&witness.left, &witness.right].map(|x| format!("${}$", number(x)));
        let [left, right] = witness.rounded_sides().unwrap_or_else(exact);
        write!(out, " The left side is {left} and the right side is {right}{setting}.")?;
        write_clauses(out, &Validity::default(), field)?;
    }
    for line in verdict.undefined.iter().cloned().chain(verdict.shown_details()) {
        write!(out, "\\par\\noindent {}", words(line.trim()))?;
    }
    Ok(())
}
