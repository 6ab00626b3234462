//! Sections of coefficient tables, conversions and measurements.

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::asking::{Asking, count};
use super::content::{Block, Inline, Line, cells, number, text};
use super::section::{Section, parsed};
use crate::claims::Span;
use crate::convert::{Conversion, Target};
use crate::error::{ensure, invalid};
use crate::float::accuracy::{conversion_errors, evaluation_error};
use crate::format::Document;
use crate::number::{Field, Number};
use crate::patch::Patch;
use crate::poly::Bezier;
use crate::request::{CoefficientsRequest, ConvertRequest, FitOptions, Goal};
use crate::scheme::Scheme;
use crate::{Error, Result, parallel};

/// A table with no more nonzero entries than this is shown whole.
const SHOWN_WHOLE: usize = 40;
/// The rows of an excerpt.
const EXCERPT: usize = 8;

/// The SHA-256 of all values: each number's coefficients in lowest terms, with a space after each
/// and a line end after the last.
fn digest<'a>(field: Field, nets: impl Iterator<Item = &'a Bezier>) -> String {
    let mut hash = Sha256::new();
    for value in nets.flat_map(|net| net.each_point(Number::unreduced)).flatten() {
        hash.update(format!("{} \n", value.lifted(field).coefficients().iter().format(" ")));
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn facts(document: &Document, digest: String) -> Vec<Block> {
    let summary = document.summary();
    let fact = |(name, value): &(String, String)| vec![text(format!("{name}: {value}"))];
    let mut lines = summary
        .facts
        .iter()
        .filter(|(name, value)| name != "domain" || value.len() <= 200)
        .map(fact)
        .collect_vec();
    lines.push(vec![text("SHA-256 of all exact values: "), Inline::Code(digest)]);
    lines.extend(summary.notes.iter().map(|note| vec![text(format!("note: {note}"))]));
    vec![Block::Paragraph(vec![text(format!("The {}:", summary.title))]), Block::List(lines)]
}

pub(super) fn exact(goal: Goal) -> Result<Target> {
    if let Goal::Exact(target) = goal {
        Ok(target)
    } else {
        Err(invalid!("`nurbs` is a target of `convert` only"))
    }
}

/// Evenly spread rows, with a sentence that says whether they are all.
fn excerpt(
    head: Vec<Line>,
    count: usize,
    what: &str,
    rows: impl Fn(&[usize]) -> Vec<Vec<Line>>,
) -> [Block; 2] {
    let (chosen, sentence) = match count {
        ..=SHOWN_WHOLE => ((0..count).collect_vec(), format!("All {count} {what}:")),
        _ => (
            (0..EXCERPT).map(|k| k * (count - 1) / (EXCERPT - 1)).collect(),
            format!("{EXCERPT} of the {count} {what}:"),
        ),
    };
    [
        Block::Paragraph(vec![text(sentence)]),
        Block::Table([head].into_iter().chain(rows(&chosen)).collect()),
    ]
}

pub(super) fn coefficients(asking: &Asking, name: &str) -> Result<Vec<Block>> {
    let (scheme, parameters) = (asking.named(name)?, asking.scheme()?);
    let table =
        CoefficientsRequest { scheme, exact: asking.exact()?, parameters }.run(asking.listener)?;
    let digest = digest(
        table.field(),
        table.pieces.iter().flat_map(|piece| [&piece.weights].into_iter().chain(&piece.blends)),
    );
    let (piece, places) = (&table.pieces[0], table.pieces[0].weights.labels());
    let nonzero = |(label, blend): (usize, &Bezier)| {
        blend
            .each_point(Number::unreduced)
            .positions(|value| !value[0].is_zero())
            .map(|place| (place, label))
            .collect_vec()
    };
    let entries = piece.blends.iter().enumerate().flat_map(nonzero).sorted().collect_vec();
    let value = |net: &Bezier, place: usize| {
        net.each_point(Number::unreduced)
            .nth(place)
            .map_or(Vec::new(), |value| vec![number(&value[0].scaled(1, 1))])
    };
    let row = |&(place, label): &(usize, usize)| {
        [
            cells([&places[place], &table.labels[label]]),
            vec![value(&piece.blends[label], place), value(&piece.weights, place)],
        ]
        .concat()
    };
    let what = if table.pieces.len() > 1 {
        "nonzero coefficients of patch 0"
    } else {
        "nonzero coefficients"
    };
    let rows = excerpt(
        cells(["new point", "old point", "coefficient", "weight"]),
        entries.len(),
        what,
        |chosen| chosen.iter().map(|&k| row(&entries[k])).collect(),
    );
    Ok(facts(&Document::Table(table), digest).into_iter().chain(rows).collect())
}

pub(super) fn conversion(asking: &Asking, file: &str) -> Result<Vec<Block>> {
    let Section { tolerance, angle, nurbs_degree, .. } = asking.section;
    let (document, input) = (asking.document(file)?, asking.input()?);
    let angle = parsed::<Number>(angle)?.map(|angle| angle.to_f64()).transpose()?;
    let fit = FitOptions { tolerance: parsed(tolerance)?, angle, nurbs_degree: *nurbs_degree };
    let exact = asking.exact()?;
    let document = ConvertRequest { exact, input, fit, notes_unscaled: false }.run(
        &document,
        None,
        asking.listener,
    )?;
    let all = match &document {
        Document::Conversion(only) => std::slice::from_ref(only),
        Document::Conversions(all) => all,
        _ => {
            let summary = document.summary();
            let rows = summary.facts.into_iter().filter(|(name, _)| name != "domain");
            let rows = [(summary.title, String::new())].into_iter().chain(rows);
            return Ok(vec![Block::Table(
                rows.map(|(name, value)| cells([name, value])).collect(),
            )]);
        }
    };
    let field = all
        .iter()
        .try_fold(Field::rationals(), |field, conversion| field.common(conversion.field()))?;
    let digest =
        digest(field, all.iter().flat_map(|conversion| &conversion.pieces).map(|piece| &piece.net));
    let (net, several) = (all[0].pieces[0].net.clone(), all.len() + all[0].pieces.len() > 2);
    let (labels, points) = (net.labels(), net.points());
    let axes = (0..net.dimension())
        .map(|c| ["wx", "wy", "wz"].get(c).map_or(format!("wx{c}"), |axis| axis.to_string()));
    let row = |&k: &usize| {
        cells([&labels[k]]).into_iter().chain(points[k].iter().map(|x| vec![number(x)])).collect()
    };
    let what = if several {
        "homogeneous control points of patch 0"
    } else {
        "homogeneous control points"
    };
    let rows = excerpt(
        cells(["point".into()].into_iter().chain(axes).chain(["w".into()])),
        points.len(),
        what,
        |chosen| chosen.iter().map(row).collect(),
    );
    Ok(facts(&document, digest).into_iter().chain(rows).collect())
}

/// The degree, size and weights of each scheme's conversions, for unit weights.
pub(super) fn targets(asking: &Asking, names: &[String]) -> Result<Vec<Block>> {
    let sides = parsed::<Span>(&asking.section.sides)?.ok_or_else(|| invalid!("give `sides`"))?;
    let degree =
        count(&asking.section.degree, "degree")?.ok_or_else(|| invalid!("give `degree`"))?;
    let targets = match &asking.goals()?[..] {
        [] => vec![Target::Tensor, Target::Quads, Target::Triangle],
        goals => goals.iter().copied().map(exact).try_collect()?,
    };
    let (options, domain) = (asking.options()?, asking.domain()?);
    let kinds: Vec<_> = names
        .iter()
        .map(|name| options.kind(&asking.named(name)?, asking.listener))
        .try_collect()?;
    let cases = kinds.iter().cartesian_product(sides.iter()).filter_map(|(kind, n)| {
        Some((
            kind.scheme_with_sides(Some(n), degree)
                .ok()
                .filter(|scheme| scheme.labels().is_ok())?,
            n,
        ))
    });
    let row = |((scheme, n), target): &((Scheme, usize), Target)| {
        let polygon = domain.polygon(scheme.sides, Some(&scheme.polygon()?));
        let Conversion { pieces, weights, .. } = scheme.outline(&polygon?, *target)?;
        let degrees =
            pieces.iter().map(|piece| piece.net.degrees().iter().join("×")).unique().join(", ");
        let range =
            format!("{} to {}", weights.least.approximately(3), weights.greatest.approximately(3));
        let bad = if weights.is_positive() {
            text("none")
        } else {
            Inline::Strong(format!("{} zero, {} negative", weights.zero, weights.negative))
        };
        Ok([
            cells([
                scheme.kind().to_string(),
                n.to_string(),
                target.to_string(),
                pieces.len().to_string(),
                degrees,
                weights.count.to_string(),
                range,
            ]),
            vec![vec![bad]],
        ]
        .concat())
    };
    let rows = parallel::try_map(&cases.cartesian_product(targets).collect_vec(), row)?;
    ensure!(!rows.is_empty(), "none of these schemes has these sides and this degree");
    Ok(vec![Block::Table(
        [
            vec![cells([
                "scheme",
                "n",
                "target",
                "patches",
                "degree",
                "points",
                "weights",
                "not positive",
            ])],
            rows,
        ]
        .concat(),
    )])
}

fn error(value: f64) -> String {
    format!("{value:.1e}")
}

fn measured(
    head: &[&str],
    patches: &[Patch],
    measure: impl Fn(&Patch) -> Result<Vec<String>> + Sync,
) -> Result<Vec<Block>> {
    let row = |patch: &Patch| {
        Ok::<_, Error>(cells([patch.scheme().to_string()].into_iter().chain(measure(patch)?)))
    };
    Ok(vec![Block::Table([vec![cells(head)], parallel::try_map(patches, row)?].concat())])
}

pub(super) fn accuracy(patches: &[Patch]) -> Result<Vec<Block>> {
    measured(
        &["patch", "points", "largest error", "of its trimmed tensor form"],
        patches,
        |patch| {
            let ((count, own), converted) =
                (evaluation_error(patch)?, patch.convert(Target::Tensor)?);
            let converted = if converted.weights.is_positive() {
                error(evaluation_error(&converted.patches()?[0])?.1)
            } else {
                "weights not positive".into()
            };
            Ok(vec![count.to_string(), error(own), converted])
        },
    )
}

pub(super) fn bases(patches: &[Patch]) -> Result<Vec<Block>> {
    let head = [
        "patch",
        "degree",
        "net, power basis",
        "net, Bernstein basis",
        "net, rounded exact",
        "surface, power basis",
        "surface, Bernstein basis",
        "surface, rounded exact",
    ];
    measured(&head, patches, |patch| {
        let (degree, errors) = conversion_errors(patch)?;
        Ok([degree.to_string()]
            .into_iter()
            .chain((0..2).flat_map(|kind| errors.iter().map(move |route| error(route[kind]))))
            .collect())
    })
}
