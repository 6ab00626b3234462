//! The formats by name, and how to write one.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::basis::Value;
use crate::error::{ensure, invalid};
use crate::number::Number;
use crate::{Error, Result};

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
    /// Text and LaTeX: a table as one grid for each control point.
    pub grids: bool,
    /// Text and LaTeX: only a table's first piece, where a symmetry gives the others.
    pub one_piece: bool,
}

impl WriteOptions {
    /// A number for people: exact, or in the digits asked for.
    pub(super) fn shown(&self, number: &Number) -> String {
        self.digits.map_or_else(|| number.to_string(), |digits| number.approximately(digits))
    }

    pub(super) fn shown_value(&self, value: &Value) -> String {
        value.number().map_or_else(|| value.to_string(), |number| self.shown(number))
    }

    pub(super) fn rearranges_table(&self) -> bool {
        self.grids || self.one_piece
    }
}

impl Format {
    pub(crate) fn is_cad(self) -> bool {
        matches!(self, Self::Step | Self::Iges)
    }

    /// Returns the format that a file's suffix names, in upper or lower case.
    pub fn of_path(path: &Path) -> Result<Self> {
        let Some(suffix) = path.extension() else {
            return Err(invalid!("no suffix to tell the format by, such as .json").in_file(path));
        };
        Self::from_str(&suffix.to_string_lossy()).map_err(|error| error.in_file(path))
    }
}

/// Whether a file's name ends in this suffix, in upper or lower case.
pub(super) fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(suffix))
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        ensure!(
            !["obj", "off", "ply", "stl"].iter().any(|mesh| mesh.eq_ignore_ascii_case(name)),
            "`{name}` is a format for polygon meshes, not for patches; `spline` makes a surface from an .obj or .off file, and `mesh` writes triangles"
        );
        for (format, names) in NAMES {
            if names.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                return Ok(*format);
            }
        }
        Err(Error::unknown("format", name, NAMES.iter().map(|(_, names)| names[0])))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = NAMES.iter().find(|(format, _)| format == self);
        f.write_str(found.map_or("", |(_, names)| names[0]))
    }
}

/// The unit of length that a CAD file declares. The numbers are written as they are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `mm`
    #[default]
    Millimetre,
    /// `cm`
    Centimetre,
    /// `m`
    Metre,
    /// `in`
    Inch,
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "mm" => Ok(Self::Millimetre),
            "cm" => Ok(Self::Centimetre),
            "m" => Ok(Self::Metre),
            "in" | "inch" => Ok(Self::Inch),
            _ => Err(Error::unknown("unit", name, ["mm", "cm", "m", "in"])),
        }
    }
}
