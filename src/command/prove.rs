//! `prove`.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::input::{DomainArgs, DomainKind, Rotation, SchemeOptions, rotation};
use super::scope::Scope;
use super::status::{Status, refuse};
use super::terminal::{
    Terminal, explain_theta, field_json, field_of, note, number_json, point_json, progress,
};
use crate::claims::Span;
use crate::format::read_text;
use crate::prove::{Polygons, Statement, Theorem, Verdict};
use crate::{Error, Polygon, Result, Scheme, limits};

#[derive(Args)]
pub struct Prove {
    /// A == B, A >= B, A <= B, A > B or A < B, or a chain of them; or a bare formula to simplify. Put -- before one that starts with -
    #[arg(required_unless_present = "file")]
    statement: Option<String>,
    /// Read the statement from a file
    #[arg(long, value_name = "FILE", conflicts_with = "statement")]
    file: Option<PathBuf>,
    /// Let the statement name this scheme's blending functions, as blend[LABEL]: a name or a .scheme file
    #[arg(long, value_name = "SCHEME")]
    scheme: Option<String>,
    /// The values of d, which is the scheme's degree, such as 3 or 3..5
    #[arg(long, value_name = "D|A..B", visible_aliases = ["depth", "order"])]
    degree: Option<Span>,
    #[command(flatten)]
    scope: Scope,
    /// The regular domain [default: inscribed]
    #[arg(long, value_name = "KIND", conflicts_with = "polygon")]
    domain: Option<DomainKind>,
    /// Turn the domain by an exact angle in degrees
    #[arg(long, value_parser = rotation, allow_hyphen_values = true, value_name = "DEGREES")]
    rotate: Option<Rotation>,
    /// Only at the points of side I, which runs from vertex I-1 to vertex I
    #[arg(long, value_name = "I", allow_negative_numbers = true)]
    on_side: Option<isize>,
    /// Leave out the polygon's boundary, or the side's ends
    #[arg(long)]
    interior: bool,
    /// Let a point where a side is undefined refute the statement
    #[arg(long)]
    everywhere: bool,
    #[command(flatten)]
    effort: Effort,

    #[command(flatten)]
    options: SchemeOptions,
}

#[derive(Args, Clone, Copy)]
pub struct Effort {
    /// Give up when a polynomial would pass this degree
    #[arg(long, value_name = "D", default_value_t = limits::PROOF_DEGREE)]
    pub max_degree: usize,
    /// Give up when a corner of the polygon would be cut into more pieces
    #[arg(long, value_name = "COUNT", default_value_t = limits::PROOF_PIECES)]
    pub max_pieces: usize,
}

const UNIT_SQUARE: &str = "with no polygon given, (u, v) ranges over the unit square";

pub fn verdict_json(verdict: &Verdict) -> Result<Value> {
    let mut json = json!({"verdict": verdict.outcome.to_string(), "reason": verdict.reason, "details": verdict.details});
    if let Some(undefined) = &verdict.undefined {
        json["undefined"] = json!(undefined);
    }
    if let Some(witness) = &verdict.witness {
        let vertices = witness.polygon.iter().flat_map(Polygon::vertices);
        let values = witness.parameters.iter().map(|(_, value)| value);
        let places = witness.point.iter().chain(vertices).flatten().chain(values);
        let field = field_of(places.chain([&witness.left, &witness.right]))?;
        let point = witness.point.as_ref().map(|point| point_json(point, field)).transpose()?;
        json["witness"] = json!({"field": field_json(field), "point": point, "left": number_json(&witness.left, field)?, "right": number_json(&witness.right, field)?});
        for (name, value) in &witness.parameters {
            json["witness"]["parameters"][name] = number_json(value, field)?;
        }
        if let Some(polygon) = &witness.polygon {
            let vertices = polygon.vertices().iter().map(|vertex| point_json(vertex, field));
            json["witness"]["polygon"] = vertices.collect::<Result<_>>()?;
        }
    }
    Ok(json)
}

/// Verdicts in a column, each after the name of its case.
pub fn table<'a>(rows: impl Iterator<Item = (String, &'a Verdict)>) -> String {
    let rows = rows.collect_vec();
    let width = rows
        .iter()
        .map(|(case, _)| case.chars().count())
        .filter(|&width| width < 20)
        .max()
        .unwrap_or(0);
    let row = |(case, verdict): &(String, &Verdict)| {
        format!(
            "{case:width$}  {}",
            verdict.to_string().replace('\n', &format!("\n{:width$}  ", ""))
        )
    };
    rows.iter().map(row).join("\n")
}

/// Some polygons, and the scheme on them.
struct Setting {
    polygons: Polygons,
    scheme: Option<Scheme>,
    degree: Option<usize>,
}

impl Setting {
    fn sides(&self) -> Value {
        match &self.polygons {
            Polygons::None => Value::Null,
            Polygons::One(polygon) => json!(polygon.sides()),
            Polygons::Convex(sides) => json!(sides),
            _ => json!("any"),
        }
    }

    fn name(&self) -> String {
        let degree = self.degree.iter().map(|degree| format!("d = {degree}"));
        let sides = (self.polygons != Polygons::None)
            .then(|| format!("n = {}", self.sides()).replace('"', ""));
        sides.into_iter().chain(degree).join(", ")
    }
}

impl Prove {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let in_file =
            |error: Error| self.file.iter().fold(error, |error, path| error.in_file(path));
        let text = self
            .file
            .as_ref()
            .map_or_else(|| Ok(self.statement.clone().unwrap_or_default()), read_text)?;
        if text.trim().is_empty() {
            return refuse("the statement is empty").map_err(in_file);
        }
        let settings = terminal.deadline.run(|| self.settings())?;
        note(settings.iter().take(1).flat_map(|setting| self.theorem(&text, setting).warnings()));
        let run = if Statement::is_comparison(&text) { Self::prove } else { Self::simplify };
        run(&self, terminal, &text, &settings).map_err(in_file)
    }

    fn settings(&self) -> Result<Vec<Setting>> {
        let scope = &self.scope;
        scope.check()?;
        let domain = DomainArgs {
            domain: self.domain,
            polygon: scope.polygon(),
            rotate: self.rotate.clone(),
        };
        let kind = self.options.kind(self.scheme.as_deref())?;
        if (scope.any_sides() || scope.any_polygon())
            && (self.rotate.is_some() || self.domain == Some(DomainKind::Enlarged))
        {
            return refuse("`any` goes with neither --rotate nor --domain enlarged");
        }
        if scope.any_sides() {
            let polygons = match self.domain {
                _ if kind.is_some() => {
                    return refuse("a scheme's net changes with the number of sides, so give that");
                }
                _ if scope.any_polygon() => Polygons::EveryConvex,
                Some(DomainKind::Affine) => Polygons::EveryAffine,
                _ => Polygons::EveryInscribed,
            };
            return Ok(self.at_each_degree(vec![polygons]));
        }
        if scope.any_polygon() && scope.sides().is_none() {
            return refuse("--polygon any needs --sides: a number, a range or `any`");
        }
        let polygons = |polygon: Polygon| match scope.any_polygon() {
            true => Polygons::Convex(polygon.sides()),
            false => Polygons::One(polygon),
        };
        let sides = scope.sides().map_or(vec![None], |span| span.iter().map(Some).collect());
        let Some(kind) = kind else {
            let is_given = scope.sides().is_some() || domain.is_given() || self.on_side.is_some();
            let plain = |sides| {
                let polygon = is_given.then(|| domain.with_sides(sides)).transpose()?;
                Ok(polygon.map_or(Polygons::None, polygons))
            };
            return Ok(self.at_each_degree(sides.into_iter().map(plain).collect::<Result<_>>()?));
        };
        let Some(degrees) = self.degree else { return refuse("give --degree") };
        let setting = |(sides, degree)| {
            let (scheme, polygon) = domain.scheme(&kind, sides, degree)?;
            Ok(Setting { polygons: polygons(polygon), scheme: Some(scheme), degree: Some(degree) })
        };
        sides.into_iter().cartesian_product(degrees.iter()).map(setting).collect()
    }

    fn at_each_degree(&self, all: Vec<Polygons>) -> Vec<Setting> {
        let degrees = self.degree.map_or(vec![None], |span| span.iter().map(Some).collect());
        let setting = |(polygons, degree)| Setting { polygons, scheme: None, degree };
        all.into_iter().cartesian_product(degrees).map(setting).collect()
    }

    fn theorem(&self, statement: &str, setting: &Setting) -> Theorem {
        let mut theorem = Theorem::new(statement, setting.polygons.clone());
        (theorem.scheme, theorem.parameters) =
            (setting.scheme.clone(), self.scope.parameters.clone());
        theorem.degree = setting.degree;
        (theorem.side, theorem.interior, theorem.everywhere) =
            (self.on_side, self.interior, self.everywhere);
        (theorem.max_degree, theorem.max_pieces) = (self.effort.max_degree, self.effort.max_pieces);
        theorem
    }

    fn prove(
        &self,
        terminal: &mut Terminal,
        statement: &str,
        settings: &[Setting],
    ) -> Result<Status> {
        self.scope.check_certificate(settings.len())?;
        let bar = progress(settings.len(), "proving");
        let prove = |setting: &Setting| {
            let theorem = self.theorem(statement, setting);
            self.scope.decide(|| theorem.prove(), || theorem.certify()).inspect(|_| bar.inc(1))
        };
        let all = || Ok(settings.par_iter().with_max_len(1).map(prove).collect::<Vec<_>>());
        let verdicts = terminal.deadline.run(all)?;
        let verdicts: Vec<_> = verdicts.into_iter().try_collect()?;
        drop(bar);
        // An identity without poles holds on any region, and a constant statement has none.
        let needs_region = |verdict: &Verdict| {
            let has_point = verdict.witness.as_ref().is_some_and(|witness| witness.point.is_some());
            settings[0].polygons == Polygons::None
                && (verdict.undefined.is_some()
                    || has_point
                    || verdict.reason.contains("Bernstein")
                    || verdict.reason.contains("roots"))
        };
        let text = match &verdicts[..] {
            [only] if needs_region(only) => format!("{only}\n  {UNIT_SQUARE}"),
            [only] => only.to_string(),
            _ => table(settings.iter().map(Setting::name).zip(&verdicts)),
        };
        let result = |(setting, verdict): (&Setting, _)| {
            let mut json = verdict_json(verdict)?;
            json["sides"] = setting.sides();
            if let Some(degree) = setting.degree {
                json["degree"] = json!(degree);
            }
            if self.scope.any_polygon() {
                json["polygon"] = json!("any");
            }
            if needs_region(verdict) {
                json["region"] = json!(UNIT_SQUARE);
            }
            Ok(json)
        };
        let results = || settings.iter().zip(&verdicts).map(result).collect::<Result<Vec<_>>>();
        terminal
            .show_verdict(text, || Ok(json!({"statement": statement, "results": results()?})))?;
        Ok(Status::of(verdicts.iter().map(|verdict| verdict.outcome)))
    }

    fn simplify(
        &self,
        terminal: &mut Terminal,
        formula: &str,
        settings: &[Setting],
    ) -> Result<Status> {
        let (mut lines, mut results) = (Vec::new(), Vec::new());
        for setting in settings {
            self.scope.check_certificate(usize::MAX)?;
            let simplified = terminal.deadline.run(|| self.theorem(formula, setting).simplify())?;
            let (value, field, constant) =
                (simplified.to_string(), simplified.numerator.field(), simplified.constant());
            let exact =
                constant.as_ref().map(|constant| number_json(constant, field)).transpose()?;
            results.push(json!({"sides": setting.sides(), "value": value, "field": field_json(field), "exact": exact}));
            let mut text =
                if settings.len() > 1 { format!("{}  {value}", setting.name()) } else { value };
            match constant {
                Some(constant) if constant.to_rational().is_none() => {
                    text += &format!(" ≈ {}", constant.to_decimal(15)?)
                }
                None if self.on_side.is_some() => {
                    text += ", where t runs from 0 to 1 along the side"
                }
                _ => {}
            }
            lines.push(explain_theta(text, field));
        }
        terminal
            .show(lines.join("\n"), || Ok(json!({"statement": formula, "results": results})))?;
        Ok(Status::Done)
    }
}
