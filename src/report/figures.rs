//! Sections of figures.

use itertools::Itertools;

use super::asking::Asking;
use super::content::Block;
use super::results::exact;
use super::section::parsed;
use crate::error::invalid;
use crate::expr::Expr;
use crate::plot::{Figure, Shading};
use crate::request::ViewRequest;
use crate::{Error, Label, Result};

const BANDS: usize = 20;
const KINDS: [&str; 6] = ["contours", "blend", "domain", "net", "surface", "viewer"];

pub(super) fn figure(asking: &Asking, kind: &str) -> Result<Block> {
    let Asking { section, listener, .. } = *asking;
    let missing = |key: &str| invalid!("a `{kind}` figure needs `{key}`");
    let shading = || Ok::<_, Error>(parsed(&section.shading)?.unwrap_or(Shading::Isophotes));
    let patches = || {
        let document = asking.document(section.file.as_ref().ok_or_else(|| missing("file"))?)?;
        let patches = asking.input()?.patches(&document, listener)?;
        let Some(target) = asking.goal()?.map(exact).transpose()? else { return Ok(patches) };
        let converted = patches.iter().map(|patch| patch.convert(target)?.patches());
        converted.flatten_ok().collect::<Result<Vec<_>>>()
    };
    let figure = match kind {
        "contours" => {
            let formula = section.formula.as_ref().ok_or_else(|| missing("formula"))?;
            let polygon = asking.polygon()?;
            Figure::contours(&Expr::parse(formula, Some(&polygon))?, &polygon, BANDS)?
        }
        "blend" => {
            let name = asking.named(section.scheme.as_ref().ok_or_else(|| missing("scheme"))?)?;
            let (scheme, polygon) = asking.scheme()?.resolve(&name, listener)?;
            let label: Label = parsed(&section.label)?.ok_or_else(|| missing("label"))?;
            Figure::contours(&scheme.blend(&polygon, &label)?, &polygon, BANDS)?
        }
        "domain" => Figure::domain(&asking.polygon()?)?,
        "net" => Figure::net(&patches()?, parsed(&section.view)?)?,
        "surface" | "viewer" => Figure::surface(&patches()?, shading()?, parsed(&section.view)?)?,
        other => return Err(Error::unknown("figure", other, KINDS)),
    };
    let svg = section.caption.iter().fold(figure, |figure, caption| figure.titled(caption)).svg();
    let frame = || {
        let (title, view) = (section.caption.clone(), parsed(&section.view)?);
        let request = ViewRequest { title, shading: shading()?, view, unchecked: false };
        request.run(&patches()?, listener).map(|viewer| viewer.frame())
    };
    let description = section.caption.clone().unwrap_or_else(|| kind.into());
    Ok(Block::Figure { svg, description, frame: (kind == "viewer").then(frame).transpose()? })
}
