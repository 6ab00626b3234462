//! Sections that solve for unknowns, or derive the conditions across a seam.

use itertools::Itertools;

use super::asking::Asking;
use super::content::{Block, Inline, paragraph, text};
use super::section::parsed;
use super::verdicts::case_name;
use crate::Result;
use crate::error::invalid;
use crate::request::{ConditionsRequest, Neighbour, SolveRequest};
use crate::solve::Solutions;

/// The lines of one solution that are shown.
const SHOWN: usize = 24;

fn listed(lines: Vec<String>) -> Block {
    let more = (lines.len() > SHOWN)
        .then(|| vec![text(format!("and {} more lines", lines.len() - SHOWN))]);
    Block::List(
        lines.into_iter().take(SHOWN).map(|line| vec![Inline::Code(line)]).chain(more).collect(),
    )
}

fn found(case: String, found: &Solutions) -> Vec<Block> {
    let lists = found.alternatives().into_iter();
    let lists =
        lists.chain((!found.equations.is_empty()).then(|| found.equations.clone())).map(listed);
    let stop = if found.intervals.as_ref().is_some_and(|all| !all.is_empty()) { "" } else { "." };
    [paragraph(format!("For {case}: {}{stop}", found.summary()))]
        .into_iter()
        .chain(Itertools::intersperse_with(lists, || paragraph("or".into())))
        .collect()
}

pub(super) fn solve(asking: &Asking, unknowns: &[String]) -> Result<Vec<Block>> {
    let (section, unknowns) =
        (asking.section, unknowns.iter().map(|name| name.parse()).try_collect()?);
    let request =
        SolveRequest { unknowns, claim: section.identity.clone(), cases: asking.prove()? };
    let cases = request.run(section.equations.as_deref(), asking.listener)?;
    let opening =
        section.equations.iter().map(|own| Block::Paragraph(vec![Inline::Code(own.trim().into())]));
    Ok(opening
        .chain(
            cases.iter().flat_map(|(theorem, own)| found(case_name(&request.cases, theorem), own)),
        )
        .collect())
}

pub(super) fn conditions(asking: &Asking, names: &[String; 2]) -> Result<Vec<Block>> {
    let section = asking.section;
    let sides = parsed::<crate::claims::Span>(&section.sides)?
        .into_iter()
        .flat_map(|span| span.iter())
        .at_most_one();
    let sides = sides.map_err(|_| invalid!("`sides` must be one number here"))?;
    let neighbour = |name: &str, sides, side: Option<usize>| -> Result<_> {
        Ok((Neighbour::Named(asking.basis(name)?, sides), side.unwrap_or(0)))
    };
    let request = ConditionsRequest {
        neighbours: [
            neighbour(&names[0], sides, section.side)?,
            neighbour(&names[1], section.other_sides.or(sides), section.other_side)?,
        ],
        continuity: section.continuity.clone(),
        glue: section.glue.clone(),
        parameters: asking.parameters()?,
    };
    let matrix = request.run(asking.listener)?;
    Ok(vec![paragraph(format!("These are {}.", matrix.title)), listed(matrix.equations())])
}
