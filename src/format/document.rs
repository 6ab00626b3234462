//! Whatever a file can hold, and the choice of format.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;

use super::decode::{decode, read_bytes};
use super::rows::Decimals;
use super::{Unit, bv, cad, export, gbp, json, sp, text, trp};
use crate::convert::{Conversion, Table};
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::join::Join;
use crate::number::Number;
use crate::nurbs::{Nurbs, NurbsFace};
use crate::patch::{Patch, Ribbons};
use crate::poly::Bezier;
use crate::scheme::{Family, SchemeKind};
use crate::surface::Surface;
use crate::{Error, Result};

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
}

/// A file format. Each is named by its usual suffix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `text` or `txt`, for people to read.
    Text,
    /// `json`: exact, and holds every document.
    Json,
    /// `gbp`: a Generalized Bézier patch's net.
    Gbp,
    /// `sp`: an S-patch's net.
    Sp,
    /// `csv`: one number a row, exact and rounded.
    Csv,
    /// `latex` or `tex`: long tables.
    Latex,
    /// `python` or `py`: exact SymPy numbers.
    Python,
    /// `mathematica`, `wl` or `m`: an association of exact numbers.
    Mathematica,
    /// `npy`: NumPy's array of doubles.
    Npy,
    /// `c` or `h`: arrays of doubles.
    C,
    /// `rust` or `rs`: arrays of doubles.
    Rust,
    /// `step` or `stp`: STEP, application protocol 214.
    Step,
    /// `iges` or `igs`: IGES 5.3.
    Iges,
    /// `trp`: a toric patch's net.
    Trp,
    /// `bpt`: polynomial tensor product patches. It is only read.
    Bpt,
    /// `bv`: BezierView's triangles and tensor product patches.
    Bv,
}

/// Each format's names; the first is how it is shown.
const NAMES: &[(Format, &[&str])] = &[
    (Format::Text, &["text", "txt"]),
    (Format::Json, &["json"]),
    (Format::Gbp, &["gbp"]),
    (Format::Sp, &["sp"]),
    (Format::Trp, &["trp"]),
    (Format::Bpt, &["bpt"]),
    (Format::Bv, &["bv"]),
    (Format::Csv, &["csv"]),
    (Format::Latex, &["latex", "tex"]),
    (Format::Python, &["python", "py"]),
    (Format::Mathematica, &["mathematica", "wl", "m"]),
    (Format::Npy, &["npy"]),
    (Format::C, &["c", "h"]),
    (Format::Rust, &["rust", "rs"]),
    (Format::Step, &["step", "stp"]),
    (Format::Iges, &["iges", "igs"]),
];

/// How to write a document.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Decimals of this many significant digits in place of exact numbers.
    pub digits: Option<usize>,
    /// A name for the contents, in the formats for other programs. It always stays text.
    pub title: Option<String>,
    /// The unit of a STEP or IGES file; millimetres by default.
    pub unit: Option<Unit>,
    /// IGES: each face as a trimmed surface of its own, for readers that have no shells and solids.
    pub separate_faces: bool,
    /// What the text format calls a Bézier map's parameters, if not t, or u, v and w.
    pub variables: Vec<String>,
}

impl WriteOptions {
    /// A number for people: exact, or in the digits asked for.
    pub(super) fn shown(&self, number: &Number) -> String {
        self.digits.map_or_else(|| number.to_string(), |digits| number.approximately(digits))
    }
}

impl Format {
    /// Returns the format that a file's suffix names, in upper or lower case.
    pub fn of_path(path: &Path) -> Result<Self> {
        let suffix = path
            .extension()
            .ok_or_else(|| invalid!("no suffix to tell the format by, such as .json"));
        suffix
            .and_then(|suffix| suffix.to_string_lossy().parse())
            .map_err(|error| error.in_file(path))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        ensure!(
            !["obj", "off", "ply", "stl"].iter().any(|mesh| mesh.eq_ignore_ascii_case(name)),
            "`{name}` is a format for polygon meshes, not for patches; `spline` makes a surface from an .obj or .off file, and `mesh` writes triangles"
        );
        let found = NAMES
            .iter()
            .find(|(_, names)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
        found
            .map(|(format, _)| *format)
            .ok_or_else(|| Error::unknown("format", name, NAMES.iter().map(|(_, names)| names[0])))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        NAMES
            .iter()
            .filter(|(format, _)| format == self)
            .try_for_each(|(_, names)| f.write_str(names[0]))
    }
}

impl Document {
    /// Reads a `.json`, `.gbp`, `.sp`, `.trp`, `.bpt` or `.bv` file. Those nets give a patch over its default polygon.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with_notes(path).map(|(document, _)| document)
    }

    /// Returns [`Self::read`], and a note on whatever was skipped or may be meant otherwise.
    pub fn read_with_notes(path: impl AsRef<Path>) -> Result<(Self, Vec<String>)> {
        let path = path.as_ref();
        let bytes = read_bytes(path).map_err(|error| error.in_file(path))?;
        let (format, text, mut notes) = (Format::of_path(path)?, decode(&bytes), Vec::new());
        drop(bytes);
        let document =
            Self::of_text(text, format, &mut notes).map_err(|error| error.in_file(path))?;
        if let Self::Patch(patch) = &document {
            notes.extend(patch.scheme().kind().warnings());
        }
        Ok((document, notes.iter().map(|note| format!("{}: {note}", path.display())).collect()))
    }

    /// Reads the contents of a file, in any common encoding.
    pub fn parse(bytes: &[u8], format: Format) -> Result<Self> {
        Self::of_text(decode(bytes), format, &mut Vec::new())
    }

    fn of_text(text: Result<String>, format: Format, notes: &mut Vec<String>) -> Result<Self> {
        match format {
            Format::Json => json::read(&text?),
            Format::Gbp => gbp::read(&text?).map(Self::Patch),
            Format::Sp => sp::read(&text?).map(Self::Patch),
            Format::Trp => trp::read(&text?).map(Self::Patch),
            Format::Bpt => bv::read_bpt(&text?).map(Self::Surface),
            Format::Bv => bv::read_bv(&text?, notes).map(Self::Surface),
            _ => Err(invalid!(
                "the format `{format}` is only written; patches are read from .json, .gbp, .sp, .trp, .bpt and .bv"
            )),
        }
    }

    /// Writes the document, and returns a note on everything that the format did not keep.
    /// Fails if the format cannot hold it.
    pub fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        options: &WriteOptions,
    ) -> Result<Vec<String>> {
        if let Some(digits) = options.digits {
            Number::one().to_decimal(digits)?;
            ensure!(
                format != Format::Json,
                "JSON is always exact; decimals are for the other formats"
            );
        }
        ensure!(
            options.unit.is_none() || matches!(format, Format::Step | Format::Iges),
            "only STEP and IGES have a unit"
        );
        ensure!(!options.separate_faces || format == Format::Iges, "only IGES has separate faces");
        let has_title = !matches!(
            format,
            Format::Text | Format::Json | Format::Gbp | Format::Sp | Format::Trp | Format::Bv
        );
        ensure!(options.title.is_none() || has_title, "the format `{format}` has no title");
        match format {
            Format::Step | Format::Iges => cad::write(out, self, format, options),
            Format::Csv
            | Format::Latex
            | Format::Python
            | Format::Mathematica
            | Format::Npy
            | Format::C
            | Format::Rust => export::write(out, self, format, options),
            Format::Bpt => Err(invalid!("the format `bpt` is only read; write .bv")),
            Format::Bv => {
                let mut decimals = Decimals::new(options.digits);
                let note = bv::write_bv(out, &self.patches()?, &mut decimals)?;
                Ok(decimals
                    .note("write .json to keep them exact")
                    .into_iter()
                    .chain(note)
                    .collect())
            }
            Format::Text => text::write(out, self, options).map(|()| Vec::new()),
            Format::Json => json::write(out, self).map(|()| Vec::new()),
            Format::Gbp | Format::Sp | Format::Trp => {
                let (patch, mut decimals) =
                    (self.only_patch()?.uncut()?, Decimals::new(options.digits));
                let write = match format {
                    Format::Gbp => gbp::write,
                    Format::Sp => sp::write,
                    _ => trp::write,
                };
                write(out, &patch, &mut decimals)?;
                let scheme = patch.scheme().program().map(|_| format!("a .{format} file holds only the net, so read it back with --as; .json keeps the scheme"));
                let kept = !patch.is_trimmed()
                    && patch.polygon().vertices() == patch.scheme().polygon()?.vertices();
                let domain = (!kept).then(|| format!("a .{format} file has no domain, so it reads back over the whole default polygon; write .json to keep this one"));
                Ok(decimals
                    .note("write .json to keep them exact")
                    .into_iter()
                    .chain(domain)
                    .chain(scheme)
                    .collect())
            }
        }
    }

    /// Writes the document [atomically](super::write_atomically) in the format of the file's suffix.
    pub fn save(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Vec<String>> {
        let format = Format::of_path(path.as_ref())?;
        super::write_atomically(path.as_ref(), |out| self.write(out, format, options))
    }

    /// Returns every patch of the document, for B-splines their Bézier patches; fails if it holds none.
    pub fn patches(&self) -> Result<Vec<Patch>> {
        match self {
            Self::Patch(patch) | Self::Join(Join { patch, .. }) => Ok(vec![patch.clone()]),
            Self::Conversion(conversion) => conversion.patches(),
            Self::Surface(surface) => Ok(surface.patches().to_vec()),
            Self::Conversions(all) => all.iter().map(Conversion::patches).flatten_ok().collect(),
            Self::Nurbs(all) => all
                .iter()
                .flat_map(|nurbs| &nurbs.faces)
                .map(NurbsFace::patches)
                .flatten_ok()
                .collect(),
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
            Self::Ribbons(_) => {
                Err(invalid!("these are ribbons; say with --as which scheme is to fill them"))
            }
            Self::Table(_) => Err(invalid!("this is a table of coefficients, not a patch")),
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
        ensure!(
            index.is_some() || count == 1,
            "there are {count} patches; choose one with --patch"
        );
        ensure!(index.unwrap_or(0) < count, "there are {count} patches, counted from 0");
        let patch = patches.swap_remove(index.unwrap_or(0));
        kind.into_iter().try_fold(patch, |patch, kind| patch.read_as_kind(kind))
    }
}
