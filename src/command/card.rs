//! `verify --scheme` with no claim: the report card.

use itertools::Itertools;
use serde_json::json;

use super::status::Status;
use super::terminal::{Terminal, progress};
use super::verify::Finding;
use crate::claims::{Card, Case, general};
use crate::prove::{Outcome, Verdict};
use crate::{Result, SchemeKind};

fn text(kind: &SchemeKind, card: &Card) -> String {
    let width = card.rows.iter().map(|(claim, _)| claim.name.len()).max().unwrap_or(0);
    let heads = card.cases.iter().map(Case::to_string).collect_vec();
    let line = |name: &str, cells: Vec<String>| {
        let cells = cells
            .iter()
            .zip(&heads)
            .map(|(cell, head)| format!("{cell:0$}", head.chars().count().max(9)));
        format!("{name:width$}  {}", cells.format("  ")).trim_end().to_owned()
    };
    let cell = |verdict: &Option<Verdict>| {
        verdict.as_ref().map_or("-".into(), |verdict| verdict.outcome.to_string())
    };
    let rows =
        card.rows.iter().map(|(claim, row)| line(claim.name, row.iter().map(cell).collect()));
    let exceptions = card.exceptions().map(|(claim, case, verdict)| {
        let mut verdict = verdict.clone();
        verdict.undefined = None;
        format!("{} for {case} is {verdict}", claim.name)
    });
    let undefined =
        card.undefined().map(|(case, places)| format!("for {case} the claims are {places}"));
    let parts = [
        format!("{kind}"),
        [line("", heads.clone())].into_iter().chain(rows).join("\n"),
        exceptions.chain(undefined).join("\n"),
    ];
    parts.join("\n\n")
}

pub fn show(terminal: &mut Terminal, kind: &SchemeKind, cases: Vec<Case>) -> Result<Status> {
    let bar = progress(cases.len() * general().count(), "checking");
    let card = terminal.deadline.run(|| Card::new(cases, &|| bar.inc(1)))?;
    drop(bar);
    let findings = card.rows.iter().flat_map(|(claim, row)| {
        row.iter().zip(&card.cases).filter_map(|(verdict, case)| {
            Some(Finding { claim, case: case.clone(), verdict: verdict.clone()? })
        })
    });
    let json = || {
        Ok(
            json!({"scheme": kind.to_string(), "results": findings.map(|finding| finding.json()).collect::<Result<Vec<_>>>()?}),
        )
    };
    terminal.show_verdict(text(kind, &card), json)?;
    let mut verdicts = card.rows.iter().flat_map(|(_, row)| row).flatten();
    let is_cut_short =
        terminal.deadline.has_passed() && verdicts.any(|own| own.outcome == Outcome::Undecided);
    Ok(if is_cut_short { Status::Undecided } else { Status::Done })
}
