//! Sections of report cards.

use itertools::Itertools;

use super::asking::Asking;
use super::content::{Block, Inline, Line, cells, text};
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
    let mut table = vec![cells(
        ["scheme", "case"].into_iter().chain(claims.iter().copied()).chain(["defined everywhere"]),
    )];
    for (name, card) in &all {
        for (k, case) in card.cases.iter().enumerate() {
            let verdict = |claim: &str| card.rows[row_of(card, claim)?].1[k].as_ref();
            let verdicts =
                claims.iter().map(|claim| vec![verdict(claim).map_or(text("-"), outcome)]);
            let poles = verdict(claims[0]).and_then(|verdict| verdict.poles.as_deref());
            let defined = cells([poles.unwrap_or("yes")]);
            table.push(
                cells([name.to_string(), case.to_string()])
                    .into_iter()
                    .chain(verdicts)
                    .chain(defined)
                    .collect(),
            );
        }
    }
    let explain = |(claim, case, verdict): (&crate::claims::Claim, _, &Verdict)| -> Line {
        let opening = [
            Inline::Code(claim.name.into()),
            text(format!(" for {case} is ")),
            outcome(verdict),
            text(": "),
        ];
        opening
            .into_iter()
            .chain(grounds(&Verdict { undefined: None, ..verdict.clone() }))
            .collect()
    };
    let witnesses = all
        .iter()
        .filter(|_| all.len() == 1)
        .flat_map(|(_, card)| card.exceptions())
        .map(explain)
        .collect_vec();
    Ok([Block::Table(table)]
        .into_iter()
        .chain((!witnesses.is_empty()).then_some(Block::List(witnesses)))
        .collect())
}
