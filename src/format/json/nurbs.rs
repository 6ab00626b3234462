//! B-splines in JSON: a conversion whose patches have knots, and whose numbers are doubles.

use std::io;

use itertools::Itertools;

use super::node::{Node, Object};
use super::read::Reader;
use super::write::Writer;
use crate::error::{ensure, invalid};
use crate::number::{Field, Number};
use crate::nurbs::{Basis, Grid, Nurbs, NurbsFace, Weighted};
use crate::{Result, limits};

impl Writer<'_> {
    pub(super) fn double(&mut self, value: f64) -> io::Result<()> {
        write!(self.out, "\"{}\"", Number::from_f64(value).map_err(io::Error::other)?)
    }

    pub(super) fn nurbs(&mut self, nurbs: &Nurbs) -> io::Result<()> {
        self.value("scheme", &nurbs.source)?;
        self.value("target", &"nurbs")?;
        self.polygon("domain", &nurbs.domain)?;
        self.key("bound")?;
        self.double(nurbs.bound)?;
        self.value("sampled_angle", &nurbs.angle)?;
        self.objects("patches", &nurbs.faces, |json, face| {
            json.value("degree", &face.degrees())?;
            json.net("chart", face.chart())?;
            json.key("knots")?;
            json.list(face.knots(), ",\n  ", |json, knots| {
                json.list(knots.iter().copied(), ", ", Self::double)
            })?;
            json.key("points")?;
            json.list(face.points(), ",\n", |json, row| {
                json.list(row, ",\n  ", |json, point| json.list(*point, ", ", Self::double))
            })
        })
    }
}

fn double(node: Node) -> Result<f64> {
    let exact = node.number(Field::rationals())?;
    let rounded = node.locate(exact.to_f64())?;
    if Number::from_f64(rounded)? != exact {
        return Err(node.error(invalid!("a B-spline's numbers are doubles, and this is none")));
    }
    Ok(rounded)
}

fn point(node: Node) -> Result<Weighted> {
    let all = node.exactly(4, "homogeneous coordinates")?;
    let point = [double(all[0])?, double(all[1])?, double(all[2])?, double(all[3])?];
    if point[3] <= 0.0 {
        return Err(node.error(invalid!("a B-spline's weights are positive")));
    }
    Ok(point)
}

fn basis(node: Node, degree: usize) -> Result<Basis> {
    let knots = node.each(double)?;
    let checked = || {
        limits::check("the degree of a B-spline", degree, limits::SPLINE_DEGREE)?;
        let runs = knots.iter().copied().dedup_with_count().collect_vec();
        let is_clamped = matches!(runs[..], [(a, 0.0), ref inner @ .., (b, 1.0)]
            if a == degree + 1 && b == a && inner.iter().all(|(count, _)| *count <= degree));
        ensure!(
            degree > 0 && is_clamped && knots.is_sorted(),
            "knots rise from 0 to 1; the ends stand {} times, and no other more than {degree} times",
            degree + 1
        );
        Ok(())
    };
    node.locate(checked()).map(|()| Basis { degree, knots })
}

impl Reader {
    fn face(&self, node: Node) -> Result<NurbsFace> {
        let mut object = node.object()?;
        let degrees: [usize; 2] = object.required("degree")?.parse()?;
        let knots = object.required("knots")?.exactly(2, "lists of knots")?;
        let bases = [basis(knots[0], degrees[0])?, basis(knots[1], degrees[1])?];
        let row = |node: Node| -> Result<Vec<Weighted>> {
            node.exactly(bases[1].len(), "points, as the knots say")?
                .into_iter()
                .map(point)
                .collect()
        };
        let rows = object.required("points")?.exactly(bases[0].len(), "rows, as the knots say")?;
        let rows = rows.into_iter().map(row).collect::<Result<_>>()?;
        let chart = self.chart(object.required("chart")?)?;
        object.finish().map(|()| NurbsFace { grid: Grid { bases, rows }, chart })
    }

    pub(super) fn nurbs(&self, root: &mut Object, bound: Node) -> Result<Nurbs> {
        root.optional("target");
        let faces = root.required("patches")?.each(|node| self.face(node))?;
        ensure!(!faces.is_empty(), "there are no patches");
        Ok(Nurbs {
            source: Self::scheme(root.required("scheme")?)?.0,
            domain: self.polygon(root.required("domain")?)?,
            faces,
            bound: double(bound)?,
            part: 0,
            angle: root.required("sampled_angle")?.number(Field::rationals())?.to_f64()?,
        })
    }
}
