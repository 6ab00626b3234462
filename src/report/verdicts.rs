//! Sections of claims and statements.

use std::path::Path;

use itertools::Itertools;
use rayon::prelude::*;

use super::content::{Block, Inline, Line, cells, number, number_latex, text};
use super::section::{Section, parsed};
use crate::claims::{Case, Claim, Selection, Span};
use crate::domain::Polygon;
use crate::error::ensure;
use crate::expr::Expr;
use crate::prove::{Outcome, Prover, Statement, Verdict};
use crate::{Error, Result};

/// How many counterexamples and further findings a claim spells out.
const SPELLED_OUT: usize = 4;

pub(super) fn outcome(verdict: &Verdict) -> Inline {
    if verdict.is_proved() {
        text(verdict.outcome)
    } else {
        Inline::Strong(verdict.outcome.to_string())
    }
}

/// A verdict's reason and its witness.
pub(super) fn grounds(verdict: &Verdict) -> Line {
    let mut line = vec![text(&verdict.reason)];
    let undefined = verdict.undefined.iter().map(|undefined| text(format!(" ({undefined})")));
    let Some(witness) = &verdict.witness else {
        return line.into_iter().chain(undefined).collect();
    };
    if let Some([u, v]) = &witness.point {
        line.extend([
            text(" at "),
            Inline::Math(format!(r"\left({}, {}\right)", number_latex(u), number_latex(v))),
        ]);
    }
    line.extend([text(": "), number(&witness.left), text(" against "), number(&witness.right)]);
    let with_theta = witness
        .point
        .iter()
        .flatten()
        .chain([&witness.left, &witness.right])
        .find(|x| number_latex(x).contains("theta"));
    line.extend(with_theta.into_iter().flat_map(|x| {
        [
            text(", with "),
            Inline::Math(format!(r"\theta = 2\cos\frac{{2\pi}}{{{}}}", x.field().conductor())),
        ]
    }));
    line.into_iter().chain(undefined).collect()
}

/// A row for each run of cases with the same verdict.
fn by_rows(findings: &[(String, Verdict)]) -> Block {
    let row = |run: &[(String, Verdict)]| {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let cases = match run.len() {
            1 => first.0.clone(),
            2 => format!("{}; {}", first.0, last.0),
            _ => format!("{} to {}", first.0, last.0.rsplit("= ").next().unwrap_or_default()),
        };
        vec![vec![text(cases)], vec![outcome(&first.1)], grounds(&first.1)]
    };
    // Only the last number of a case's name may differ along a run.
    let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let runs = findings.chunk_by(|a, b| a.1 == b.1 && stem(&a.0) == stem(&b.0));
    Block::Table([cells(["case", "verdict", "grounds"])].into_iter().chain(runs.map(row)).collect())
}

/// A row for each polygon and a column for each degree, then the grounds of a few cases.
fn by_grid(cases: &[Case], findings: &[(String, Verdict)]) -> Vec<Block> {
    let degrees =
        cases.iter().filter_map(Case::degree).unique().map(|degree| format!("d = {degree}"));
    let mut rows = vec![cells(["n".into()].into_iter().chain(degrees))];
    let brief = findings.iter().all(|(_, verdict)| verdict.reason.len() <= 24);
    for (polygon, row) in &cases.iter().zip(findings).chunk_by(|(case, _)| case.polygon_name()) {
        let cell = |(_, (_, verdict)): (_, &(_, Verdict))| {
            [outcome(verdict)]
                .into_iter()
                .chain(brief.then(|| text(format!(": {}", verdict.reason))))
                .collect()
        };
        rows.push([vec![text(polygon)]].into_iter().chain(row.map(cell)).collect());
    }
    let last_proof = findings.iter().rfind(|(_, verdict)| verdict.is_proved());
    let others =
        findings.iter().filter(|(_, verdict)| !verdict.is_proved()).unique_by(|(case, verdict)| {
            (verdict.outcome == Outcome::Undecided, case.split(", d").next())
        });
    let explain = |(case, verdict): &(String, Verdict)| {
        [vec![text(format!("{case} is ")), outcome(verdict), text(": ")], grounds(verdict)].concat()
    };
    let examples =
        last_proof.into_iter().chain(others.take(SPELLED_OUT)).map(explain).collect_vec();
    [Block::Table(rows)].into_iter().chain((!brief).then_some(Block::List(examples))).collect()
}

fn claim(claim: &Claim, selection: &Selection) -> Result<Vec<Block>> {
    let cases = claim.cases(selection)?;
    let findings: Vec<_> = cases
        .par_iter()
        .with_max_len(1)
        .map(|case| Ok((case.to_string(), claim.check(case)?)))
        .collect::<Result<_>>()?;
    let about = vec![text(format!("{} ({}.)", claim.statement, capitalised(claim.place)))];
    let mut blocks = vec![
        Block::Heading(3, claim.name.into()),
        Block::Paragraph(about),
        Block::Formula(claim.formula.into()),
    ];
    let is_grid = cases.iter().map(Case::degree).unique().count() > 1
        && cases.iter().map(Case::polygon_name).unique().count() > 1;
    blocks.extend(if is_grid { by_grid(&cases, &findings) } else { vec![by_rows(&findings)] });
    for (case, verdict) in findings
        .iter()
        .filter(|(_, verdict)| (1..=SPELLED_OUT).contains(&verdict.details.len()))
        .take(SPELLED_OUT)
    {
        blocks.push(Block::Paragraph(vec![text(format!("For {case}:"))]));
        blocks.push(Block::List(
            verdict
                .details
                .iter()
                .map(|detail| {
                    vec![if detail.contains('=') {
                        Inline::Code(detail.clone())
                    } else {
                        text(detail)
                    }]
                })
                .collect(),
        ));
    }
    Ok(blocks)
}

fn capitalised(words: &str) -> String {
    words.chars().take(1).flat_map(char::to_uppercase).chain(words.chars().skip(1)).collect()
}

pub(super) fn claims(section: &Section, names: &[String], folder: &Path) -> Result<Vec<Block>> {
    let selection = section.selection(section.own_kind(folder)?)?;
    let each: Vec<_> = names
        .par_iter()
        .with_max_len(1)
        .map(|name| claim(Claim::named(name)?, &selection))
        .collect();
    each.into_iter().flatten_ok().collect()
}

pub(super) fn statement(section: &Section, typed: &str, folder: &Path) -> Result<Vec<Block>> {
    let kind = section.own_kind(folder)?;
    ensure!(kind.is_some() || section.degree.is_none(), "`degree` needs a `scheme`");
    let polygons: Vec<(String, Option<Polygon>)> =
        match (parsed::<Span>(&section.sides)?, &section.polygon) {
            (Some(_), Some(_)) => {
                return Err(Error::Invalid("give `sides` or `polygon`, not both".into()));
            }
            (Some(span), None) => span
                .iter()
                .map(|n| {
                    section.polygon(Some(n)).map(|polygon| (format!("n = {n}"), Some(polygon)))
                })
                .try_collect()?,
            (None, None) if section.on_side.is_none() => vec![("the unit square".into(), None)],
            _ => section
                .polygon(None)
                .map(|polygon| vec![(format!("polygon {polygon}"), Some(polygon))])?,
        };
    // A scheme may bring its own polygon.
    let subject = |polygon: &Option<Polygon>| {
        kind.as_ref()
            .map(|kind| section.scheme_on_polygon(kind, polygon.as_ref().map(Polygon::sides)))
            .transpose()
    };
    let prover = |polygon: &Option<Polygon>| {
        let prover = match (polygon, section.on_side) {
            (Some(polygon), Some(side)) => Prover::on_side(polygon, side),
            (Some(polygon), None) => Prover::on(polygon),
            (None, _) => Prover::default(),
        };
        if section.everywhere == Some(true) { prover.everywhere() } else { prover }
    };
    let opening = [Inline::Code(typed.trim().into())]
        .into_iter()
        .chain(section.on_side.map(|side| text(format!(" on side {side}"))));
    let table =
        if Statement::is_comparison(typed) {
            let prove = |(name, polygon): &(String, Option<Polygon>)| {
                let verdict = match subject(polygon)? {
                    Some((scheme, own)) => prover(&Some(own.clone()))
                        .prove(&Statement::parse_about(typed, &scheme, &own)?),
                    None => prover(polygon).prove(&Statement::parse(typed, polygon.as_ref())?),
                };
                Ok((name.clone(), verdict?))
            };
            by_rows(
                &polygons
                    .par_iter()
                    .map(prove)
                    .collect::<Vec<Result<_>>>()
                    .into_iter()
                    .collect::<Result<Vec<_>>>()?,
            )
        } else {
            let row = |(name, polygon): &(String, Option<Polygon>)| {
                let value = match subject(polygon)? {
                    Some((scheme, own)) => prover(&Some(own.clone()))
                        .simplify(&Expr::parse_about(typed, &scheme, &own)?),
                    None => prover(polygon).simplify(&Expr::parse(typed, polygon.as_ref())?),
                }?;
                Ok(vec![
                    vec![text(name)],
                    vec![Inline::Code(value.to_string())],
                    vec![text(value.numerator.field())],
                ])
            };
            Block::Table(
                [Ok(cells(["case", "value", "field"]))]
                    .into_iter()
                    .chain(polygons.iter().map(row))
                    .collect::<Result<_>>()?,
            )
        };
    Ok(vec![Block::Paragraph(opening.collect()), table])
}
