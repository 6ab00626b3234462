//! Sections of claims and statements.

use itertools::{Itertools, chain};

use super::asking::Asking;
use super::content::{Block, Inline, Line, cells, number, number_latex, paragraph, table, text};
use super::prose::with_scripts;
use crate::claims::Case;
use crate::prove::{Outcome, Polygons, Statement, Theorem, Verdict};
use crate::request::{Evaluation, ProveRequest};
use crate::{Result, parallel};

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
    let mut line = with_scripts(&verdict.reason);
    if let Some(witness) = &verdict.witness {
        let setting = witness.setting();
        line.extend((!setting.is_empty()).then(|| text(format!(" {}", setting.trim_end()))));
        if let Some([u, v]) = &witness.point {
            let point = format!(r"\left({}, {}\right)", number_latex(u), number_latex(v));
            line.extend([text(" at "), Inline::Math(point)]);
        }
        let [left, right] = witness
            .rounded_sides()
            .map_or_else(|| [&witness.left, &witness.right].map(number), |own| own.map(text));
        line.extend([text(": "), left, text(" against "), right]);
        let mut numbers = witness.point.iter().flatten().chain([&witness.left, &witness.right]);
        if let Some(x) = numbers.find(|x| number_latex(x).contains("theta")) {
            let theta = format!(r"\theta = 2\cos\frac{{2\pi}}{{{}}}", x.field().conductor());
            line.extend([text(", with "), Inline::Math(theta)]);
        }
    }
    line.extend(verdict.undefined.iter().map(|undefined| text(format!(" ({undefined})"))));
    line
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
    table(cells(["case", "verdict", "grounds"]), runs.map(row))
}

/// A row for each polygon and a column for each degree, then the grounds of a few cases.
fn by_grid(cases: &[Case], findings: &[(String, Verdict)]) -> Vec<Block> {
    let degrees =
        cases.iter().filter_map(Case::degree).unique().map(|degree| format!("d = {degree}"));
    let mut rows = vec![cells(["n".into()].into_iter().chain(degrees))];
    let brief = findings.iter().all(|(_, verdict)| verdict.reason.len() <= 24);
    for (polygon, row) in &cases.iter().zip(findings).chunk_by(|(case, _)| case.polygon_name()) {
        let cell = |(_, (_, verdict)): (_, &(_, Verdict))| {
            let reason = brief.then(|| text(format!(": {}", verdict.reason)));
            [outcome(verdict)].into_iter().chain(reason).collect()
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

fn claim(asking: &Asking, name: &str) -> Result<Vec<Block>> {
    let request = asking.verify(Some(name), &asking.section.scheme)?;
    if let Some((claim, verdict)) = request.shapes(asking.listener)?.and_then(|mut all| all.pop()) {
        let ([name, statement, formula], findings) =
            (claim.texts(), [(asking.section.of.clone().unwrap_or_default(), verdict)]);
        let opening = [
            Block::Heading(3, name.into()),
            paragraph(statement.into()),
            Block::Formula(formula.into()),
            by_rows(&findings),
        ];
        return Ok(opening.into_iter().chain(details(&findings)).collect());
    }
    let found = request.run(asking.listener)?.findings;
    let claim = found[0].claim;
    let cases = found.iter().map(|finding| finding.case.clone()).collect_vec();
    let findings =
        found.into_iter().map(|finding| (finding.case.to_string(), finding.verdict)).collect_vec();
    let mut blocks = vec![
        Block::Heading(3, claim.name.into()),
        Block::Paragraph(with_scripts(&format!(
            "{} ({}.)",
            claim.statement,
            capitalised(claim.place)
        ))),
        Block::Formula(claim.formula.into()),
    ];
    let is_grid = cases.iter().map(Case::degree).unique().count() > 1
        && cases.iter().map(Case::polygon_name).unique().count() > 1;
    blocks.extend(if is_grid { by_grid(&cases, &findings) } else { vec![by_rows(&findings)] });
    Ok(blocks.into_iter().chain(details(&findings)).collect())
}

/// The further findings of the first cases that have a few.
fn details(findings: &[(String, Verdict)]) -> Vec<Block> {
    let few = 1..=2 * SPELLED_OUT;
    let detailed =
        findings.iter().filter(|(_, verdict)| few.contains(&verdict.shown_details().len()));
    let item = |detail: &String| {
        vec![if detail.contains(['=', '^']) {
            Inline::Code(detail.trim().into())
        } else {
            text(detail)
        }]
    };
    let mut blocks = Vec::new();
    for (case, verdict) in detailed.take(SPELLED_OUT) {
        blocks.push(paragraph(format!("For {case}:")));
        blocks.push(Block::List(verdict.shown_details().iter().map(item).collect()));
    }
    blocks
}

fn capitalised(words: &str) -> String {
    words.chars().take(1).flat_map(char::to_uppercase).chain(words.chars().skip(1)).collect()
}

pub(super) fn claims(asking: &Asking, names: &[String]) -> Result<Vec<Block>> {
    Ok(parallel::try_map(names, |name| claim(asking, name))?.into_iter().flatten().collect())
}

pub(super) fn case_name(request: &ProveRequest, theorem: &Theorem) -> String {
    let polygons = match &theorem.polygons {
        _ if let Some(position) = theorem.position => format!("patch {position}"),
        _ if let Some(patch) = &theorem.patch => patch.scheme().to_string(),
        Polygons::None => theorem
            .scheme
            .as_ref()
            .map_or("the unit square".into(), |scheme| format!("n = {}", scheme.sides)),
        Polygons::One(polygon) if request.scope.polygon.is_some() => format!("polygon {polygon}"),
        Polygons::One(polygon) => format!("n = {}", polygon.sides()),
        Polygons::Convex(sides) => format!("convex, n = {sides}"),
        Polygons::EveryConvex => "convex, every n".into(),
        Polygons::EveryInscribed | Polygons::EveryAffine => "regular, every n".into(),
    };
    let degree =
        theorem.degree.filter(|_| request.degree.is_some_and(|span| span.iter().count() > 1));
    degree.into_iter().fold(polygons, |name, degree| format!("{name}, d = {degree}"))
}

pub(super) fn statement(asking: &Asking, typed: &str) -> Result<Vec<Block>> {
    let (section, request) = (asking.section, asking.prove()?);
    let (theorems, parameters) =
        (request.theorems(typed, asking.listener)?, &request.scope.parameters);
    let names = theorems.iter().map(|theorem| case_name(&request, theorem));
    let opening = chain!(
        [Inline::Code(typed.trim().into())],
        section.on_side.map(|side| text(format!(" on side {side}"))),
        (section.interior == Some(true)).then(|| text(" in the interior")),
        (!parameters.is_empty())
            .then(|| text(format!(" for all {}", parameters.iter().join(", ")))),
    );
    let mut blocks = vec![Block::Paragraph(opening.collect())];
    if Statement::is_comparison(typed) {
        let verdicts =
            request.prove(&theorems, asking.listener)?.into_iter().map(|(verdict, _)| verdict);
        let findings = names.zip(verdicts).collect_vec();
        blocks.extend([by_rows(&findings)].into_iter().chain(details(&findings)));
    } else {
        let row = |(name, evaluation): (String, Evaluation)| {
            let Evaluation::Exact(value) = &evaluation else {
                return cells([name, evaluation.to_string(), "not exact".into()]);
            };
            let field = value.numerator.field();
            let conditions = value
                .conditions()
                .into_iter()
                .flat_map(|own| [text(", where "), Inline::Code(own), text(" is not 0")]);
            vec![
                vec![text(name)],
                chain!([Inline::Code(value.to_string())], conditions).collect(),
                vec![text(field)],
            ]
        };
        let rows =
            names.zip(request.evaluate(&theorems, section.digits, asking.listener)?).map(row);
        blocks.push(table(cells(["case", "value", "field"]), rows));
    }
    Ok(blocks)
}
