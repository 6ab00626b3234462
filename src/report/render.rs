//! From a section to its blocks, by its kind.

use itertools::Itertools;

use super::asking::Asking;
use super::content::{Block, Inline};
use super::prose::paragraphs;
use super::section::{Section, parsed};
use super::{cards, figures, matrices, nets, results, solutions, tables, verdicts};
use crate::Result;
use crate::cancel::checkpoint;
use crate::error::ensure;
use crate::request::CodeRequest;

pub(super) fn blocks(asking: &Asking) -> Result<Vec<Block>> {
    let section = asking.section;
    let mut blocks =
        section.heading.iter().map(|heading| Block::Heading(2, heading.clone())).collect_vec();
    blocks.extend(section.text.iter().flat_map(|text| paragraphs(text)));
    blocks.extend(match section {
        Section { claim: Some(names), .. } => verdicts::claims(asking, names.all())?,
        Section { card: Some(names), .. } => cards::cards(asking, names.all())?,
        Section { statement: Some(statement), .. } => verdicts::statement(asking, statement)?,
        Section { coefficients: Some(name), .. } => tables::coefficients(asking, name)?,
        Section { code: Some(name), .. } => vec![listing(asking, name)?],
        Section { convert: Some(file), .. } => results::conversion(asking, file)?,
        Section { matrix: Some(from), .. } => matrices::matrix(asking, from)?,
        Section { solve: Some(unknowns), .. } => solutions::solve(asking, unknowns.all())?,
        Section { conditions: Some(names), .. } => solutions::conditions(asking, names)?,
        Section { blossom: Some(map), .. } => nets::blossom(asking, map)?,
        Section { compose: Some(outer), .. } => nets::compose(asking, outer)?,
        Section { subdivide: Some(map), .. } => nets::subdivide(asking, map)?,
        Section { elevate: Some(map), .. } | Section { reduce: Some(map), .. } => {
            nets::degree(asking, map)?
        }
        Section { figure: Some(kind), .. } => vec![figures::figure(asking, kind)?],
        Section { targets: Some(names), .. } => results::targets(asking, names.all())?,
        Section { accuracy: Some(files), read_as, .. } => {
            results::accuracy(&asking.each_patch(files, read_as.as_deref())?)?
        }
        Section { bases: Some(files), .. } => {
            results::bases(&asking.each_patch(files, Some("gregory"))?)?
        }
        Section { link: Some(links), .. } => {
            vec![Block::List(
                links.iter().map(|own| link(own).map(|link| vec![link])).try_collect()?,
            )]
        }
        _ => Vec::new(),
    });
    // A verdict that was cut short is no result.
    checkpoint();
    Ok(blocks)
}

fn listing(asking: &Asking, name: &str) -> Result<Block> {
    let (language, derivatives) =
        (parsed(&asking.section.language)?, asking.section.derivatives.unwrap_or(0));
    let request = CodeRequest {
        scheme: asking.named(name)?,
        derivatives,
        language,
        title: None,
        case: asking.scheme()?,
    };
    request
        .run(None, asking.listener)
        .map(|(language, code)| Block::Listing(language.to_string(), code))
}

pub(super) fn link([name, text]: &[String; 2]) -> Result<Inline> {
    ensure!(
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c)),
        "a link names a report in the same folder, without its suffix"
    );
    Ok(Inline::Link(text.clone(), name.clone()))
}
