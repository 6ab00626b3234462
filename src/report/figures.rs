//! Sections of figures.

use super::asking::Asking;
use super::content::Block;
use super::results::exact;
use super::section::parsed;
use crate::error::{ensure, invalid};
use crate::expr::Expr;
use crate::format::Document;
use crate::plot::{Figure, Shading};
use crate::request::ViewRequest;
use crate::{Error, Label, Result};

const BANDS: usize = 20;
const KINDS: [&str; 9] =
    ["contours", "blend", "domain", "polygon", "split", "labels", "net", "surface", "viewer"];

pub(super) fn figure(asking: &Asking, kind: &str) -> Result<Block> {
    let Asking { section, listener, .. } = *asking;
    let missing = |key: &str| invalid!("a `{kind}` figure needs `{key}`");
    let shading = || Ok::<_, Error>(parsed(&section.shading)?.unwrap_or(Shading::Isophotes));
    let shown = || {
        let (document, input) = (
            asking.document(section.file.as_ref().ok_or_else(|| missing("file"))?)?,
            asking.input()?,
        );
        let document = if input.is_plain() {
            document
        } else {
            Document::Patch(input.patch(&document, listener)?)
        };
        let Some(target) = asking.goal()?.map(exact).transpose()? else { return Ok(document) };
        document.surface()?.convert(target).map(Document::Conversions)
    };
    let patches = || shown()?.patches();
    let scheme = || {
        let name = asking.named(section.scheme.as_ref().ok_or_else(|| missing("scheme"))?)?;
        asking.scheme()?.resolve(&name, listener)
    };
    let figure = match kind {
        "contours" => {
            let formula = section.formula.as_ref().ok_or_else(|| missing("formula"))?;
            let polygon = asking.polygon()?;
            Figure::contours(&Expr::parse(formula, Some(&polygon))?, &polygon, BANDS)?
        }
        "blend" => {
            let (scheme, polygon) = scheme()?;
            let label: Label = parsed(&section.label)?.ok_or_else(|| missing("label"))?;
            Figure::contours(&scheme.blend(&polygon, &label)?, &polygon, BANDS)?
        }
        "domain" => Figure::domain(&asking.polygon()?)?,
        "polygon" => Figure::polygon(&asking.polygon()?)?,
        "split" => Figure::split(&asking.polygon()?)?,
        "labels" => scheme().and_then(|(scheme, polygon)| Figure::labels(&scheme, &polygon))?,
        "net" => Figure::net(&patches()?, parsed(&section.view)?)?,
        "surface" | "viewer" => Figure::surface(&patches()?, shading()?, parsed(&section.view)?)?,
        other => return Err(Error::unknown("figure", other, KINDS)),
    };
    let frame = || {
        let (title, view, resolution) =
            (section.caption.clone(), parsed(&section.view)?, section.resolution);
        let (up, range) = (parsed(&section.up)?, parsed(&section.range)?);
        let request = ViewRequest {
            title,
            shading: shading()?,
            view,
            up,
            range,
            resolution,
            unchecked: false,
        };
        request.run(&shown()?, listener).map(|viewer| viewer.frame())
    };
    let frame = (kind == "viewer").then(frame).transpose()?;
    let has_keys = section.up.is_some() || section.range.is_some() || section.resolution.is_some();
    ensure!(
        frame.is_some() || !has_keys,
        "`up`, `range` and `resolution` are for a `viewer` figure"
    );
    Ok(Block::Figure {
        svg: figure.svg(),
        kind: kind.into(),
        caption: section.caption.clone(),
        frame,
    })
}
