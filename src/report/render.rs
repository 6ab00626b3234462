//! From a section to its blocks, by its kind.

use std::path::Path;

use itertools::Itertools;

use super::content::{Block, Inline, paragraphs};
use super::section::Section;
use super::{cards, figures, results, verdicts};
use crate::Result;
use crate::error::ensure;
use crate::scheme::Family;

pub(super) fn blocks(section: &Section, folder: &Path) -> Result<Vec<Block>> {
    let mut blocks =
        section.heading.iter().map(|heading| Block::Heading(2, heading.clone())).collect_vec();
    blocks.extend(section.text.iter().flat_map(|text| paragraphs(text)));
    blocks.extend(match section {
        Section { claim: Some(names), .. } => verdicts::claims(section, names.all(), folder)?,
        Section { card: Some(names), .. } => cards::cards(section, names.all(), folder)?,
        Section { statement: Some(statement), .. } => {
            verdicts::statement(section, statement, folder)?
        }
        Section { coefficients: Some(name), .. } => {
            results::coefficients(section, &section.kind(folder, name)?)?
        }
        Section { convert: Some(file), .. } => {
            results::conversion(section, &section.patches(folder, file)?)?
        }
        Section { figure: Some(kind), .. } => vec![figures::figure(section, kind, folder)?],
        Section { targets: Some(names), .. } => results::targets(section, names.all(), folder)?,
        Section { accuracy: Some(files), .. } => {
            results::accuracy(&section.each_patch(folder, files, section.read_as(folder)?)?)?
        }
        Section { bases: Some(files), .. } => {
            results::bases(&section.each_patch(folder, files, Some(Family::Gregory.into()))?)?
        }
        Section { link: Some(links), .. } => {
            vec![Block::List(links.iter().map(link).try_collect()?)]
        }
        _ => Vec::new(),
    });
    Ok(blocks)
}

fn link([name, text]: &[String; 2]) -> Result<Vec<Inline>> {
    ensure!(
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c)),
        "a link names a report in the same folder, without its suffix"
    );
    Ok(vec![Inline::Link(text.clone(), name.clone())])
}
