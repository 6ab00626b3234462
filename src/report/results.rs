//! Sections of conversions and measurements.

use itertools::{Itertools, chain};
use sha2::{Digest, Sha256};

use super::asking::{Asking, count};
use super::content::{Block, Inline, Line, cells, number, paragraph, table, text};
use super::prose::with_scripts;
use super::section::{Section, parsed};
use crate::claims::Span;
use crate::convert::{Conversion, Target};
use crate::error::{ensure, invalid};
use crate::float::accuracy::{conversion_errors, evaluation_error};
use crate::format::Document;
use crate::number::{Field, Number};
use crate::patch::Patch;
use crate::poly::Bezier;
use crate::request::{ConvertRequest, FitOptions, Goal};
use crate::scheme::Scheme;
use crate::{Error, Result, parallel};

/// A table with no more nonzero entries than this is shown whole.
const SHOWN_WHOLE: usize = 40;
/// The rows of an excerpt.
const EXCERPT: usize = 8;

/// The SHA-256 of all values: each number's coefficients in lowest terms, with a space after each
/// and a line end after the last.
pub(super) fn digest<'a>(field: Field, nets: impl Iterator<Item = &'a Bezier>) -> String {
    let mut hash = Sha256::new();
    for value in nets.flat_map(|net| net.each_point(Number::unreduced)).flatten() {
        hash.update(format!("{} \n", value.lifted(field).coefficients().iter().format(" ")));
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(super) fn facts(document: &Document, digest: String) -> Vec<Block> {
    let summary = document.summary();
    let facts = summary.facts.iter().filter(|(name, value)| name != "domain" || value.len() <= 200);
    let mut lines =
        facts.map(|(name, value)| with_scripts(&format!("{name}: {value}"))).collect_vec();
    lines.push(vec![text("SHA-256 of all exact values: "), Inline::Code(digest)]);
    lines.extend(summary.notes.iter().map(|note| vec![text(format!("note: {note}"))]));
    vec![paragraph(format!("The {}:", summary.title)), Block::List(lines)]
}

pub(super) fn exact(goal: Goal) -> Result<Target> {
    match goal {
        Goal::Exact(target) => Ok(target),
        _ => Err(invalid!("`nurbs` is a target of `convert` only")),
    }
}

/// Evenly spread rows, with a sentence that says whether they are all.
pub(super) fn excerpt(
    head: Vec<Line>,
    count: usize,
    what: &str,
    row: impl Fn(usize) -> Vec<Line>,
) -> [Block; 2] {
    if count <= SHOWN_WHOLE {
        return [paragraph(format!("All {count} {what}:")), table(head, (0..count).map(row))];
    }
    let chosen = (0..EXCERPT).map(|k| k * (count - 1) / (EXCERPT - 1));
    [paragraph(format!("{EXCERPT} of the {count} {what}:")), table(head, chosen.map(row))]
}

pub(super) fn conversion(asking: &Asking, file: &str) -> Result<Vec<Block>> {
    let Section { tolerance, angle, nurbs_degree, .. } = asking.section;
    let (document, input) = (asking.document(file)?, asking.input()?);
    let angle = parsed::<Number>(angle)?.map(|angle| angle.to_f64()).transpose()?;
    let fit = FitOptions { tolerance: parsed(tolerance)?, angle, nurbs_degree: *nurbs_degree };
    let request = ConvertRequest { exact: asking.exact()?, input, fit, notes_unscaled: false };
    let document = request.run(&document, None, asking.listener)?;
    let all = match &document {
        Document::Conversion(only) => std::slice::from_ref(only),
        Document::Conversions(all) => all,
        _ => {
            let summary = document.summary();
            let rows = summary.facts.into_iter().filter(|(name, _)| name != "domain");
            let rows = rows.map(|(name, value)| cells([name, value]));
            return Ok(vec![table(cells([summary.title, String::new()]), rows)]);
        }
    };
    let field =
        all.iter().try_fold(Field::rationals(), |field, next| field.common(next.field()))?;
    let digest =
        digest(field, all.iter().flat_map(|conversion| &conversion.pieces).map(|piece| &piece.net));
    let (net, several) = (all[0].pieces[0].net.clone(), all.len() + all[0].pieces.len() > 2);
    let (labels, points) = (net.labels(), net.points());
    let axes = (0..net.dimension())
        .map(|c| ["wx", "wy", "wz"].get(c).map_or(format!("wx{c}"), |axis| axis.to_string()));
    let row = |k: usize| {
        chain!(cells([&labels[k]]), points[k].iter().map(|x| vec![number(x)])).collect_vec()
    };
    let which = if several { " of patch 0" } else { "" };
    let head = cells(chain!(["point".to_owned()], axes, ["w".to_owned()]));
    let rows = excerpt(head, points.len(), &format!("homogeneous control points{which}"), row);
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
    let kind = |name: &String| options.kind(&asking.named(name)?, asking.listener);
    let kinds: Vec<_> = names.iter().map(kind).try_collect()?;
    let cases = kinds.iter().cartesian_product(sides.iter()).filter_map(|(kind, n)| {
        let scheme = kind.scheme_with_sides(Some(n), degree).ok()?;
        scheme.labels().is_ok().then_some((scheme, n))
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
        let case = [scheme.kind().to_string(), n.to_string(), target.to_string()];
        let sizes = [pieces.len().to_string(), degrees, weights.count.to_string(), range];
        Ok([cells(case), cells(sizes), vec![vec![bad]]].concat())
    };
    let rows = parallel::try_map(&cases.cartesian_product(targets).collect_vec(), row)?;
    ensure!(!rows.is_empty(), "none of these schemes has these sides and this degree");
    let head = ["scheme", "n", "target", "patches", "degree", "points", "weights", "not positive"];
    Ok(vec![table(cells(head), rows)])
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
    Ok(vec![table(cells(head), parallel::try_map(patches, row)?)])
}

pub(super) fn accuracy(patches: &[Patch]) -> Result<Vec<Block>> {
    let head = ["patch", "points", "largest error", "of its trimmed tensor form"];
    measured(&head, patches, |patch| {
        let (count, largest) = evaluation_error(patch)?;
        let tensor = patch.convert(Target::Tensor)?;
        let of_tensor = if tensor.weights.is_positive() {
            error(evaluation_error(&tensor.patches()?[0])?.1)
        } else {
            "weights not positive".into()
        };
        Ok(vec![count.to_string(), error(largest), of_tensor])
    })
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
        let errors = (0..2).flat_map(|kind| errors.iter().map(move |route| error(route[kind])));
        Ok([degree.to_string()].into_iter().chain(errors).collect())
    })
}
