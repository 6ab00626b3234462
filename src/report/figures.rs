//! Sections of figures.

use std::path::Path;

use itertools::Itertools;

use super::content::Block;
use super::results::target;
use super::section::{Section, parsed};
use crate::error::invalid;
use crate::expr::Expr;
use crate::plot::{Figure, Shading, Viewer};
use crate::{Error, Result};

const BANDS: usize = 20;

pub(super) fn figure(section: &Section, kind: &str, folder: &Path) -> Result<Block> {
    let missing = |key: &str| invalid!("a `{kind}` figure needs `{key}`");
    let patches = || {
        let patches =
            section.patches(folder, section.file.as_ref().ok_or_else(|| missing("file"))?)?;
        let Some(target) = target(section)? else { return Ok(patches) };
        patches
            .iter()
            .map(|patch| patch.convert(target)?.patches())
            .flatten_ok()
            .collect::<Result<Vec<_>>>()
    };
    let figure = match kind {
        "contours" => {
            let (formula, polygon) = (
                section.formula.as_ref().ok_or_else(|| missing("formula"))?,
                section.polygon(None)?,
            );
            Figure::contours(&Expr::parse(formula, Some(&polygon))?, &polygon, BANDS)?
        }
        "blend" => {
            let (scheme, polygon) = section.scheme_on_polygon(
                &section.own_kind(folder)?.ok_or_else(|| missing("scheme"))?,
                None,
            )?;
            Figure::contours(
                &scheme
                    .blend(&polygon, &parsed(&section.label)?.ok_or_else(|| missing("label"))?)?,
                &polygon,
                BANDS,
            )?
        }
        "domain" => Figure::domain(&section.polygon(None)?)?,
        "net" => Figure::net(&patches()?, parsed(&section.view)?)?,
        "surface" | "viewer" => Figure::surface(
            &patches()?,
            parsed(&section.shading)?.unwrap_or(Shading::Isophotes),
            parsed(&section.view)?,
        )?,
        other => {
            return Err(Error::unknown(
                "figure",
                other,
                ["contours", "blend", "domain", "net", "surface", "viewer"],
            ));
        }
    };
    let svg = section.caption.iter().fold(figure, |figure, caption| figure.titled(caption)).svg();
    let frame = || {
        let viewer =
            section.caption.iter().fold(Viewer::new(&patches()?)?, |own, text| own.titled(text));
        let viewer = parsed(&section.view)?.into_iter().fold(viewer, Viewer::seen_from);
        Ok::<_, Error>(parsed(&section.shading)?.into_iter().fold(viewer, Viewer::shaded).frame())
    };
    let description = section.caption.clone().unwrap_or_else(|| kind.into());
    Ok(Block::Figure { svg, description, frame: (kind == "viewer").then(frame).transpose()? })
}
