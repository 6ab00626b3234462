//! Sections of claims and statements.

use std::path::Path;

use itertools::Itertools;

use super::content::{Block, Inline, Line, cells, number, number_latex, text};
use super::section::{Section, is_any, parsed, unless_any};
use crate::claims::{Case, Claim, Selection, Span};
use crate::error::{ensure, invalid};
use crate::prove::{Outcome, Polygons, Statement, Theorem, Verdict};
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
    let mut line = vec![text(&verdict.reason)];
    let undefined = verdict.undefined.iter().map(|undefined| text(format!(" ({undefined})")));
    let Some(witness) = &verdict.witness else {
        return line.into_iter().chain(undefined).collect();
    };
    let setting = witness.setting();
    line.extend((!setting.is_empty()).then(|| text(format!(" {}", setting.trim_end()))));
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
    let findings = parallel::try_map(&cases, |case| Ok((case.to_string(), claim.check(case)?)))?;
    let about = vec![text(format!("{} ({}.)", claim.statement, capitalised(claim.place)))];
    let mut blocks = vec![
        Block::Heading(3, claim.name.into()),
        Block::Paragraph(about),
        Block::Formula(claim.formula.into()),
    ];
    let is_grid = cases.iter().map(Case::degree).unique().count() > 1
        && cases.iter().map(Case::polygon_name).unique().count() > 1;
    blocks.extend(if is_grid { by_grid(&cases, &findings) } else { vec![by_rows(&findings)] });
    Ok(blocks.into_iter().chain(details(&findings)).collect())
}

/// The further findings of the first cases that have a few.
fn details(findings: &[(String, Verdict)]) -> Vec<Block> {
    let mut blocks = Vec::new();
    for (case, verdict) in findings
        .iter()
        .filter(|(_, verdict)| (1..=2 * SPELLED_OUT).contains(&verdict.shown_details().len()))
        .take(SPELLED_OUT)
    {
        blocks.push(Block::Paragraph(vec![text(format!("For {case}:"))]));
        blocks.push(Block::List(
            verdict
                .shown_details()
                .iter()
                .map(|detail| {
                    vec![if detail.contains('=') {
                        Inline::Code(detail.trim().into())
                    } else {
                        text(detail)
                    }]
                })
                .collect(),
        ));
    }
    blocks
}

fn capitalised(words: &str) -> String {
    words.chars().take(1).flat_map(char::to_uppercase).chain(words.chars().skip(1)).collect()
}

pub(super) fn claims(section: &Section, names: &[String], folder: &Path) -> Result<Vec<Block>> {
    let selection = section.selection(section.own_kind(folder)?)?;
    let each = parallel::try_map(names, |name| claim(Claim::named(name)?, &selection))?;
    Ok(each.into_iter().flatten().collect())
}

/// A statement section's cases, each with its name.
fn polygons(section: &Section) -> Result<Vec<(String, Polygons)>> {
    let (span, any_polygon) = (unless_any::<Span>(&section.sides)?, is_any(&section.polygon));
    ensure!(
        section.sides.is_none() || section.polygon.is_none() || any_polygon,
        "give `sides` or `polygon`, not both"
    );
    if any_polygon || is_any(&section.sides) {
        let every = match (any_polygon, section.domain.as_deref(), &section.rotate) {
            (true, None, None) => Polygons::EveryConvex,
            (false, None | Some("inscribed"), None) => Polygons::EveryInscribed,
            (false, Some("affine"), None) => Polygons::EveryAffine,
            _ => return Err(invalid!("`any` does not go with this `domain` or with `rotate`")),
        };
        ensure!(section.sides.is_some(), "`polygon = \"any\"` needs `sides`");
        let each = |span: Span| {
            span.iter().map(|n| (format!("convex, n = {n}"), Polygons::Convex(n))).collect()
        };
        let name = format!("{}, every n", if any_polygon { "convex" } else { "regular" });
        return Ok(span.map_or_else(|| vec![(name, every)], each));
    }
    match span {
        Some(span) => span
            .iter()
            .map(|n| Ok((format!("n = {n}"), Polygons::One(section.polygon(Some(n))?))))
            .collect(),
        None if section.polygon.is_none() && section.on_side.is_none() => {
            Ok(vec![("the unit square".into(), Polygons::None)])
        }
        None => {
            section.polygon(None).map(|own| vec![(format!("polygon {own}"), Polygons::One(own))])
        }
    }
}

pub(super) fn statement(section: &Section, typed: &str, folder: &Path) -> Result<Vec<Block>> {
    let (kind, parameters) = (section.own_kind(folder)?, section.parameters()?);
    let degrees = parsed::<Span>(&section.degree)?;
    let degrees = degrees.map_or(vec![None], |span| span.iter().map(Some).collect());
    let theorem = |((name, polygons), &degree): ((String, Polygons), &Option<usize>)| {
        let mut theorem = Theorem::new(typed, polygons);
        (theorem.parameters, theorem.side, theorem.degree) =
            (parameters.clone(), section.on_side, degree);
        (theorem.interior, theorem.everywhere) =
            (section.interior == Some(true), section.everywhere == Some(true));
        if let Some(kind) = &kind {
            let degree = degree.ok_or_else(|| invalid!("give `degree`"))?;
            theorem.scheme = Some(match &theorem.polygons {
                Polygons::Convex(sides) => section.with_options(&kind.scheme(*sides, degree))?,
                // A scheme may bring its own polygon.
                Polygons::One(_) | Polygons::None => {
                    let sides = if let Polygons::One(own) = &theorem.polygons {
                        Some(own.sides())
                    } else {
                        None
                    };
                    let (scheme, polygon) = section.scheme_of_degree(kind, sides, degree)?;
                    theorem.polygons = Polygons::One(polygon);
                    scheme
                }
                _ => kind.scheme(3, degree),
            });
        }
        let degree = degree.filter(|_| degrees.len() > 1).map(|degree| format!(", d = {degree}"));
        Ok((name + &degree.unwrap_or_default(), theorem))
    };
    let cases: Vec<_> = polygons(section)?
        .into_iter()
        .cartesian_product(&degrees)
        .map(theorem)
        .collect::<Result<_>>()?;
    let opening = [Inline::Code(typed.trim().into())]
        .into_iter()
        .chain(section.on_side.map(|side| text(format!(" on side {side}"))))
        .chain((section.interior == Some(true)).then(|| text(" in the interior")))
        .chain(
            (!parameters.is_empty())
                .then(|| text(format!(" for all {}", parameters.iter().join(", ")))),
        );
    let mut blocks = vec![Block::Paragraph(opening.collect())];
    if Statement::is_comparison(typed) {
        let prove = |(name, theorem): &(String, Theorem)| Ok((name.clone(), theorem.prove()?));
        let findings = parallel::try_map(&cases, prove)?;
        blocks.extend([by_rows(&findings)].into_iter().chain(details(&findings)));
    } else {
        let row = |(name, theorem): &(String, Theorem)| {
            let value = theorem.simplify()?;
            Ok(vec![
                vec![text(name)],
                vec![Inline::Code(value.to_string())],
                vec![text(value.numerator.field())],
            ])
        };
        let rows = [Ok(cells(["case", "value", "field"]))].into_iter().chain(cases.iter().map(row));
        blocks.push(Block::Table(rows.collect::<Result<_>>()?));
    }
    Ok(blocks)
}
