//! Whatever a file can hold, and the choice of format.

use std::borrow::Cow;

use itertools::Itertools;

use crate::Result;
use crate::basis::{Matrix, Net, SymbolicTable};
use crate::convert::{Conversion, Piece, Table};
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::join::Join;
use crate::nurbs::{Nurbs, NurbsFace};
use crate::patch::{Patch, Ribbons};
use crate::poly::Bezier;
use crate::scheme::{Family, SchemeKind};
use crate::surface::Surface;

/// The contents of a file.
///
/// ```
/// use polypatch::format::{Document, Format, WriteOptions};
/// let document = Document::parse(b"3 1 \n 1 0 0  0 0 0 \n 0 1 0  1 0 0 \n 0 0 1  0 1 1/3", Format::Sp)?;
/// let mut json = Vec::new();
/// document.write(&mut json, Format::Json, &WriteOptions::default())?;
/// assert_eq!(Document::parse(&json, Format::Json)?, document);
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Document {
    /// One patch.
    Patch(Patch),
    /// A Bézier curve, simplex or tensor product.
    Bezier(Bezier),
    /// An S-patch joined to a triangle, with its free points.
    Join(Join),
    /// Ribbons around a hole.
    Ribbons(Ribbons),
    /// A converted patch.
    Conversion(Conversion),
    /// A surface of many patches.
    Surface(Surface),
    /// A converted surface: the conversion of each of its patches.
    Conversions(Vec<Conversion>),
    /// Conversion coefficients.
    Table(Table),
    /// B-splines: those of one patch, or of each patch of a surface.
    Nurbs(Vec<Nurbs>),
    /// A matrix between two bases.
    Matrix(Matrix),
    /// A B-spline, or a Bézier map with parameters.
    Net(Net),
    /// Conversion coefficients that depend on parameters.
    SymbolicTable(SymbolicTable),
}

/// A Bézier map with no parameters becomes a [`Document::Bezier`].
impl From<Net> for Document {
    fn from(net: Net) -> Self {
        net.to_bezier().map_or(Self::Net(net), Self::Bezier)
    }
}

/// The faces of all B-splines, in order.
pub(super) fn faces(all: &[Nurbs]) -> impl Iterator<Item = &NurbsFace> {
    all.iter().flat_map(|nurbs| &nurbs.faces)
}

/// The pieces of all conversions, in order.
pub(super) fn pieces(all: &[Conversion]) -> impl Iterator<Item = &Piece> {
    all.iter().flat_map(|conversion| &conversion.pieces)
}

impl Document {
    /// Returns every patch of the document, for B-splines their Bézier patches; fails if it holds none.
    pub fn patches(&self) -> Result<Vec<Patch>> {
        match self {
            Self::Patch(patch) | Self::Join(Join { patch, .. }) => Ok(vec![patch.clone()]),
            Self::Conversion(conversion) => conversion.patches(),
            Self::Surface(surface) => Ok(surface.patches().to_vec()),
            Self::Conversions(all) => all.iter().map(Conversion::patches).flatten_ok().collect(),
            Self::Nurbs(all) => faces(all).map(NurbsFace::patches).flatten_ok().collect(),
            Self::Bezier(net) => {
                let polygon = match net.shape() {
                    [simplex] if simplex.dimension == 2 => Polygon::unit_triangle(),
                    [simplex] if simplex.dimension > 2 => {
                        Polygon::inscribed(simplex.dimension + 1)?
                    }
                    _ => Polygon::unit_square(),
                };
                Ok(vec![Patch::from_bezier(net, polygon)?])
            }
            Self::Net(net) => {
                net.check_numbers()?;
                ensure!(
                    !net.is_spline() || net.shape().len() == 2,
                    "only a B-spline of two variables is a surface; `net copy` writes any in another format"
                );
                net.pieces()?
                    .iter()
                    .map(|piece| Self::Bezier(piece.to_bezier()?).only_patch())
                    .collect()
            }
            Self::Ribbons(_) => {
                Err(invalid!("these are ribbons; say with ‹as› which scheme is to fill them"))
            }
            Self::Matrix(_) => Err(invalid!("this is a matrix, not a patch")),
            Self::Table(_) | Self::SymbolicTable(_) => {
                Err(invalid!("this is a table of coefficients, not a patch"))
            }
        }
    }

    /// [`Self::patches`] as a surface, with its creases if it has any.
    pub(crate) fn surface(&self) -> Result<Cow<'_, Surface>> {
        match self {
            Self::Surface(surface) => Ok(Cow::Borrowed(surface)),
            Self::Conversions(all) => Surface::of_conversions(all).map(Cow::Owned),
            other => Surface::new(other.patches()?).map(Cow::Owned),
        }
    }

    /// The documents that a surface consists of; none for any other document.
    pub(super) fn parts(&self) -> Box<dyn Iterator<Item = Self> + '_> {
        match self {
            Self::Surface(surface) => Box::new(surface.patches().iter().cloned().map(Self::Patch)),
            Self::Conversions(all) => Box::new(all.iter().cloned().map(Self::Conversion)),
            Self::Nurbs(all) => Box::new(all.iter().map(|nurbs| Self::Nurbs(vec![nurbs.clone()]))),
            _ => Box::new(std::iter::empty()),
        }
    }

    /// Returns the patch at `index`, or the only one, read as a patch of `family` if that is given.
    pub fn patch(&self, index: Option<usize>, family: Option<Family>) -> Result<Patch> {
        self.patch_as(index, family.map(SchemeKind::from).as_ref())
    }

    /// Returns the document's one patch; fails if it has none, or several.
    pub fn only_patch(&self) -> Result<Patch> {
        self.patch_as(None, None)
    }

    /// Returns [`Self::patch`] as a patch of any kind, a scheme file's included.
    pub fn patch_as(&self, index: Option<usize>, kind: Option<&SchemeKind>) -> Result<Patch> {
        if let (Self::Ribbons(ribbons), Some(kind)) = (self, kind) {
            return ribbons.fill_as(kind, Polygon::inscribed(ribbons.sides().len())?);
        }
        let mut patches = self.patches()?;
        let count = patches.len();
        let is_chosen = index.is_some() || count == 1;
        ensure!(is_chosen, "there are {count} patches; choose one with ‹patch›");
        ensure!(index.unwrap_or(0) < count, "there are {count} patches, counted from 0");
        let patch = patches.swap_remove(index.unwrap_or(0));
        kind.into_iter().try_fold(patch, |patch, kind| patch.read_as_kind(kind))
    }
}
