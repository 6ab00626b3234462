//! Sections of report cards.

use itertools::{Itertools, chain};

use super::asking::Asking;
use super::content::{Block, Inline, cells, table, text};
use super::verdicts::{grounds, outcome};
use crate::claims::{Card, general};
use crate::prove::Verdict;
use crate::{Result, parallel};

/// One table, with a row for each scheme and case. One scheme alone has its witnesses too.
pub(super) fn cards(asking: &Asking, names: &[String]) -> Result<Vec<Block>> {
    let card =
        |name: &String| Ok(asking.verify(None, &Some(name.clone()))?.run(asking.listener)?.card);
    let all = parallel::try_map(names, card)?.into_iter().flatten().collect_vec();
    let row_of =
        |card: &'_ Card, name: &str| card.rows.iter().position(|(claim, _)| claim.name == name);
    let claims = general()
        .map(|claim| claim.name)
        .filter(|name| all.iter().any(|(_, card)| row_of(card, name).is_some()))
        .collect_vec();
    let head = cells(chain!(["scheme", "case"], claims.iter().copied(), ["defined everywhere"]));
    let mut rows = Vec::new();
    for (name, card) in &all {
        for (k, case) in card.cases.iter().enumerate() {
            let verdict = |claim: &str| card.rows[row_of(card, claim)?].1[k].as_ref();
            let verdicts =
                claims.iter().map(|claim| vec![verdict(claim).map_or(text("-"), outcome)]);
            let poles = verdict(claims[0]).and_then(|verdict| verdict.poles.as_deref());
            let names = cells([name.to_string(), case.to_string()]);
            rows.push(chain!(names, verdicts, cells([poles.unwrap_or("yes")])).collect_vec());
        }
    }
    let mut witnesses = Vec::new();
    if let [(_, card)] = &all[..] {
        for (claim, case, verdict) in card.exceptions() {
            let mut line = vec![Inline::Code(claim.name.into()), text(format!(" for {case} is "))];
            line.extend([outcome(verdict), text(": ")]);
            line.extend(grounds(&Verdict { undefined: None, ..verdict.clone() }));
            witnesses.push(line);
        }
    }
    let mut blocks = vec![table(head, rows)];
    blocks.extend((!witnesses.is_empty()).then_some(Block::List(witnesses)));
    Ok(blocks)
}
