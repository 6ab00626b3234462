//! `eval`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use serde_json::{Value, json};

use super::status::Status;
use super::terminal::{STDERR, Terminal, field_json, field_of, point_json, tuple};
use crate::basis::Net;
use crate::error::{ensure, invalid};
use crate::format::{Document, read_points};
use crate::number::linear;
use crate::request::{EvalRequest, Numbers, PatchRequest, Sampler, Subject, explain_theta};
use crate::{Bezier, Error, Number, Polygon, Result};

#[derive(Args)]
pub struct Eval {
    /// A point of the domain: U,V, or `centre`, or `vertex:K`
    #[arg(long, value_name = "U,V", allow_hyphen_values = true)]
    at: Vec<String>,
    /// A CSV file with u and v on each line, or - for standard input, which is the default without --at
    #[arg(long, value_name = "CSV")]
    points: Option<PathBuf>,
    #[command(flatten)]
    request: EvalRequest,
    #[command(flatten)]
    input: PatchRequest,
}

/// The keys of the position and its derivatives, in the order of [`Patch::derivatives`].
const VECTORS: [&str; 6] = ["points", "du", "dv", "duu", "duv", "dvv"];

/// One named result for each point.
struct Column<T> {
    name: &'static str,
    /// Whether each value is one number, and not a vector that may have one coordinate.
    is_scalar: bool,
    values: Vec<Vec<T>>,
}

impl<T> Column<T> {
    fn of_vectors(name: &'static str, values: Vec<Vec<T>>) -> Self {
        Self { name, is_scalar: false, values }
    }
}

fn place(text: &str, domain: &Polygon) -> Result<[Number; 2]> {
    match (text, text.strip_prefix("vertex:")) {
        ("centre" | "center", _) => Ok(domain.centre()),
        (_, Some(index)) => {
            let vertex = index.parse().ok().and_then(|index: usize| domain.vertices().get(index));
            let last = domain.sides() - 1;
            vertex.cloned().ok_or_else(|| {
                invalid!("no vertex `{index}`: the domain has the vertices 0 to {last}")
            })
        }
        _ => text.parse::<Numbers>()?.exactly("--at"),
    }
}

fn doubles(points: &[Vec<Number>]) -> Result<Vec<Vec<f64>>> {
    points.iter().map(|point| point.iter().map(Number::to_f64).collect()).collect()
}

impl Eval {
    pub fn run(mut self, terminal: &mut Terminal) -> Result<Status> {
        let document = self.input.open(STDERR)?;
        match &document {
            Document::Bezier(net) if net.parameters() != 2 => return self.on_bezier(terminal, net),
            Document::Net(net) if net.knots().len() != 2 => return self.on_spline(terminal, net),
            _ => {}
        }
        let (request, subject) = (self.request, Subject::of(&document, &self.input, STDERR)?);
        let places = self.places(&subject.domain()?)?;
        if let Some(bits) = request.precision {
            let digits = request.decimals(&subject, &places, bits)?;
            let rounded =
                digits.iter().map(|point| point.iter().map(|x| x.parse::<Number>()).collect());
            let rounded = rounded.collect::<Result<Vec<Vec<Number>>>>()?;
            terminal.show(digits.iter().map(tuple).join("\n"), || {
                Ok(json!({"points": doubles(&rounded)?, "decimals": digits}))
            })?;
        } else if request.exact {
            let jets = request.jets(&subject, &places)?;
            let column = |k: usize| {
                Column::of_vectors(VECTORS[k], jets.iter().map(|jet| jet[k].clone()).collect())
            };
            show_exact(terminal, &(0..request.vector_count()).map(column).collect_vec())?;
        } else {
            show_doubles(terminal, &self.in_doubles(subject, &places)?)?;
        }
        Ok(Status::Done)
    }

    fn places(&self, domain: &Polygon) -> Result<Vec<[Number; 2]>> {
        let mut places: Vec<_> = self.at.iter().map(|text| place(text, domain)).try_collect()?;
        match self.points.as_deref() {
            None if !places.is_empty() => {}
            None if std::io::IsTerminal::is_terminal(&std::io::stdin()) => {
                return Err(invalid!("give --at or --points"));
            }
            Some(path) if path.as_os_str() != "-" => {
                let points = std::fs::File::open(path).map_err(Error::from).and_then(read_points);
                places.extend(points.map_err(|error| error.in_file(path))?);
            }
            _ => {
                let points = read_points(std::io::stdin().lock());
                places.extend(points.map_err(|error| error.in_file("standard input".as_ref()))?);
            }
        }
        Ok(places)
    }

    fn in_doubles(&self, subject: Subject, places: &[[Number; 2]]) -> Result<Vec<Column<f64>>> {
        let (request, dimension) = (self.request, subject.dimension());
        let points: Vec<_> = places.iter().map(|place| linear::doubles(place)).try_collect()?;
        let mut rows = vec![0.0; points.len() * request.width()];
        Sampler::new(subject).write(request, &points, &|k| Ok(places[k].clone()), &mut rows)?;
        let part = |start: usize, length| {
            rows.chunks(request.width()).map(|row| row[start..][..length].into()).collect()
        };
        let count = request.vector_count();
        let vectors = (0..count).map(|k| Column::of_vectors(VECTORS[k], part(3 * k, dimension)));
        let normal = request.normal.then(|| Column::of_vectors("normal", part(3 * count, 3)));
        let curvatures =
            ["mean_curvature", "gaussian_curvature"].into_iter().filter(|_| request.curvature);
        let curvatures = curvatures.zip(request.width() - 2..).map(|(name, k)| Column {
            name,
            is_scalar: true,
            values: part(k, 1),
        });
        Ok(vectors.chain(normal).chain(curvatures).collect())
    }

    /// The places on a curve, or on a map of three or more variables, which has no polygon.
    fn plain_places(&self) -> Result<Vec<Vec<Number>>> {
        let EvalRequest { precision, normal, curvature, .. } = self.request;
        let has_others = self.points.is_some() || normal || curvature || precision.is_some();
        ensure!(
            !self.at.is_empty() && !has_others && self.input.is_plain(),
            "a Bézier map that is not a surface takes only --at, --exact and --derivatives"
        );
        self.at.iter().map(|text| text.parse().map(|Numbers(point)| point)).collect()
    }

    fn on_spline(&self, terminal: &mut Terminal, net: &Net) -> Result<Status> {
        net.check_numbers()?;
        let jets = self.request.spline_jets(net, &self.plain_places()?)?;
        let column = |(k, name): (usize, &&'static str)| {
            Column::of_vectors(name, jets.iter().map(|jet| jet[k].clone()).collect())
        };
        let columns =
            ["points", "du", "duu"][..jets[0].len()].iter().enumerate().map(column).collect_vec();
        if self.request.exact {
            return show_exact(terminal, &columns).map(|()| Status::Done);
        }
        let rounded =
            |column: &Column<Number>| Ok(Column::of_vectors(column.name, doubles(&column.values)?));
        show_doubles(terminal, &columns.iter().map(rounded).collect::<Result<Vec<_>>>()?)
            .map(|()| Status::Done)
    }

    fn on_bezier(&self, terminal: &mut Terminal, net: &Bezier) -> Result<Status> {
        let (EvalRequest { exact, derivatives, .. }, places) = (self.request, self.plain_places()?);
        ensure!(
            derivatives == 0 || net.parameters() <= 1,
            "--derivatives is for curves and surfaces"
        );
        let mut maps = vec![("points", net.clone())];
        for name in ["du", "duu"].into_iter().take(derivatives.into()) {
            maps.push((name, maps[maps.len() - 1].1.derivative(0)?));
        }
        if exact {
            show_exact(terminal, &evaluated(&maps, &places, Bezier::evaluate)?)?;
        } else {
            show_doubles(terminal, &evaluated(&maps, &doubles(&places)?, Bezier::evaluate_f64)?)?;
        }
        Ok(Status::Done)
    }
}

/// A column for each named map, with its values at the places.
fn evaluated<T>(
    maps: &[(&'static str, Bezier)],
    places: &[Vec<T>],
    evaluate: fn(&Bezier, &[T]) -> Result<Vec<T>>,
) -> Result<Vec<Column<T>>> {
    let column = |(name, map): &(&'static str, Bezier)| {
        let values: Vec<_> = places.iter().map(|place| evaluate(map, place)).try_collect()?;
        Ok(Column::of_vectors(name, values))
    };
    maps.iter().map(column).collect()
}

fn show_exact(terminal: &mut Terminal, columns: &[Column<Number>]) -> Result<()> {
    let field = field_of(columns.iter().flat_map(|column| &column.values).flatten())?;
    let line = |(point, column): (usize, &Column<Number>)| match column.name {
        "points" => tuple(&column.values[point]),
        name => format!("  {name:4}{}", tuple(&column.values[point])),
    };
    let text = (0..columns[0].values.len()).cartesian_product(columns).map(line).join("\n");
    terminal.show(explain_theta(text, field), || {
        let mut json = json!({"field": field_json(field)});
        for Column { name, values: vectors, .. } in columns {
            json[name] = json!(doubles(vectors)?);
            let exact = vectors.iter().map(|vector| point_json(vector, field));
            json["exact"][name] = exact.collect::<Result<Value>>()?;
        }
        Ok(json)
    })
}

/// As CSV with a header, which reads well enough and goes straight into other tools.
fn show_doubles(terminal: &mut Terminal, columns: &[Column<f64>]) -> Result<()> {
    if terminal.json {
        let column = |Column { name, is_scalar, values }: &Column<f64>| {
            (name.to_string(), if *is_scalar { json!(values.concat()) } else { json!(values) })
        };
        return terminal.show("", || Ok(Value::Object(columns.iter().map(column).collect())));
    }
    let heading = |column: &Column<f64>, c: usize| {
        let axis = ["x", "y", "z"].get(c).map_or(format!("x{c}"), |axis| axis.to_string());
        match column.name {
            "points" => axis,
            name if column.is_scalar => name.into(),
            name => format!("{name}_{axis}"),
        }
    };
    let headings =
        columns.iter().flat_map(|column| (0..column.values[0].len()).map(|c| heading(column, c)));
    writeln!(terminal.out, "{}", headings.format(","))?;
    (0..columns[0].values.len()).try_for_each(|point| {
        let row = columns.iter().flat_map(|column| &column.values[point]);
        Ok(writeln!(terminal.out, "{:?}", row.format(","))?)
    })
}
