//! STEP and IGES: converted patches as faces that share their edges.

mod brep;
mod gaps;
mod iges;
mod real;
mod sewing;
mod step;

use std::io::Write;

use itertools::Itertools;

use super::document::pieces;
use super::summary::{rounded_up, weight_range};
use super::{Document, Format, WriteOptions};
use crate::convert::{Conversion, Target};
use crate::domain::Placement;
use crate::error::{ensure, invalid};
use crate::nurbs::NurbsOptions;
use crate::patch::Patch;
use crate::scheme::Net;
use crate::surface::Surface;
use crate::{Error, Result};
use brep::Model;
use iges::Layout;

/// The highest degree that Open CASCADE takes.
const MAX_DEGREE: usize = 25;
/// Beyond this ratio of weights, Open CASCADE widens its tolerances.
const WEIGHT_SPAN: f64 = 1e6;

const SHELLS: &str = "the faces form a shell (entities 514 and 186); if a reader shows nothing, ‹separate-faces› writes a trimmed surface (144) for each";

fn highest_degree(conversions: &[Conversion]) -> usize {
    pieces(conversions).flat_map(|piece| piece.net.degrees()).max().unwrap_or(0)
}

fn is_positive(conversions: &[Conversion]) -> bool {
    conversions.iter().all(|conversion| conversion.weights.is_positive())
}

/// A surface's conversion to a target, and to [`Target::Tensor`] for the patches that stay whole.
fn converted(
    surface: &Surface,
    target: Target,
    stays_whole: impl Fn(&Patch) -> bool,
) -> Result<Vec<Conversion>> {
    let (whole, others): (Vec<_>, Vec<_>) =
        surface.patches().iter().cloned().partition(&stays_whole);
    let convert = |patches: Vec<Patch>, target: Target| match patches.is_empty() {
        true => Ok(Vec::new().into_iter()),
        false => Surface::new(patches)?.convert(target).map(Vec::into_iter),
    };
    let (mut whole, mut others) = (convert(whole, Target::Tensor)?, convert(others, target)?);
    let next = |patch: &Patch| if stays_whole(patch) { whole.next() } else { others.next() };
    let all = surface.patches().iter().filter_map(next).enumerate();
    Ok(all
        .map(|(k, converted)| Conversion { component: surface.component(k), ..converted })
        .collect())
}

impl Document {
    /// Returns patches in a form that CAD systems take, and a note that says which: the first of
    /// `targets` that has positive weights and a degree of 25 at most, or else B-splines. If
    /// [`Target::Tensor`] is among them, a tensor product patch stays whole in any case.
    pub fn for_cad(patches: Vec<Patch>, targets: &[Target]) -> Result<(Self, String)> {
        Self::surface_for_cad(&Surface::new(patches)?, targets)
    }

    /// [`Self::for_cad`], for a surface whose components stay apart.
    pub(crate) fn surface_for_cad(surface: &Surface, targets: &[Target]) -> Result<(Self, String)> {
        let kinds = surface.patches().iter().unique_by(|patch| patch.scheme().to_string());
        let degrees: Vec<_> = kinds
            .map(|patch| patch.scheme().facts(patch.polygon()).map(|facts| facts.degree_bound))
            .try_collect()?;
        // No net that is so far above the limit in general comes below it.
        let may_fit = degrees.iter().all(|&degree| degree <= 3 * MAX_DEGREE);
        for &target in targets.iter().filter(|_| may_fit) {
            let stays_whole = |patch: &Patch| {
                target == Target::Quads
                    && targets.contains(&Target::Tensor)
                    && matches!(patch.scheme().net(), Net::Grid)
            };
            let exact = match converted(surface, target, stays_whole) {
                Err(Error::Limit(_)) => continue,
                other => other?,
            };
            if is_positive(&exact) && highest_degree(&exact) <= MAX_DEGREE {
                let whole = match surface.patches().iter().any(stays_whole) {
                    true => ", with each tensor product patch as one face",
                    false => "",
                };
                let document = <[_; 1]>::try_from(exact)
                    .map_or_else(Self::Conversions, |[only]| Self::Conversion(only));
                let note = format!("the file holds the exact conversion to `{target}`{whole}");
                return Ok((document, note));
            }
        }
        let all = surface.to_nurbs(&NurbsOptions::default())?;
        let bound = rounded_up(all.iter().map(|nurbs| nurbs.bound).fold(0.0, f64::max));
        let note = format!(
            "CAD systems would refuse the exact conversion, so the file holds `nurbs`, within a proved bound of {bound}"
        );
        Ok((Self::Nurbs(all), note))
    }
}

/// What to say of a degree that Open CASCADE refuses.
fn degree_warning(conversions: &[Conversion]) -> Option<String> {
    let degree = Some(highest_degree(conversions)).filter(|&degree| degree > MAX_DEGREE)?;
    let split = |conversion: &Conversion| {
        let split = conversion.source.outline(&conversion.domain, Target::Quads).ok()?;
        Some(highest_degree(&[split]))
    };
    let kinds = conversions.iter().unique_by(|conversion| conversion.source.to_string());
    let way_out = match kinds.map(split).collect::<Option<Vec<_>>>() {
        Some(degrees) if degrees.iter().all(|&degree| degree <= MAX_DEGREE) => {
            format!("`‹to quads›` fits, at degree {}", degrees.iter().max().unwrap_or(&0))
        }
        Some(_) => "`‹to nurbs›` fits".into(),
        None => "`‹to nurbs›` fits, and `‹to quads›` may".into(),
    };
    Some(format!(
        "degree {degree} is above {MAX_DEGREE}, so Open CASCADE (FreeCAD, CadQuery) will not read this file; {way_out}"
    ))
}

fn exact_model(conversions: &[Conversion], notes: &mut Vec<String>) -> Result<Model> {
    for piece in pieces(conversions) {
        ensure!(
            !matches!(piece.placement, Placement::Polygon(_)),
            "CAD formats have tensor product patches only; convert ‹to tensor› or ‹to quads›"
        );
        ensure!(piece.net.dimension() == 3, "CAD formats need points x, y, z");
    }
    if !is_positive(conversions) {
        let weights = weight_range(conversions);
        let advice = conversions.iter().flat_map(Conversion::advice).unique().join("; ");
        return Err(invalid!("no CAD file is written with weights from {weights}: {advice}"));
    }
    notes.extend(degree_warning(conversions));
    Model::new(&Surface::of_conversions(conversions)?)
}

fn model(document: &Document, notes: &mut Vec<String>) -> Result<Model> {
    match document {
        Document::Conversion(conversion) => exact_model(std::slice::from_ref(conversion), notes),
        Document::Conversions(conversions) => exact_model(conversions, notes),
        Document::Nurbs(all) => Model::of_nurbs(all),
        other => {
            let (converted, note) =
                Document::surface_for_cad(&*other.surface()?, &[Target::Tensor, Target::Quads])?;
            notes.push(note);
            model(&converted, notes)
        }
    }
}

/// Writes STEP or IGES, and returns any warnings.
pub(super) fn write(
    out: &mut dyn Write,
    document: &Document,
    format: Format,
    options: &WriteOptions,
) -> Result<Vec<String>> {
    ensure!(options.digits.is_none(), "CAD files hold doubles, so they take no ‹digits›");
    let mut notes = Vec::new();
    let model = model(document, &mut notes)?;
    notes.extend(model.notes_on_gaps());
    notes.extend(Some(model.weight_span()).filter(|&span| span > WEIGHT_SPAN).map(|span| {
        format!("one face's weights span a factor of {span:.1e}, so a CAD system may import it with wide tolerances")
    }));
    let title = options.title.clone().unwrap_or_else(|| document.summary().title);
    let unit = options.unit.unwrap_or_default();
    match format {
        Format::Step => step::write(out, &model, &title, unit)?,
        _ if options.separate_faces || model.faces.len() == 1 => {
            iges::write(out, &model, &title, unit, Layout::Faces)?
        }
        _ => {
            iges::write(out, &model, &title, unit, Layout::Shells)?;
            notes.push(SHELLS.into());
        }
    }
    Ok(notes)
}

#[cfg(test)]
mod tests {
    use super::real::Real;

    #[test]
    fn reals_have_a_point_and_a_capital_exponent() {
        let written = [0.0, 1.0, 1e-5, 1e21, -2.5e-300].map(|x| Real(x).to_string());
        assert_eq!(written, ["0.0", "1.0", "1.0E-5", "1.0E21", "-2.5E-300"]);
    }
}
