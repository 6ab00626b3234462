//! `verify`.

use clap::Args;
use itertools::Itertools;
use serde_json::{Value, json};

use super::card;
use super::prove::{table, verdict_json};
use super::status::Status;
use super::terminal::{STDERR, Terminal};
use crate::claims::{Claim, Selection, general};
use crate::prove::{Outcome, Polygons, Verdict};
use crate::request::{Finding, Verified, VerifyRequest};
use crate::{Result, ShapeClaim};

#[derive(Args)]
pub struct Verify {
    /// Describe the claims instead
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    request: VerifyRequest,
}

impl Finding {
    /// The record, if the verdict differs from it.
    fn drift(&self) -> Option<Outcome> {
        self.record().filter(|&record| record != self.verdict.outcome)
    }

    /// Against the record, an unexpected proof is as much a failure as an unexpected refutation.
    fn against_record(&self) -> Outcome {
        match (self.verdict.outcome, self.drift()) {
            (Outcome::Undecided, _) => Outcome::Undecided,
            (_, Some(_)) => Outcome::Refuted,
            (_, None) => Outcome::Proved,
        }
    }

    fn json(&self) -> Result<Value> {
        let mut json = verdict_json(&self.verdict)?;
        json["claim"] = json!(self.claim.name);
        json["sides"] = json!(self.case.polygon().sides());
        json["polygon"] = json!(self.case.polygon().to_string());
        match self.case.polygons() {
            Polygons::One(_) => {}
            Polygons::Convex(_) => json["polygon"] = json!("any"),
            Polygons::EveryConvex => {
                (json["polygon"], json["sides"]) = (json!("any"), json!("any"))
            }
            _ => (json["polygon"], json["sides"]) = (json!("regular"), json!("any")),
        }
        json["degree"] = json!(self.case.degree());
        json["recorded"] = json!(self.record().map_or("none".into(), |record| record.to_string()));
        Ok(json)
    }
}

impl Verify {
    pub fn run(self, terminal: &mut Terminal) -> Result<Status> {
        let is_whole = self.request.claims.is_empty();
        if self.list {
            let claims = self.request.claims()?.into_iter().chain(general().filter(|_| is_whole));
            return list(terminal, &claims.collect_vec(), is_whole).map(|()| Status::Done);
        }
        if let Some(verdicts) = terminal.deadline.run(|| self.request.shapes(STDERR))? {
            return show_shapes(terminal, &verdicts);
        }
        let Verified { findings, card } = terminal.deadline.run(|| self.request.run(STDERR))?;
        let text = match &card {
            Some((kind, card)) => card::text(kind, card),
            None if is_whole => overview(&findings),
            None => in_full(&findings),
        };
        terminal.show_verdict(text, || {
            let results: Vec<_> = findings.iter().map(Finding::json).try_collect()?;
            let mut json = json!({"results": results});
            card.iter().for_each(|(kind, _)| json["scheme"] = json!(kind.to_string()));
            Ok(json)
        })?;
        let mut outcomes = findings.iter().map(|finding| finding.verdict.outcome);
        Ok(match card {
            Some(_) if terminal.deadline.has_passed() && outcomes.contains(&Outcome::Undecided) => {
                Status::Undecided
            }
            Some(_) => Status::Done,
            None if is_whole => Status::of(findings.iter().map(Finding::against_record)),
            None => Status::of(outcomes),
        })
    }
}

fn show_shapes(terminal: &mut Terminal, verdicts: &[(ShapeClaim, Verdict)]) -> Result<Status> {
    let result = |(claim, verdict): &(ShapeClaim, Verdict)| {
        let mut json = verdict_json(verdict)?;
        json["claim"] = json!(claim.to_string());
        Ok(json)
    };
    let text = table(verdicts.iter().map(|(claim, verdict)| (claim.to_string(), verdict)));
    terminal.show_verdict(text, || {
        Ok(json!({"results": verdicts.iter().map(result).collect::<Result<Vec<_>>>()?}))
    })?;
    Ok(Status::of(verdicts.iter().map(|(_, verdict)| verdict.outcome)))
}

fn by_claim(findings: &[Finding]) -> impl Iterator<Item = &[Finding]> {
    findings.chunk_by(|a, b| a.claim.name == b.claim.name)
}

fn in_full(findings: &[Finding]) -> String {
    let section = |group: &[Finding]| {
        let claim = group[0].claim;
        let rows = table(group.iter().map(|finding| (finding.case.to_string(), &finding.verdict)));
        format!("{}: {}\n{}, {}\n\n{rows}", claim.name, claim.statement, claim.paper, claim.place)
    };
    by_claim(findings).map(section).join("\n\n")
}

/// How often each outcome occurs, as in "3 proved, 1 refuted".
fn tally(outcomes: impl Iterator<Item = Outcome>) -> String {
    let counts = outcomes.map(|outcome| outcome.to_string()).sorted().dedup_with_count();
    counts.map(|(count, outcome)| format!("{count} {outcome}")).join(", ")
}

fn overview(findings: &[Finding]) -> String {
    let width = findings.iter().map(|finding| finding.claim.name.len()).max().unwrap_or(0);
    let row = |group: &[Finding]| {
        let counts = tally(group.iter().map(|finding| finding.verdict.outcome));
        let mut text = format!("{:width$}  {counts}", group[0].claim.name);
        for finding @ Finding { case, verdict, .. } in group {
            if let Some(record) = finding.drift() {
                text += &format!("\n  recorded as {record} for {case}, but {verdict}");
            } else if finding.record().is_none() {
                text +=
                    &format!("\n  no verdict is recorded for {case}; it is {}", verdict.outcome);
            }
        }
        text
    };
    let recorded = findings.iter().filter(|finding| finding.record().is_some()).count();
    let expected = recorded - findings.iter().filter_map(Finding::drift).count();
    let others = match findings.len() - recorded {
        0 => String::new(),
        count => format!("; {count} more have no record"),
    };
    let rows = by_claim(findings).map(row).join("\n");
    format!("{rows}\n\n{expected} of {recorded} verdicts are the recorded ones{others}")
}

fn list(terminal: &mut Terminal, claims: &[&Claim], is_whole: bool) -> Result<()> {
    let (mut text, mut described) = (String::new(), Vec::new());
    for (position, &claim) in claims.iter().enumerate() {
        let Claim { name, statement, paper, place, .. } = claim;
        let recorded = if claim.is_general() {
            "none recorded".into()
        } else {
            tally(claim.cases(&Selection::default())?.iter().map(|case| claim.recorded(case)))
        };
        if position == 0 || claims[position - 1].paper != claim.paper {
            text += &format!("{paper}\n\n");
        }
        let parameters = claim.parameters();
        text += &format!("  {name} ({place})\n    {statement}\n    {parameters}: {recorded}\n\n");
        described.push(json!({"name": name, "statement": statement, "formula": claim.formula, "paper": paper, "place": place,
            "parameters": parameters, "recorded": recorded, "control": claim.control}));
    }
    if is_whole {
        text += "Any patch or surface, with --of\n\n";
        text.extend(
            ShapeClaim::ALL
                .map(ShapeClaim::texts)
                .map(|[name, statement, _]| format!("  {name}\n    {statement}\n\n")),
        );
    }
    terminal.show(text, || Ok(json!({"claims": described})))
}
