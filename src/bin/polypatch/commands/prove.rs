//! `prove`.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use polypatch::claims::Span;
use polypatch::format::read_text;
use polypatch::prove::{Prover, Statement, Verdict};
use polypatch::{Error, Expr, Polygon, Result, Scheme, limits};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::input::{DomainArgs, SchemeOptions};
use crate::terminal::{
    Terminal, explain_theta, field_json, field_of, number_json, point_json, progress,
};
use crate::{Status, refuse};

#[derive(Args)]
pub struct Prove {
    /// A == B, A >= B or A <= B; or a bare formula to simplify. Put -- before one that starts with -
    #[arg(required_unless_present = "file")]
    statement: Option<String>,
    /// Read the statement from a file
    #[arg(long, value_name = "FILE", conflicts_with = "statement")]
    file: Option<PathBuf>,
    /// Let the statement name this scheme's blending functions, as blend[LABEL]: a name or a .scheme file
    #[arg(long, value_name = "SCHEME")]
    scheme: Option<String>,
    /// The scheme's degrees, such as 3 or 3..5
    #[arg(long, value_name = "D|A..B", requires = "scheme", visible_aliases = ["depth", "order"])]
    degree: Option<Span>,
    /// Regular polygons with this many sides, such as 5 or 3..12
    #[arg(long, value_name = "N|A..B", conflicts_with = "polygon")]
    sides: Option<Span>,
    /// Only at the points of side I, which runs from vertex I-1 to vertex I
    #[arg(long, value_name = "I", allow_negative_numbers = true)]
    on_side: Option<isize>,
    /// Let a point where a side is undefined refute the statement
    #[arg(long)]
    everywhere: bool,
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    domain: DomainArgs,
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
        let field =
            field_of(witness.point.iter().flatten().chain([&witness.left, &witness.right]))?;
        let point = witness.point.as_ref().map(|point| point_json(point, field)).transpose()?;
        json["witness"] = json!({"field": field_json(field), "point": point, "left": number_json(&witness.left, field)?, "right": number_json(&witness.right, field)?});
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

/// A polygon, if one is given, and the scheme on it.
struct Setting {
    polygon: Option<Polygon>,
    scheme: Option<Scheme>,
}

impl Setting {
    fn sides(&self) -> Option<usize> {
        self.polygon.as_ref().map(Polygon::sides)
    }

    fn name(&self) -> String {
        let degree = self.scheme.iter().map(|scheme| format!(", d = {}", scheme.degree));
        format!("n = {}{}", self.sides().unwrap_or(4), degree.format(""))
    }

    fn statement(&self, text: &str) -> Result<Statement> {
        match self.scheme.as_ref().zip(self.polygon.as_ref()) {
            Some((scheme, polygon)) => Statement::parse_about(text, scheme, polygon),
            None => Statement::parse(text, self.polygon.as_ref()),
        }
    }

    fn formula(&self, text: &str) -> Result<Expr> {
        match self.scheme.as_ref().zip(self.polygon.as_ref()) {
            Some((scheme, polygon)) => Expr::parse_about(text, scheme, polygon),
            None => Expr::parse(text, self.polygon.as_ref()),
        }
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
        let settings = self.settings()?;
        let run = if Statement::is_comparison(&text) { Self::prove } else { Self::simplify };
        run(&self, terminal, &text, &settings).map_err(in_file)
    }

    fn settings(&self) -> Result<Vec<Setting>> {
        let sides = self.sides.map_or(vec![None], |span| span.iter().map(Some).collect());
        let Some(kind) = self.options.kind(self.scheme.as_deref())? else {
            let is_given = self.sides.is_some() || self.domain.is_given() || self.on_side.is_some();
            let plain = |sides| {
                Ok(Setting {
                    polygon: is_given.then(|| self.domain.with_sides(sides)).transpose()?,
                    scheme: None,
                })
            };
            return sides.into_iter().map(plain).collect();
        };
        let Some(degrees) = self.degree else { return refuse("give --degree") };
        let setting = |(sides, degree)| {
            let (scheme, polygon) = self.domain.scheme(&kind, sides, degree)?;
            Ok(Setting { polygon: Some(polygon), scheme: Some(scheme) })
        };
        sides.into_iter().cartesian_product(degrees.iter()).map(setting).collect()
    }

    fn prover(&self, setting: &Setting) -> Prover {
        let on = |polygon| {
            self.on_side.map_or_else(|| Prover::on(polygon), |side| Prover::on_side(polygon, side))
        };
        let prover = setting.polygon.as_ref().map_or_else(Prover::default, on);
        let prover = prover.max_degree(self.effort.max_degree).max_pieces(self.effort.max_pieces);
        if self.everywhere { prover.everywhere() } else { prover }
    }

    fn prove(
        &self,
        terminal: &mut Terminal,
        statement: &str,
        settings: &[Setting],
    ) -> Result<Status> {
        let bar = progress(settings.len(), "proving");
        let prove = |setting: &Setting| {
            self.prover(setting).prove(&setting.statement(statement)?).inspect(|_| bar.inc(1))
        };
        let verdicts: Vec<_> = settings.par_iter().with_max_len(1).map(prove).collect();
        let verdicts: Vec<_> = verdicts.into_iter().try_collect()?;
        drop(bar);
        // An identity without poles holds on any region, and a constant statement has none.
        let needs_region = |verdict: &Verdict| {
            let has_point = verdict.witness.as_ref().is_some_and(|witness| witness.point.is_some());
            settings[0].polygon.is_none()
                && (verdict.undefined.is_some()
                    || has_point
                    || verdict.reason.contains("Bernstein"))
        };
        let text = match &verdicts[..] {
            [only] if needs_region(only) => format!("{only}\n  {UNIT_SQUARE}"),
            [only] => only.to_string(),
            _ => table(settings.iter().map(Setting::name).zip(&verdicts)),
        };
        let result = |(setting, verdict): (&Setting, _)| {
            let mut json = verdict_json(verdict)?;
            json["sides"] = json!(setting.sides());
            if let Some(scheme) = &setting.scheme {
                json["degree"] = json!(scheme.degree);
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
            let simplified = self.prover(setting).simplify(&setting.formula(formula)?)?;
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
