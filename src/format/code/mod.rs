//! Source code that evaluates a scheme, and needs nothing of this crate.

mod about;
mod languages;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;

use super::export::prefix_of;
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::float::listing::Listing;
use crate::float::{Blends, jet_length};
use crate::scheme::Scheme;
use crate::{Error, Result};

/// A language of generated code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// `c`: a header in C99, which needs only `math.h`.
    C,
    /// `rust`: a module.
    Rust,
    /// `python`: a module that needs NumPy, and takes arrays of points.
    Python,
    /// `glsl`: functions in single precision, for GLSL 3.30 or GLSL ES 3.00 and later.
    Glsl,
    /// `wgsl`: functions in single precision, for WebGPU.
    Wgsl,
}

/// Each language with its name and its suffix.
const LANGUAGES: [(Language, &str, &str); 5] = [
    (Language::C, "c", "h"),
    (Language::Rust, "rust", "rs"),
    (Language::Python, "python", "py"),
    (Language::Glsl, "glsl", "glsl"),
    (Language::Wgsl, "wgsl", "wgsl"),
];

/// What generated code is to hold.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CodeOptions {
    /// The highest order of its derivatives: 0, 1 or 2.
    pub derivatives: usize,
    /// Its name. In C and the shaders, its first words replace the prefix `polypatch`.
    pub title: Option<String>,
}

/// The parts of a source file that all languages share.
struct Module {
    prefix: String,
    /// The numbers of control points, and of vectors that a point of the surface has.
    count: usize,
    rows: usize,
    values: Listing,
    derivatives: Option<Listing>,
}

impl Scheme {
    /// Returns source code that evaluates the blending functions on a polygon, and the surface of any net with unit weights.
    ///
    /// ```
    /// use polypatch::format::{CodeOptions, Language};
    /// use polypatch::{Family, Polygon, Scheme};
    /// let code = Scheme::new(Family::Gregory, 5, 3).code(&Polygon::inscribed(5)?, Language::C, &CodeOptions::default())?;
    /// assert!(code.contains("#define POLYPATCH_POINTS 20") && code.len() < 10_000);
    /// # Ok::<(), polypatch::Error>(())
    /// ```
    pub fn code(
        &self,
        polygon: &Polygon,
        language: Language,
        options: &CodeOptions,
    ) -> Result<String> {
        let order = options.derivatives;
        ensure!(order <= 2, "the order of derivatives is 0, 1 or 2, not {order}");
        let (blends, spelling) = (Blends::new(self, polygon)?, language.spelling());
        let prefix = prefix_of(options.title.as_deref());
        let is_reserved =
            language == Language::Glsl && matches!(prefix.split('_').next(), Some("gl" | "webgl"));
        let module = Module {
            prefix: if is_reserved { format!("polypatch_{prefix}") } else { prefix },
            count: blends.count(),
            rows: jet_length(order),
            values: blends.listing(0, &spelling)?,
            derivatives: (order > 0).then(|| blends.listing(order, &spelling)).transpose()?,
        };
        let body = language.written(&module);
        let listings = || [&module.values].into_iter().chain(&module.derivatives);
        let mut formulas = listings()
            .flat_map(|own| own.statements.iter().map(|(_, own)| own).chain(&own.outputs));
        if formulas.any(|own| own.contains("inf") || own.contains("NaN")) {
            return Err(Error::Limit(format!(
                "a constant of this scheme is past the range of numbers in {language}"
            )));
        }
        let clearances = [0, order].map(|order| blends.clearance(order, &spelling));
        let mark = if language == Language::Python { "#" } else { "//" };
        let about = about::lines(self, polygon, options, clearances)?;
        Ok(format!(
            "{}\n{body}",
            about.iter().map(|line| format!("{mark} {line}").trim_end().to_owned()).join("\n")
        ))
    }
}

impl Language {
    /// Returns the language that a file's suffix stands for.
    pub fn of_path(path: &Path) -> Result<Self> {
        let found = LANGUAGES
            .iter()
            .find(|own| path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case(own.2)));
        found.map(|own| own.0).ok_or_else(|| {
            invalid!("{} has none of the suffixes .h, .rs, .py, .glsl and .wgsl; choose one, or give ‹language›", path.display())
        })
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = LANGUAGES.iter().find(|own| own.1.eq_ignore_ascii_case(name));
        found
            .map(|own| own.0)
            .ok_or_else(|| Error::unknown("language", name, LANGUAGES.map(|own| own.1)))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(LANGUAGES.iter().find(|own| own.0 == *self).map_or("", |own| own.1))
    }
}
