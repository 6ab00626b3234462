//! A report card as text.

use itertools::Itertools;

use crate::SchemeKind;
use crate::claims::{Card, Case};
use crate::prove::Verdict;

pub fn text(kind: &SchemeKind, card: &Card) -> String {
    let width = card.rows.iter().map(|(claim, _)| claim.name.len()).max().unwrap_or(0);
    let heads = card.cases.iter().map(Case::to_string).collect_vec();
    let line = |name: &str, cells: Vec<String>| {
        let widths = heads.iter().map(|head| head.chars().count().max(9));
        let cells = cells.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}"));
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
    let table = [line("", heads.clone())].into_iter().chain(rows).join("\n");
    format!("{kind}\n\n{table}\n\n{}", exceptions.chain(undefined).join("\n"))
}
