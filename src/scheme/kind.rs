//! A scheme before its sides and degree are chosen.

use std::fmt;
use std::path::PathBuf;

use super::definition::Domain;
use super::families::toric;
use super::file::{Program, Text};
use super::{Family, Scheme};
use crate::Result;
use crate::domain::Polygon;
use crate::error::ensure;
use crate::number::Rational;

/// A built-in family or a scheme file, with any options: all of a [`Scheme`] but its sides and degree.
///
/// ```
/// use polypatch::{Polygon, SchemeKind, Target};
/// let kind = SchemeKind::parse("net layers\nsurface sum(i, lambda[i]*P[i+1, 0, 0])")?;
/// let table = kind.scheme(5, 1).coefficients(&Polygon::inscribed(5)?, Target::Tensor)?;
/// assert_eq!(table.pieces[0].weights.degrees(), [3, 3]);
/// # Ok::<(), polypatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct SchemeKind(Scheme);

impl SchemeKind {
    /// Reads the text of a scheme file. An error names its line and column.
    pub fn parse(text: &str) -> Result<Self> {
        Self::of_file(text, None)
    }

    pub(crate) fn of_file(text: &str, path: Option<PathBuf>) -> Result<Self> {
        let text = Some(Text(Program::parse(text, path)?.into()));
        Ok(Self(Scheme { text, ..Scheme::new(Family::File, 0, 0) }))
    }

    /// Returns where its file may be meant otherwise than it is read, as where a `param` hides `d`.
    pub fn warnings(&self) -> Vec<String> {
        self.0.program().map(Program::warnings).unwrap_or_default()
    }

    /// Returns this kind with another value for one of its file's `param` lines.
    pub fn set(mut self, name: &str, value: Rational) -> Self {
        self.0.set_irrational.remove(name);
        self.0.set.insert(name.into(), value);
        self
    }

    /// Returns the family and its options, in a scheme whose sides and degree mean nothing.
    #[doc(hidden)]
    pub fn options(&self) -> &Scheme {
        &self.0
    }

    /// Returns the scheme whose domain has this many sides. It is checked where it is used.
    pub fn scheme(&self, sides: usize, degree: usize) -> Scheme {
        Scheme { sides, degree, ..self.0.clone() }
    }

    /// Returns the scheme on a polygon. A toric patch takes one with integer vertices for its lattice.
    pub fn scheme_on(&self, polygon: &Polygon, degree: usize) -> Scheme {
        let scheme = self.scheme(polygon.sides(), degree);
        if self.0.family != Family::Toric || scheme.lattice.is_some() {
            return scheme;
        }
        let on_vertices = Scheme { lattice: toric::integer_vertices(polygon), ..scheme.clone() };
        let fits = scheme.labels().and_then(|_| scheme.check_polygon(polygon)).is_ok();
        // A standard lattice stays for its own domain, and for an image that is too large for a lattice.
        let is_standard = |degree| {
            let standard = self.scheme(polygon.sides(), degree).polygon();
            standard.is_ok_and(|standard| standard.vertices() == polygon.vertices())
        };
        let stays =
            fits && (is_standard(1) || is_standard(degree) || on_vertices.labels().is_err());
        if stays { scheme } else { on_vertices }
    }

    /// Returns the scheme whose surface has this many sides, which for a Warren patch is more than
    /// its domain has. A family that has only one number of sides needs none.
    pub fn scheme_with_sides(&self, sides: Option<usize>, degree: usize) -> Result<Scheme> {
        (self.0.family.definition().sized)(self.scheme(0, degree), sides)
    }
}

impl From<Family> for SchemeKind {
    fn from(family: Family) -> Self {
        Self(Scheme::new(family, 0, 0))
    }
}

impl Scheme {
    /// Returns this scheme without its sides and degree.
    pub fn kind(&self) -> SchemeKind {
        SchemeKind(Self { sides: 0, degree: 0, ..self.clone() })
    }

    /// Returns [`Polygon::within_unit_square`]. Fails if that would change this scheme's surface,
    /// as it would where a scheme file names u, v or the vertices.
    pub fn within_unit_square(&self, polygon: &Polygon) -> Result<Polygon> {
        let fitted = polygon.within_unit_square();
        let is_same = fitted == *polygon || self.program().is_none_or(Program::is_affine);
        ensure!(
            is_same,
            "this scheme's formula depends on where the polygon lies; for `tensor`, give one within the unit square"
        );
        Ok(fitted)
    }

    /// Returns the default domain: a toric patch's lattice polygon, and otherwise the inscribed one.
    pub fn polygon(&self) -> Result<Polygon> {
        match self.domain() {
            Domain::Own(polygon) => Ok(polygon),
            _ => Polygon::inscribed(self.sides),
        }
    }
}

/// A family's name, or a file's title.
impl fmt::Display for SchemeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = self.0.text.as_ref().map(|text| text.0.title().unwrap_or("your scheme"));
        f.pad(title.unwrap_or(self.0.family.name()))
    }
}
