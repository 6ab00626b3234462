//! `eval`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::input::{Numbers, PatchArgs, read_document};
use super::status::{Status, refuse};
use super::terminal::{Terminal, explain_theta, field_json, field_of, point_json, tuple};
use crate::float::{Evaluator, Jet, Tangents};
use crate::format::{Document, read_points};
use crate::{Bezier, Error, Number, Nurbs, Patch, Polygon, Result};

#[derive(Args)]
pub struct Eval {
    /// A point of the domain: U,V, or `centre`, or `vertex:K`
    #[arg(long, value_name = "U,V", allow_hyphen_values = true)]
    at: Vec<String>,
    /// A CSV file with u and v on each line, or - for standard input, which is the default without --at
    #[arg(long, value_name = "CSV")]
    points: Option<PathBuf>,
    /// Compute exactly, not in doubles
    #[arg(long)]
    exact: bool,
    /// Compute positions to this many bits
    #[arg(long, value_name = "BITS", conflicts_with_all = ["exact", "derivatives", "normal", "curvature"])]
    precision: Option<usize>,
    /// Also give the derivatives up to this order
    #[arg(long, value_name = "1|2", default_value_t = 0, hide_default_value = true, value_parser = clap::value_parser!(u8).range(0..=2))]
    derivatives: u8,
    /// Also give the unit normal
    #[arg(long, conflicts_with = "exact")]
    normal: bool,
    /// Also give the mean and the Gaussian curvature
    #[arg(long, conflicts_with = "exact")]
    curvature: bool,
    /// Allow points outside the domain
    #[arg(long)]
    outside: bool,
    #[command(flatten)]
    input: PatchArgs,
}

/// The keys of the position and its derivatives, in the order of [`Patch::derivatives`].
const VECTORS: [&str; 6] = ["points", "du", "dv", "duu", "duv", "dvv"];

/// One named result for each point.
type Column<T> = (&'static str, Vec<Vec<T>>);

/// Something that follows from the derivatives at a point.
type Quantity<'a> = &'a dyn Fn(&Jet, &[Number; 2]) -> Result<Vec<f64>>;

fn place(text: &str, patch: &Patch) -> Result<[Number; 2]> {
    match (text, text.strip_prefix("vertex:")) {
        ("centre" | "center", _) => Ok(patch.domain().centre()),
        (_, Some(index)) => {
            match index.parse().ok().and_then(|index: usize| patch.domain().vertices().get(index)) {
                Some(vertex) => Ok(vertex.clone()),
                None => refuse(format!(
                    "no vertex `{index}`: the domain has the vertices 0 to {}",
                    patch.domain().sides() - 1
                )),
            }
        }
        _ => text.parse::<Numbers>()?.exactly("--at"),
    }
}

fn doubles(points: &[Vec<Number>]) -> Result<Vec<Vec<f64>>> {
    points.iter().map(|point| point.iter().map(Number::to_f64).collect()).collect()
}

/// The unit vector in the direction of an exact one of any length.
fn unit(vector: &[Number]) -> Result<Vec<f64>> {
    let largest =
        vector.iter().map(Number::abs).fold(Number::zero(), |a, b| if b > a { b } else { a });
    let scaled: Vec<_> = vector.iter().map(|x| x.div(&largest)?.to_f64()).try_collect()?;
    let length = scaled.iter().map(|x| x * x).sum::<f64>().sqrt();
    Ok(scaled.iter().map(|x| x / length).collect())
}

impl Eval {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let document = read_document(&self.input.file)?;
        if let Document::Bezier(net) = &document
            && net.parameters() != 2
        {
            return self.on_bezier(terminal, net);
        }
        if let Document::Nurbs(all) = &document {
            return self.on_nurbs(terminal, all);
        }
        let patch = self.input.place(&document)?;
        let places = self.places(&patch)?;
        self.on_patches(terminal, &[(&patch, &places)])
    }

    /// The parameters are those of the face that `--patch` picks.
    fn on_nurbs(&self, terminal: &mut Terminal, all: &[Nurbs]) -> Result<Status> {
        let faces = all.iter().flat_map(|nurbs| &nurbs.faces).collect_vec();
        let Some(face) =
            self.input.patch.or((faces.len() == 1).then_some(0)).and_then(|k| faces.get(k))
        else {
            return refuse(format!(
                "there are {} patches, counted from 0; choose one with --patch",
                faces.len()
            ));
        };
        if !(PatchArgs { patch: None, ..self.input.clone() }).is_plain() {
            return refuse("B-splines have no other scheme or domain");
        }
        let whole = face.patch_at(&[0.into(), 0.into()])?.with_polygon(Polygon::inscribed(4)?)?;
        let places = self.places(&whole)?;
        let cells: Vec<_> =
            places.par_iter().map(|place| face.patch_at(place)).collect::<Result<_>>()?;
        self.on_patches(terminal, &cells.iter().zip(places.chunks(1)).collect_vec())
    }

    fn on_patches(
        &self,
        terminal: &mut Terminal,
        jobs: &[(&Patch, &[[Number; 2]])],
    ) -> Result<Status> {
        let places = jobs
            .iter()
            .flat_map(|&(patch, places)| places.iter().map(move |place| (patch, place)))
            .collect_vec();
        if (self.exact || self.precision.is_some()) && !self.outside {
            places.iter().try_for_each(|(patch, place)| {
                if patch.domain().contains(place)? {
                    Ok(())
                } else {
                    patch.evaluate(place).map(drop)
                }
            })?;
        }
        if let Some(bits) = self.precision {
            let digits: Vec<_> = places
                .par_iter()
                .map(|(patch, place)| patch.evaluate_to(place, bits))
                .collect::<Result<_>>()?;
            let rounded = digits
                .iter()
                .map(|point| point.iter().map(|x| x.parse()).collect())
                .collect::<Result<Vec<_>>>()?;
            terminal.show(digits.iter().map(tuple).join("\n"), || {
                Ok(json!({"points": doubles(&rounded)?, "decimals": digits}))
            })?;
        } else if self.exact {
            let jets: Vec<_> = places
                .par_iter()
                .map(|(patch, place)| patch.derivatives(place, self.derivatives.into()))
                .collect::<Result<_>>()?;
            show_exact(
                terminal,
                &(0..self.vector_count())
                    .map(|k| (VECTORS[k], jets.iter().map(|jet| jet[k].clone()).collect()))
                    .collect_vec(),
            )?;
        } else {
            let mut each = jobs.iter().map(|(patch, places)| self.in_doubles(patch, places));
            let mut columns = each.next().transpose()?.unwrap_or_default();
            for more in each {
                columns.iter_mut().zip(more?).for_each(|(column, more)| column.1.extend(more.1));
            }
            show_doubles(terminal, &columns)?;
        }
        Ok(Status::Done)
    }

    fn vector_count(&self) -> usize {
        [1, 3, 6][usize::from(self.derivatives)]
    }

    fn places(&self, patch: &Patch) -> Result<Vec<[Number; 2]>> {
        let mut places: Vec<_> = self.at.iter().map(|text| place(text, patch)).try_collect()?;
        match self.points.as_deref() {
            None if !places.is_empty() => {}
            None if std::io::IsTerminal::is_terminal(&std::io::stdin()) => {
                return refuse("give --at or --points");
            }
            Some(path) if path.as_os_str() != "-" => places.extend(
                std::fs::File::open(path)
                    .map_err(Error::from)
                    .and_then(read_points)
                    .map_err(|error| error.in_file(path))?,
            ),
            _ => places.extend(
                read_points(std::io::stdin().lock())
                    .map_err(|error| error.in_file("standard input".as_ref()))?,
            ),
        }
        Ok(places)
    }

    fn in_doubles(&self, patch: &Patch, places: &[[Number; 2]]) -> Result<Vec<Column<f64>>> {
        let points: Vec<_> =
            places.iter().map(|[u, v]| Ok([u.to_f64()?, v.to_f64()?])).collect::<Result<_>>()?;
        let evaluator = Evaluator::new(patch)?;
        let evaluator = if self.outside { evaluator.allow_outside() } else { evaluator };
        // Only what is asked for is computed, since a corner may have a normal but no curvature.
        let mut jets = vec![Jet::default(); points.len()];
        if self.curvature || self.derivatives == 2 {
            evaluator.jets(&points, &mut jets)?;
        } else if self.normal || self.derivatives == 1 {
            let mut tangents = vec![Tangents::default(); points.len()];
            evaluator.tangents(&points, &mut tangents)?;
            jets.iter_mut().zip(tangents).for_each(|(jet, tangents)| jet.tangents = tangents);
        } else {
            let mut positions = vec![[0.0; 3]; points.len()];
            evaluator.positions(&points, &mut positions)?;
            jets.iter_mut()
                .zip(positions)
                .for_each(|(jet, position)| jet.tangents.position = position);
        }
        let vector = |jet: &Jet, k: usize| {
            [jet.tangents.position, jet.tangents.du, jet.tangents.dv, jet.duu, jet.duv, jet.dvv][k]
                [..patch.dimension()]
                .to_vec()
        };
        let mut columns = (0..self.vector_count())
            .map(|k| (VECTORS[k], jets.iter().map(|jet| vector(jet, k)).collect()))
            .collect_vec();
        let mut add = |name, value: Quantity| {
            let at = |((jet, place), [u, v]): ((&Jet, _), &[f64; 2])| {
                value(jet, place).or_else(|error| refuse(format!("at ({u}, {v}): {error}")))
            };
            let values = jets.iter().zip(places).zip(&points).map(at).try_collect();
            values.map(|values| columns.push((name, values)))
        };
        if self.normal {
            add("normal", &|jet, place| match jet.tangents.normal() {
                Err(_) if patch.dimension() == 3 => unit(&patch.normal(place)?),
                normal => normal.map(Vec::from),
            })?;
        }
        if self.curvature {
            add("mean_curvature", &|jet, _| Ok(vec![jet.mean_curvature()?]))?;
            add("gaussian_curvature", &|jet, _| Ok(vec![jet.gaussian_curvature()?]))?;
        }
        Ok(columns)
    }

    /// A curve, or a map of three or more parameters, has no polygon.
    fn on_bezier(&self, terminal: &mut Terminal, net: &Bezier) -> Result<Status> {
        if self.at.is_empty()
            || self.points.is_some()
            || self.normal
            || self.curvature
            || self.precision.is_some()
            || !self.input.is_plain()
        {
            return refuse(
                "a Bézier map that is not a surface takes only --at, --exact and --derivatives",
            );
        }
        if self.derivatives > 0 && net.parameters() > 1 {
            return refuse("--derivatives is for curves and surfaces");
        }
        let mut maps = vec![("points", net.clone())];
        for name in ["du", "duu"].into_iter().take(self.derivatives.into()) {
            maps.push((name, maps[maps.len() - 1].1.derivative(0)?));
        }
        let places: Vec<_> = self
            .at
            .iter()
            .map(|text| text.parse::<Numbers>().map(|numbers| numbers.0))
            .try_collect()?;
        if self.exact {
            let column = |(name, map): &(_, Bezier)| {
                places
                    .iter()
                    .map(|place| map.evaluate(place))
                    .try_collect()
                    .map(|values| (*name, values))
            };
            show_exact(terminal, &maps.iter().map(column).collect::<Result<Vec<_>>>()?)?;
        } else {
            let column = |(name, map): &(_, Bezier)| {
                doubles(&places)?
                    .iter()
                    .map(|place| map.evaluate_f64(place))
                    .try_collect()
                    .map(|values| (*name, values))
            };
            show_doubles(terminal, &maps.iter().map(column).collect::<Result<Vec<_>>>()?)?;
        }
        Ok(Status::Done)
    }
}

fn show_exact(terminal: &mut Terminal, columns: &[Column<Number>]) -> Result<()> {
    let field = field_of(columns.iter().flat_map(|(_, vectors)| vectors).flatten())?;
    let line = |point: usize| {
        columns
            .iter()
            .map(|(name, vectors)| {
                if *name == VECTORS[0] {
                    tuple(&vectors[point])
                } else {
                    format!("  {name:4}{}", tuple(&vectors[point]))
                }
            })
            .join("\n")
    };
    terminal.show(explain_theta((0..columns[0].1.len()).map(line).join("\n"), field), || {
        let mut json = json!({"field": field_json(field)});
        for (name, vectors) in columns {
            json[name] = json!(doubles(vectors)?);
            json["exact"][name] = vectors
                .iter()
                .map(|vector| point_json(vector, field))
                .collect::<Result<Value>>()?;
        }
        Ok(json)
    })
}

/// As CSV with a header, which reads well enough and goes straight into other tools.
fn show_doubles(terminal: &mut Terminal, columns: &[Column<f64>]) -> Result<()> {
    let is_scalar = |name: &str| name.ends_with("curvature");
    if terminal.json {
        let column = |(name, values): &Column<f64>| {
            (name.to_string(), if is_scalar(name) { json!(values.concat()) } else { json!(values) })
        };
        return terminal.show("", || Ok(Value::Object(columns.iter().map(column).collect())));
    }
    let heading = |name: &str, c: usize| match (
        name,
        ["x", "y", "z"].get(c).map_or(format!("x{c}"), |axis| axis.to_string()),
    ) {
        ("points", axis) => axis,
        _ if is_scalar(name) => name.into(),
        (_, axis) => format!("{name}_{axis}"),
    };
    writeln!(
        terminal.out,
        "{}",
        columns
            .iter()
            .flat_map(|(name, values)| (0..values[0].len()).map(|c| heading(name, c)))
            .format(",")
    )?;
    (0..columns[0].1.len()).try_for_each(|point| {
        Ok(writeln!(
            terminal.out,
            "{:?}",
            columns.iter().flat_map(|(_, values)| &values[point]).format(",")
        )?)
    })
}
