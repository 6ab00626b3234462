//! `prove`.

use clap::Args;
use itertools::Itertools;
use polypatch::claims::Span;
use polypatch::prove::{Prover, Statement, Verdict};
use polypatch::{Expr, Polygon, Result, limits};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::input::DomainArgs;
use crate::terminal::{
    Terminal, explain_theta, field_json, field_of, number_json, point_json, progress,
};
use crate::{Status, refuse};

#[derive(Args)]
pub struct Prove {
    /// A == B, A >= B or A <= B; or a bare formula to simplify. Put -- before one that starts with -
    statement: String,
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

impl Prove {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let polygons: Vec<_> = match self.sides {
            Some(span) => {
                span.iter().map(|sides| self.domain.polygon(sides, None).map(Some)).try_collect()?
            }
            None if self.domain.is_given() || self.on_side.is_some() => {
                vec![Some(self.domain.with_sides(None)?)]
            }
            None => vec![None],
        };
        if !Statement::is_comparison(&self.statement) {
            return self.simplify(terminal, &polygons);
        }
        let bar = progress(polygons.len(), "proving");
        let prove = |polygon: &Option<Polygon>| {
            self.prover(polygon)
                .prove(&Statement::parse(&self.statement, polygon.as_ref())?)
                .inspect(|_| bar.inc(1))
        };
        let verdicts: Vec<_> = polygons
            .par_iter()
            .with_max_len(1)
            .map(prove)
            .collect::<Vec<_>>()
            .into_iter()
            .try_collect()?;
        drop(bar);
        let sides = polygons.iter().map(|polygon| polygon.as_ref().map(Polygon::sides));
        // An identity without poles holds on any region, and a constant statement has none.
        let needs_region = |verdict: &Verdict| {
            let has_point = verdict.witness.as_ref().is_some_and(|witness| witness.point.is_some());
            polygons[0].is_none()
                && (verdict.undefined.is_some()
                    || has_point
                    || verdict.reason.contains("Bernstein"))
        };
        let text = match &verdicts[..] {
            [only] if needs_region(only) => format!("{only}\n  {UNIT_SQUARE}"),
            [only] => only.to_string(),
            _ => table(sides.clone().flatten().map(|sides| format!("n = {sides}")).zip(&verdicts)),
        };
        let result = |(sides, verdict)| {
            verdict_json(verdict).map(|mut json| {
                json["sides"] = json!(sides);
                if needs_region(verdict) {
                    json["region"] = json!(UNIT_SQUARE);
                }
                json
            })
        };
        terminal.show_verdict(text, || Ok(json!({"statement": self.statement, "results": sides.zip(&verdicts).map(result).collect::<Result<Vec<_>>>()?})))?;
        Ok(Status::of(verdicts.iter().map(|verdict| verdict.outcome)))
    }

    fn prover(&self, polygon: &Option<Polygon>) -> Prover {
        let on = |polygon| {
            self.on_side.map_or_else(|| Prover::on(polygon), |side| Prover::on_side(polygon, side))
        };
        let prover = polygon.as_ref().map_or_else(Prover::default, on);
        let prover = prover.max_degree(self.effort.max_degree).max_pieces(self.effort.max_pieces);
        if self.everywhere { prover.everywhere() } else { prover }
    }

    fn simplify(&self, terminal: &mut Terminal, polygons: &[Option<Polygon>]) -> Result<Status> {
        if self.statement.trim().is_empty() {
            return refuse("the statement is empty");
        }
        let (mut lines, mut results) = (Vec::new(), Vec::new());
        for polygon in polygons {
            let simplified =
                self.prover(polygon).simplify(&Expr::parse(&self.statement, polygon.as_ref())?)?;
            let (value, field, sides) = (
                simplified.to_string(),
                simplified.numerator.field(),
                polygon.as_ref().map(Polygon::sides),
            );
            let constant = simplified.constant();
            let exact =
                constant.as_ref().map(|constant| number_json(constant, field)).transpose()?;
            results.push(
                json!({"sides": sides, "value": value, "field": field_json(field), "exact": exact}),
            );
            let mut text = sides
                .filter(|_| polygons.len() > 1)
                .map_or(String::new(), |sides| format!("n = {sides}  "))
                + &value;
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
        terminal.show(lines.join("\n"), || {
            Ok(json!({"statement": self.statement, "results": results}))
        })?;
        Ok(Status::Done)
    }
}
