//! Sections of coefficient tables, conversions and measurements.

use std::path::Path;

use itertools::Itertools;
use sha2::{Digest, Sha256};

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
use crate::scheme::{Scheme, SchemeKind};
use crate::surface::Surface;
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

fn targets_of(section: &Section) -> Result<Vec<Target>> {
    section
        .to
        .as_ref()
        .map_or(Ok(Vec::new()), |names| names.all().iter().map(|name| name.parse()).collect())
}

pub(super) fn target(section: &Section) -> Result<Option<Target>> {
    targets_of(section)?
        .into_iter()
        .at_most_one()
        .map_err(|_| invalid!("`to` must be one target here"))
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

pub(super) fn coefficients(section: &Section, kind: &SchemeKind) -> Result<Vec<Block>> {
    let (scheme, polygon) = section.scheme_on_polygon(kind, None)?;
    let target = target(section)?.unwrap_or_default();
    let table = scheme.coefficients(
        &if section.polygon.is_some() && target == Target::Tensor {
            scheme.within_unit_square(&polygon)?
        } else {
            polygon
        },
        target,
    )?;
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

pub(super) fn conversion(section: &Section, patches: &[Patch]) -> Result<Vec<Block>> {
    if section.to.as_ref().is_some_and(|to| to.all() == ["nurbs"]) {
        let mut options = crate::NurbsOptions::default();
        options.tolerance = parsed(&section.tolerance)?;
        options.angle = parsed::<crate::Number>(&section.angle)?
            .map_or(Ok(options.angle), |angle| angle.to_f64())?;
        options.degree = section.nurbs_degree.unwrap_or(options.degree);
        let summary =
            Document::Nurbs(Surface::new(patches.to_vec())?.to_nurbs(&options)?).summary();
        let rows = summary
            .facts
            .into_iter()
            .filter(|(name, _)| name != "domain")
            .map(|(name, value)| cells([name, value]));
        return Ok(vec![Block::Table(
            [cells([summary.title, String::new()])].into_iter().chain(rows).collect(),
        )]);
    }
    let is_exact =
        section.tolerance.is_none() && section.angle.is_none() && section.nurbs_degree.is_none();
    crate::error::ensure!(
        is_exact,
        "`tolerance`, `angle` and `nurbs_degree` go with `to = \"nurbs\"`"
    );
    let target = target(section)?.unwrap_or_default();
    let fitted = |patch: &Patch| {
        if section.polygon.is_some() && target == Target::Tensor {
            patch.with_polygon(patch.scheme().within_unit_square(patch.polygon())?)
        } else {
            Ok(patch.clone())
        }
    };
    let mut all = Surface::new(patches.iter().map(fitted).try_collect()?)?.convert(target)?;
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
    let document = if all.len() == 1 {
        Document::Conversion(all.remove(0))
    } else {
        Document::Conversions(all)
    };
    Ok(facts(&document, digest).into_iter().chain(rows).collect())
}

/// The degree, size and weights of each scheme's conversions, for unit weights.
pub(super) fn targets(section: &Section, names: &[String], folder: &Path) -> Result<Vec<Block>> {
    let sides = parsed::<Span>(&section.sides)?.ok_or_else(|| invalid!("give `sides`"))?;
    let degree =
        Section::count(&section.degree, "degree")?.ok_or_else(|| invalid!("give `degree`"))?;
    let targets = Some(targets_of(section)?).filter(|targets| !targets.is_empty()).unwrap_or(vec![
        Target::Tensor,
        Target::Quads,
        Target::Triangle,
    ]);
    let kinds: Vec<_> = names.iter().map(|name| section.kind(folder, name)).try_collect()?;
    let cases = kinds.iter().cartesian_product(sides.iter()).filter_map(|(kind, n)| {
        Some((
            kind.scheme_with_sides(Some(n), degree)
                .ok()
                .filter(|scheme| scheme.labels().is_ok())?,
            n,
        ))
    });
    let row = |((scheme, n), target): &((Scheme, usize), Target)| {
        let polygon =
            if section.moves() { section.polygon(Some(scheme.sides)) } else { scheme.polygon() };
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
