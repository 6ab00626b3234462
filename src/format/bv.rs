//! Lists of Bézier patches: `.bpt`, in which Newell's teapot is passed round, and BezierView's `.bv`.
//!
//! A `.bpt` file has the number of patches, and for each its two degrees and its points. In a `.bv`
//! file each patch starts with its kind, and `group` lines may stand between them. A triangle's longest
//! row comes first, which is our order backwards.

use std::io::Write;

use itertools::Itertools;

use super::rows::{Decimals, Row, all_rows, check_decimal_marks};
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::poly::{Bezier, Simplex};
use crate::scheme::Patch;
use crate::surface::Surface;
use crate::{Error, Result};

/// The numbers of a file, whatever its lines.
struct Numbers<'a> {
    rows: std::slice::Iter<'a, Row<'a>>,
    /// What is left of the last line, backwards.
    rest: Vec<Number>,
    line: usize,
}

impl Numbers<'_> {
    fn is_done(&self) -> bool {
        self.rest.is_empty() && self.rows.len() == 0
    }

    fn next(&mut self, what: &str) -> Result<Number> {
        if let Some(row) = self.rest.is_empty().then(|| self.rows.next()).flatten() {
            (self.line, self.rest) =
                (row.line, row.numbers(&[row.len()], what)?.into_iter().rev().collect());
        }
        self.rest.pop().ok_or_else(|| invalid!("the file ends before {what}").on_line(self.line))
    }

    fn whole(&mut self, what: &str) -> Result<usize> {
        let whole = self.next(what)?.to_i64().and_then(|whole| usize::try_from(whole).ok());
        whole.ok_or_else(|| invalid!("{what} must be a whole number").on_line(self.line))
    }

    fn patch(&mut self, shape: &[Simplex], is_rational: bool) -> Result<Patch> {
        let count = Simplex::count_points(shape).map_err(|error| error.on_line(self.line))?;
        let point = |_| {
            let given =
                (0..3 + usize::from(is_rational)).map(|_| self.next("the last control point"));
            given.chain((!is_rational).then(|| Ok(Number::one()))).collect()
        };
        let mut points = (0..count).map(point).collect::<Result<Vec<Vec<_>>>>()?;
        if shape.len() == 1 {
            points.reverse();
        }
        let polygon =
            if shape.len() == 1 { Polygon::unit_triangle() } else { Polygon::unit_square() };
        let patch = Bezier::from_homogeneous(shape, &points)
            .and_then(|net| Patch::from_bezier(&net, polygon));
        patch.map_err(|error| error.on_line(self.line))
    }

    fn tensor(&mut self, is_rational: bool) -> Result<Patch> {
        let degrees = [self.whole("a degree")?, self.whole("a degree")?];
        self.patch(&Simplex::intervals(&degrees), is_rational)
    }
}

fn read(text: &str, patches: impl FnOnce(&mut Numbers) -> Result<Vec<Patch>>) -> Result<Surface> {
    let is_group = |line: &str| {
        line.trim_start().get(..5).is_some_and(|word| word.eq_ignore_ascii_case("group"))
    };
    let text = text.lines().map(|line| if is_group(line) { "" } else { line }).join("\n");
    let rows = all_rows(&text).into_iter().skip_while(Row::is_title).collect_vec();
    check_decimal_marks(&rows)?;
    Surface::new(patches(&mut Numbers { rows: rows.iter(), rest: Vec::new(), line: 1 })?)
}

pub(super) fn read_bpt(text: &str) -> Result<Surface> {
    read(text, |numbers| {
        let count = numbers.whole("the number of patches")?;
        let patches = (0..count).map(|_| numbers.tensor(false)).try_collect()?;
        let surplus = || {
            invalid!("the file says {count} patches, but goes on after this line")
                .on_line(numbers.line)
        };
        if numbers.is_done() { Ok(patches) } else { Err(surplus()) }
    })
}

pub(super) fn read_bv(text: &str, _notes: &mut Vec<String>) -> Result<Surface> {
    let patch = |numbers: &mut Numbers| {
        match numbers.whole("a patch's kind")? {
        kind @ (3 | 11) => {
            let degree = numbers.whole("a degree")?;
            numbers.patch(&[Simplex { dimension: 2, degree }], kind == 11)
        }
        4 => numbers.whole("a degree").and_then(|degree| numbers.patch(&Simplex::intervals(&[degree; 2]), false)),
        kind @ (5 | 8) => numbers.tensor(kind == 8),
        kind => Err::<_, Error>(
            invalid!("patches of kind {kind} are not read; 3 and 11 are triangles, and 4, 5 and 8 tensor products").on_line(numbers.line),
        ),
    }
    };
    read(text, |numbers| {
        std::iter::from_fn(|| (!numbers.is_done()).then(|| patch(numbers))).collect()
    })
}

pub(super) fn write_bv(
    out: &mut dyn Write,
    patches: &[Patch],
    decimals: &mut Decimals,
) -> Result<()> {
    for patch in patches {
        let net = patch.to_bezier().ok().filter(|net| net.parameters() == 2 && !patch.is_trimmed());
        let net = net.ok_or_else(|| {
            invalid!(
                "a .bv file holds whole Bézier triangles and tensor products; convert --to quads"
            )
        })?;
        ensure!(patch.dimension() == 3, "a .bv file holds points x, y, z");
        let is_rational = patch.is_rational();
        let kind = [[3, 11], [5, 8]][net.shape().len() - 1][usize::from(is_rational)];
        writeln!(out, "{kind}\n{}", net.degrees().iter().join(" "))?;
        let mut points = patch.points().iter().collect_vec();
        if net.shape().len() == 1 {
            points.reverse();
        }
        for point in points {
            writeln!(out, "{}", decimals.line(&point[..3 + usize::from(is_rational)]))?;
        }
    }
    Ok(())
}
