//! Lists of Bézier patches: `.bpt`, in which Newell's teapot is passed round, and BezierView's `.bv`.
//!
//! A `.bpt` file has the number of patches, and for each its two degrees and its points. In a `.bv`
//! file each patch starts with its kind, and `group` lines may stand between them. A triangle's longest
//! row comes first, and runs from vertex 0 to vertex 1.

use std::io::Write;

use itertools::Itertools;

use super::rows::{Decimals, Row, all_rows, check_decimal_marks};
use crate::Result;
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::patch::Patch;
use crate::poly::{Bezier, Simplex};
use crate::surface::Surface;

/// For each point of a triangle in the file's order, its position in ours.
fn triangle_order(degree: usize) -> impl Iterator<Item = usize> {
    // The point with the indices (degree - j - k, j, k) follows all those with a greater first one.
    (0..=degree).flat_map(move |k| (0..=degree - k).map(move |j| (j + k) * (j + k + 1) / 2 + k))
}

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
        if self.rest.is_empty()
            && let Some(row) = self.rows.next()
        {
            (self.line, self.rest) = (row.line, row.numbers(&[row.len()], what)?);
            self.rest.reverse();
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
            let in_our_order =
                triangle_order(shape[0].degree).zip(points).sorted_by_key(|(k, _)| *k);
            points = in_our_order.map(|(_, point)| point).collect();
        }
        let polygon =
            if shape.len() == 1 { Polygon::unit_triangle() } else { Polygon::unit_square() };
        let patch = Bezier::from_homogeneous(shape, &points)
            .and_then(|net| Patch::from_bezier(&net, polygon));
        patch.map_err(|error| error.on_line(self.line))
    }

    /// Passes over a polyhedron: two counts, the vertices, and each face after its number of sides.
    fn skip_polyhedron(&mut self) -> Result<()> {
        let (vertices, faces) =
            (self.whole("the number of vertices")?, self.whole("the number of faces")?);
        (0..vertices.saturating_mul(3)).try_for_each(|_| self.next("the last vertex").map(drop))?;
        for _ in 0..faces {
            let sides = self.whole("a face's number of sides")?;
            (0..sides).try_for_each(|_| self.whole("a face's vertex").map(drop))?;
        }
        Ok(())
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
        let surplus = invalid!("the file says {count} patches, but goes on after this line");
        if numbers.is_done() { Ok(patches) } else { Err(surplus.on_line(numbers.line)) }
    })
}

pub(super) fn read_bv(text: &str, notes: &mut Vec<String>) -> Result<Surface> {
    read(text, |numbers| {
        let (mut patches, mut polyhedra) = (Vec::new(), 0);
        while !numbers.is_done() {
            match numbers.whole("a patch's kind")? {
                1 => polyhedra += numbers.skip_polyhedron().map(|()| 1)?,
                kind @ (3 | 11) => {
                    let degree = numbers.whole("a degree")?;
                    patches.push(numbers.patch(&[Simplex { dimension: 2, degree }], kind == 11)?);
                }
                4 => {
                    let degree = numbers.whole("a degree")?;
                    patches.push(numbers.patch(&Simplex::intervals(&[degree; 2]), false)?);
                }
                kind @ (5 | 8) => patches.push(numbers.tensor(kind == 8)?),
                kind => {
                    let cause = invalid!(
                        "patches of kind {kind} are not read; 3 and 11 are triangles, and 4, 5 and 8 tensor products"
                    );
                    return Err(cause.on_line(numbers.line));
                }
            }
        }
        if polyhedra > 0 {
            ensure!(!patches.is_empty(), "the file has polyhedra (kind 1), but no patch");
            notes.push(format!("polyhedra (kind 1) are no patches; skipped: {polyhedra}"));
        }
        Ok(patches)
    })
}

pub(super) fn write_bv(
    out: &mut dyn Write,
    patches: &[Patch],
    decimals: &mut Decimals,
) -> Result<Option<String>> {
    let mut note = None;
    for patch in patches {
        let net = patch.to_bezier().ok().filter(|net| net.parameters() == 2 && !patch.is_trimmed());
        let net = net.ok_or_else(|| {
            invalid!(
                "a .bv file holds whole Bézier triangles and tensor products; convert ‹to quads›"
            )
        })?;
        ensure!(patch.dimension() == 3, "a .bv file holds points x, y, z");
        let is_rational = patch.is_rational();
        let kind = [[3, 11], [5, 8]][net.shape().len() - 1][usize::from(is_rational)];
        if kind == 11 {
            note = Some("the desktop BezierView does not read rational triangles (kind 11); `‹to quads›` gives kind 8".into());
        }
        writeln!(out, "{kind}\n{}", net.degrees().iter().join(" "))?;
        let mut points = patch.points().iter().collect_vec();
        if net.shape().len() == 1 {
            points = triangle_order(net.degrees()[0]).map(|k| points[k]).collect();
        }
        for point in points {
            writeln!(out, "{}", decimals.line(&point[..3 + usize::from(is_rational)]))?;
        }
    }
    Ok(note)
}
