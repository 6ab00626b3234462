//! STEP: ISO 10303-21 with the schema of application protocol 214.

use std::fmt::Display;
use std::io;
use std::io::Write;

use itertools::Itertools;

use super::brep::{Face, Model, Net, Side};
use super::real::Real;
use crate::Result;
use crate::format::Unit;

/// The number of an entity, as it is referred to.
#[derive(Clone, Copy)]
struct Id(usize);

impl Display for Id {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// A list in brackets, a few items to a line.
fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let lines = items.into_iter().chunks(6);
    let text = lines.into_iter().map(|mut line| line.join(",")).join(",\n  ");
    format!("({text})")
}

fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A user's text as a string, which is all ASCII. Some readers mistake a doubled quote at its
/// start or before a bracket, so a quote is written by its code too.
fn string(text: &str) -> String {
    let escape = |c: char| match u32::from(c) {
        _ if (' '..='~').contains(&c) && !matches!(c, '\'' | '\\') => c.to_string(),
        code @ ..0x10000 => format!("\\X2\\{code:04X}\\X0\\"),
        code => format!("\\X4\\{code:08X}\\X0\\"),
    };
    format!("'{}'", text.chars().map(escape).join(""))
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    count: usize,
}

impl Writer<'_> {
    fn add(&mut self, entity: impl Display) -> io::Result<Id> {
        self.count += 1;
        writeln!(self.out, "#{}={entity};", self.count).map(|()| Id(self.count))
    }

    fn point(&mut self, coordinates: &[f64]) -> io::Result<Id> {
        let coordinates = coordinates.iter().map(|&x| Real(x)).format(",");
        self.add(format_args!("CARTESIAN_POINT('',({coordinates}))"))
    }

    fn spline(&mut self, net: &Net) -> io::Result<Id> {
        let points: Vec<_> = net.points.iter().map(|point| self.point(point)).try_collect()?;
        let (kind, columns) =
            if let [_, n] = net.counts()[..] { ("SURFACE", Some(n)) } else { ("CURVE", None) };
        let nested = |items: Vec<String>| match columns {
            Some(columns) => format!("({})", items.chunks(columns).map(list).join(",\n  ")),
            None => list(&items),
        };
        let points = nested(points.iter().map(Id::to_string).collect());
        let weights = nested(net.weights.iter().map(|&w| Real(w).to_string()).collect());
        let (degrees, closed) = (net.degrees.iter().join(","), ".F.,".repeat(net.degrees.len()));
        let shape = format!("{degrees},\n  {points},\n  .UNSPECIFIED.,{closed}.F.");
        let runs = || net.knots.iter().map(|knots| knots.iter().copied().dedup_with_count());
        let counts = runs().map(|runs| list(runs.map(|(count, _)| count)));
        let knots =
            counts.chain(runs().map(|runs| list(runs.map(|(_, knot)| Real(knot))))).join(",")
                + ",.UNSPECIFIED.";
        if !net.is_rational() {
            return self.add(format_args!("B_SPLINE_{kind}_WITH_KNOTS('',{shape},{knots})"));
        }
        // The parts of a complex entity stand in alphabetical order.
        let [early, late] = if columns.is_some() { ["", " SURFACE()"] } else { [" CURVE()", ""] };
        self.add(format_args!(
            "(BOUNDED_{kind}() B_SPLINE_{kind}({shape})\n  B_SPLINE_{kind}_WITH_KNOTS({knots}){early} GEOMETRIC_REPRESENTATION_ITEM()\n  \
             RATIONAL_B_SPLINE_{kind}({weights})\n  REPRESENTATION_ITEM(''){late})"
        ))
    }

    /// An edge's straight line in a surface's parameters, at the edge's own speed.
    fn parameter_curve(&mut self, side: &Side, surface: Id, plane: Id) -> io::Result<Id> {
        let (start, end) = (self.point(&side.ends[0])?, self.point(&side.ends[1])?);
        let line = self.add(format_args!("B_SPLINE_CURVE_WITH_KNOTS('',1,({start},{end}),.UNSPECIFIED.,.F.,.F.,(2,2),(0.0,1.0),.UNSPECIFIED.)"))?;
        let definition =
            self.add(format_args!("DEFINITIONAL_REPRESENTATION('',({line}),{plane})"))?;
        self.add(format_args!("PCURVE('',{surface},{definition})"))
    }

    fn face(&mut self, face: &Face, surface: Id, edges: &[Id]) -> io::Result<Id> {
        let oriented = |side: &Side| {
            let (edge, sense) = (edges[side.edge], logical(side.forwards));
            self.add(format_args!("ORIENTED_EDGE('',*,*,{edge},{sense})"))
        };
        let sides: Vec<_> = face.sides.iter().map(oriented).try_collect()?;
        let (ring, sense) =
            (self.add(format_args!("EDGE_LOOP('',{})", list(sides)))?, logical(!face.flipped));
        let bound = self.add(format_args!("FACE_OUTER_BOUND('',{ring},{sense})"))?;
        self.add(format_args!("ADVANCED_FACE('',({bound}),{surface},{sense})"))
    }

    fn faces(&mut self, model: &Model) -> io::Result<Vec<Id>> {
        let plane = self.add("(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('',''))")?;
        let surfaces: Vec<_> =
            model.faces.iter().map(|face| self.spline(&face.surface)).try_collect()?;
        let vertex = |vertex: &[f64; 3]| {
            self.point(vertex).and_then(|point| self.add(format_args!("VERTEX_POINT('',{point})")))
        };
        let vertices: Vec<_> = model.vertices.iter().map(vertex).try_collect()?;
        let mut edges = Vec::new();
        for (edge, users) in model.edges.iter().zip(model.users()) {
            let mut lines = Vec::new();
            for &(face, side) in users.iter().take(2) {
                lines.push(self.parameter_curve(side, surfaces[face], plane)?);
            }
            let (curve, lines) = (self.spline(&edge.curve)?, list(lines));
            let curve = self.add(format_args!("SURFACE_CURVE('',{curve},{lines},.CURVE_3D.)"))?;
            let [start, end] = edge.vertices.map(|k| vertices[k]);
            edges.push(self.add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)"))?);
        }
        let faces = model.faces.iter().zip(surfaces);
        faces.map(|(face, surface)| self.face(face, surface, &edges)).collect()
    }

    fn context(&mut self, unit: Unit, tolerance: f64) -> io::Result<Id> {
        let prefix = match unit {
            Unit::Metre => "$",
            Unit::Centimetre => ".CENTI.",
            Unit::Millimetre | Unit::Inch => ".MILLI.",
        };
        let mut length =
            self.add(format_args!("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))"))?;
        if unit == Unit::Inch {
            let inch =
                self.add(format_args!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{length})"))?;
            let dimensions = self.add("DIMENSIONAL_EXPONENTS(1.0,0.0,0.0,0.0,0.0,0.0,0.0)")?;
            length = self.add(format_args!(
                "(CONVERSION_BASED_UNIT('INCH',{inch}) LENGTH_UNIT() NAMED_UNIT({dimensions}))"
            ))?;
        }
        let angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")?;
        let solid_angle = self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")?;
        let accuracy = self.add(format_args!("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')", Real(tolerance)))?;
        self.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))\n  \
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('',''))"
        ))
    }

    fn shape(&mut self, model: &Model, unit: Unit) -> io::Result<Id> {
        let (faces, mut shells, mut bodies) = (self.faces(model)?, Vec::new(), Vec::new());
        for shell in &model.shells {
            let kind = if shell.closed { "CLOSED" } else { "OPEN" };
            let faces = list(shell.faces.iter().map(|&face| faces[face]));
            shells.push(self.add(format_args!("{kind}_SHELL('',{faces})"))?);
        }
        for (outer, cavities) in model.bodies() {
            let void =
                |k: usize| self.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{},.F.)", shells[k]));
            let (id, voids): (_, Vec<_>) =
                (shells[outer], cavities.into_iter().map(void).try_collect()?);
            bodies.push(self.add(match (model.shells[outer].closed, voids.is_empty()) {
                (false, _) => format!("SHELL_BASED_SURFACE_MODEL('',({id}))"),
                (true, true) => format!("MANIFOLD_SOLID_BREP('',{id})"),
                (true, false) => format!("BREP_WITH_VOIDS('',{id},{})", list(voids)),
            })?);
        }
        let kind = match model.shells.iter().map(|shell| shell.closed).all_equal_value() {
            Ok(true) => "ADVANCED_BREP_",
            Ok(false) => "MANIFOLD_SURFACE_",
            Err(_) => "",
        };
        let context = self.context(unit, model.tolerance())?;
        self.add(format_args!("{kind}SHAPE_REPRESENTATION('',{},{context})", list(bodies)))
    }

    /// The part that a shape must belong to.
    fn product(&mut self, name: &str, shape: Id) -> io::Result<Id> {
        let application = self
            .add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")?;
        self.add(format_args!("APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"))?;
        let context = self.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"))?;
        let product = self.add(format_args!("PRODUCT({name},{name},'',({context}))"))?;
        self.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"))?;
        let version = self.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"))?;
        let stage = self.add(format_args!(
            "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
        ))?;
        let definition =
            self.add(format_args!("PRODUCT_DEFINITION('design','',{version},{stage})"))?;
        let property = self.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"))?;
        self.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"))
    }
}

/// The time stamp is fixed, so that the same surface gives the same file.
pub(super) fn write(out: &mut dyn Write, model: &Model, title: &str, unit: Unit) -> Result<()> {
    let name = string(title);
    writeln!(out, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({name}),'2;1');")?;
    writeln!(out, "FILE_NAME({name},'1970-01-01T00:00:00',(''),(''),'polypatch','polypatch','');")?;
    writeln!(out, "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));")?;
    writeln!(out, "ENDSEC;\nDATA;")?;
    let mut writer = Writer { out, count: 0 };
    let shape = writer.shape(model, unit)?;
    writer.product(&name, shape)?;
    Ok(writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")?)
}
