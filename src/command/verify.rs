//! `verify`.

use clap::Args;
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::card;
use super::input::SchemeOptions;
use super::prove::{Effort, table, verdict_json};
use super::scope::Scope;
use super::status::{Status, refuse};
use super::terminal::{Terminal, progress};
use crate::Result;
use crate::claims::{Card, Case, Claim, Selection, Span, catalogue, general};
use crate::prove::{Outcome, Polygons, Verdict};

#[derive(Args)]
pub struct Verify {
    /// The claims to check [default: all, against their recorded verdicts; with --scheme, its report card]
    claims: Vec<String>,
    /// Ask the general claims of this scheme: a name or a .scheme file
    #[arg(long, value_name = "SCHEME")]
    scheme: Option<String>,
    /// Describe the claims instead
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    scope: Scope,
    /// These degrees, for the claims that have one
    #[arg(long, value_name = "D|A..B", visible_aliases = ["depth", "order"])]
    degree: Option<Span>,

    /// Check each claim's deliberately wrong variant, which should be refuted
    #[arg(long)]
    control: bool,
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    options: SchemeOptions,
}

pub struct Finding {
    pub claim: &'static Claim,
    pub case: Case,
    pub verdict: Verdict,
}

impl Finding {
    fn record(&self) -> Option<Outcome> {
        Some(self.claim.recorded(&self.case)).filter(|&record| record != Outcome::Undecided)
    }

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

    pub fn json(&self) -> Result<Value> {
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
        let whole = self.claims.is_empty();
        let claims: Vec<_> = if whole {
            let papers = catalogue().filter(|_| self.scheme.is_none());
            papers.chain(general().filter(|_| self.list)).collect()
        } else {
            self.claims.iter().unique().map(|name| Claim::named(name)).try_collect()?
        };
        if self.list {
            return list(terminal, &claims).map(|()| Status::Done);
        }
        let mut selection = Selection::default();
        self.scope.check()?;
        (selection.sides, selection.any_sides) = (self.scope.sides(), self.scope.any_sides());
        (selection.polygon, selection.any_polygon) =
            (self.scope.polygon(), self.scope.any_polygon());
        (selection.degrees, selection.parameters) = (self.degree, self.scope.parameters.clone());
        selection.scheme = self.options.kind(self.scheme.as_deref())?;
        let prepared = |case: Case| {
            let case = case.with_limits(self.effort.max_degree, self.effort.max_pieces);
            if self.control { case.control() } else { case }
        };
        if let Some(kind) = selection.scheme.as_ref().filter(|_| whole) {
            self.scope.check_certificate(usize::MAX)?;
            return card::show(
                terminal,
                kind,
                terminal
                    .deadline
                    .run(|| Card::cases(&selection))?
                    .into_iter()
                    .map(prepared)
                    .collect(),
            );
        }
        let (mut jobs, mut refusal) = (Vec::new(), None);
        for claim in claims {
            match terminal.deadline.run(|| Ok(claim.cases(&selection)))? {
                Ok(cases) => jobs.extend(cases.into_iter().map(|case| (claim, prepared(case)))),
                Err(error) if whole => refusal = refusal.or(Some(error)),
                Err(error) => return Err(error),
            }
        }
        if jobs.is_empty() {
            return refusal.map_or_else(|| refuse("there is nothing to check"), Err);
        }
        self.scope.check_certificate(jobs.len())?;
        let bar = progress(jobs.len(), "checking");
        let check = |(claim, case): (&'static Claim, Case)| {
            let verdict = self.scope.decide(|| claim.check(&case), || claim.certify(&case))?;
            bar.inc(1);
            Ok(Finding { claim, case, verdict })
        };
        let findings: Vec<_> =
            terminal.deadline.run(|| jobs.into_par_iter().with_max_len(1).map(check).collect())?;
        drop(bar);
        let text = if whole { overview(&findings) } else { in_full(&findings) };
        terminal.show_verdict(text, || {
            Ok(json!({"results": findings.iter().map(Finding::json).collect::<Result<Vec<_>>>()?}))
        })?;
        if !whole {
            return Ok(Status::of(findings.iter().map(|finding| finding.verdict.outcome)));
        }
        Ok(Status::of(findings.iter().map(Finding::against_record)))
    }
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

fn overview(findings: &[Finding]) -> String {
    let width = findings.iter().map(|finding| finding.claim.name.len()).max().unwrap_or(0);
    let row = |group: &[Finding]| {
        let counts = group
            .iter()
            .map(|finding| finding.verdict.outcome.to_string())
            .sorted()
            .dedup_with_count();
        let mut text = format!(
            "{:width$}  {}",
            group[0].claim.name,
            counts.map(|(count, outcome)| format!("{count} {outcome}")).join(", ")
        );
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
    format!(
        "{}\n\n{expected} of {recorded} verdicts are the recorded ones{others}",
        by_claim(findings).map(row).join("\n")
    )
}

fn list(terminal: &mut Terminal, claims: &[&Claim]) -> Result<()> {
    let recorded = |claim: &Claim| -> Result<String> {
        if general().any(|known| known.name == claim.name) {
            return Ok("none recorded".into());
        }
        let cases = claim.cases(&Selection::default())?;
        let counts =
            cases.iter().map(|case| claim.recorded(case).to_string()).sorted().dedup_with_count();
        Ok(counts.map(|(count, outcome)| format!("{count} {outcome}")).join(", "))
    };
    let recorded: Vec<_> = claims.iter().map(|claim| recorded(claim)).try_collect()?;
    let mut text = String::new();
    for (position, (claim, recorded)) in claims.iter().zip(&recorded).enumerate() {
        if position == 0 || claims[position - 1].paper != claim.paper {
            text += &format!("{}\n\n", claim.paper);
        }
        text += &format!(
            "  {} ({})\n    {}\n    {}: {recorded}\n\n",
            claim.name,
            claim.place,
            claim.statement,
            claim.parameters()
        );
    }
    let describe = |(claim, recorded): (&&Claim, &String)| {
        json!({"name": claim.name, "statement": claim.statement, "formula": claim.formula, "paper": claim.paper, "place": claim.place,
            "parameters": claim.parameters(), "recorded": recorded, "control": claim.control})
    };
    terminal.show(text, || {
        Ok(json!({"claims": claims.iter().zip(&recorded).map(describe).collect_vec()}))
    })
}
