//! One section of a study: its keys, and what they select.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize};

use crate::claims::{Selection, Span};
use crate::domain::{Parameter, Polygon};
use crate::error::{ensure, invalid};
use crate::format::decode::read_bytes;
use crate::format::{Document, Format, parse_obj};
use crate::patch::Patch;
use crate::scheme::{Scheme, SchemeKind};
use crate::{Error, Result, examples};

/// A value as the command line would take it; TOML may give it as a string or an integer.
#[derive(Debug, Serialize)]
pub(super) struct Word(String);

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => Ok(Self(text)),
            toml::Value::Integer(whole) => Ok(Self(whole.to_string())),
            other => Err(serde::de::Error::custom(format!(
                "expected a string or an integer, found a {}; put it in quotes",
                other.type_str()
            ))),
        }
    }
}

/// The value of a key that may be absent.
pub(super) fn parsed<T: FromStr<Err = Error>>(word: &Option<Word>) -> Result<Option<T>> {
    word.as_ref().map(|word| word.0.parse()).transpose()
}

pub(super) fn is_any(word: &Option<Word>) -> bool {
    word.as_ref().is_some_and(|word| word.0 == "any")
}

/// The value of a key that may be absent or `any`.
pub(super) fn unless_any<T: FromStr<Err = Error>>(word: &Option<Word>) -> Result<Option<T>> {
    if is_any(word) { Ok(None) } else { parsed(word) }
}

/// One string, or a list of them.
#[derive(Debug, Deserialize, Serialize)]
#[serde(untagged, expecting = "expected a string, or a list of strings")]
pub(super) enum Names {
    One(String),
    Many(Vec<String>),
}

impl Names {
    pub(super) fn all(&self) -> &[String] {
        match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Many(names) => names,
        }
    }
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Section {
    pub heading: Option<String>,
    pub text: Option<String>,
    pub claim: Option<Names>,
    pub card: Option<Names>,
    pub statement: Option<String>,
    pub coefficients: Option<String>,
    pub convert: Option<String>,
    pub figure: Option<String>,
    pub targets: Option<Names>,
    pub accuracy: Option<Names>,
    pub bases: Option<Names>,
    pub link: Option<Vec<[String; 2]>>,

    pub sides: Option<Word>,
    pub degree: Option<Word>,
    pub polygon: Option<Word>,
    pub domain: Option<String>,
    pub rotate: Option<Word>,
    pub on_side: Option<isize>,
    pub everywhere: Option<bool>,
    pub interior: Option<bool>,
    param: Option<Names>,
    pub to: Option<Names>,
    pub tolerance: Option<Word>,
    pub angle: Option<Word>,
    pub nurbs_degree: Option<usize>,
    #[serde(rename = "as")]
    read_as: Option<String>,
    set: Option<BTreeMap<String, Word>>,
    options: Option<toml::Table>,
    pub file: Option<String>,
    pub formula: Option<String>,
    scheme: Option<String>,
    pub label: Option<Word>,
    pub shading: Option<Word>,
    pub view: Option<Word>,
    pub caption: Option<String>,
}

/// Each kind of section, with the other keys that it reads.
const KINDS: [(&str, &str); 10] = [
    ("claim", "sides degree polygon scheme set options param"),
    ("card", "sides degree polygon set options param"),
    (
        "statement",
        "sides polygon domain rotate on_side everywhere interior param scheme degree set options",
    ),
    ("coefficients", "sides degree options set polygon domain rotate to"),
    ("convert", "as options set degree polygon domain rotate to tolerance angle nurbs_degree"),
    (
        "figure",
        "caption formula scheme label file as options set to shading view sides degree polygon domain rotate",
    ),
    ("targets", "sides degree domain to set"),
    ("accuracy", "as set"),
    ("bases", ""),
    ("link", ""),
];

impl Section {
    /// Refuses keys that do not go together.
    pub(super) fn check(&self) -> Result<()> {
        let given = serde_json::to_value(self).map_err(|error| invalid!("{error}"))?;
        let keys = given
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(_, value)| !value.is_null())
            .map(|(key, _)| key.as_str())
            .collect_vec();
        let kinds = KINDS.iter().filter(|(kind, _)| keys.contains(kind)).collect_vec();
        ensure!(
            kinds.len() <= 1,
            "a section does one thing, but this has `{}` and `{}`; start a new [[section]]",
            kinds[0].0,
            kinds[1].0
        );
        let (kind, own) = kinds.first().map_or(("text", ""), |&&kind| kind);
        match keys.iter().find(|&&key| {
            !["heading", "text", kind].contains(&key) && !own.split(' ').contains(&key)
        }) {
            Some(key) => Err(invalid!("a `{kind}` section does not use `{key}`")),
            None => Ok(()),
        }
    }

    /// The family or the scheme file of a name, with the section's `set`.
    pub(super) fn kind(&self, folder: &Path, name: &str) -> Result<SchemeKind> {
        let set = |kind: SchemeKind, (name, value): (&String, &Word)| {
            Ok(kind.set(name, value.0.parse()?))
        };
        self.set.iter().flatten().try_fold(SchemeKind::named_in(folder, name)?, set)
    }

    /// What the key `scheme` names.
    pub(super) fn own_kind(&self, folder: &Path) -> Result<Option<SchemeKind>> {
        self.scheme.as_ref().map(|name| self.kind(folder, name)).transpose()
    }

    /// What the key `as` names.
    pub(super) fn read_as(&self, folder: &Path) -> Result<Option<SchemeKind>> {
        self.read_as.as_ref().map(|name| self.kind(folder, name)).transpose()
    }

    pub(super) fn selection(&self, kind: Option<SchemeKind>) -> Result<Selection> {
        ensure!(
            kind.is_some() || self.set.is_none() && self.options.is_none(),
            "`set` and `options` need a `scheme`"
        );
        Ok(Selection {
            sides: unless_any(&self.sides)?,
            any_sides: is_any(&self.sides),
            any_polygon: is_any(&self.polygon),
            parameters: self.parameters()?,
            degrees: parsed(&self.degree)?,
            polygon: unless_any(&self.polygon)?,
            scheme: kind
                .map(|kind| self.with_options(&kind.scheme(0, 0)))
                .transpose()?
                .as_ref()
                .map(Scheme::kind),
        })
    }

    pub(super) fn parameters(&self) -> Result<Vec<Parameter>> {
        self.param.iter().flat_map(Names::all).map(|text| text.parse()).collect()
    }

    /// The one count that a key gives.
    pub(super) fn count(word: &Option<Word>, key: &str) -> Result<Option<usize>> {
        let span = parsed::<Span>(word)?;
        span.map(|span| {
            span.iter()
                .exactly_one()
                .map_err(|_| invalid!("`{key}` must be one number here, not a range"))
        })
        .transpose()
    }

    /// The chosen polygon with this many sides, or with the section's own number of them.
    pub(super) fn polygon(&self, sides: Option<usize>) -> Result<Polygon> {
        let base = match (parsed::<Polygon>(&self.polygon)?, self.domain.as_deref()) {
            (Some(_), Some(_)) => return Err(invalid!("give `domain` or `polygon`, not both")),
            (Some(polygon), _) => polygon,
            (None, kind) => {
                let sides = sides
                    .map_or_else(|| Self::count(&self.sides, "sides"), |sides| Ok(Some(sides)))?
                    .ok_or_else(|| invalid!("give `sides` or `polygon`"))?;
                match kind.unwrap_or("inscribed") {
                    "inscribed" | "enlarged" => Polygon::inscribed(sides)?,
                    "affine" => Polygon::affine(sides)?,
                    other => {
                        return Err(Error::unknown(
                            "domain",
                            other,
                            ["inscribed", "affine", "enlarged"],
                        ));
                    }
                }
            }
        };
        let turned =
            parsed(&self.rotate)?.map_or(Ok(base.clone()), |degrees| base.rotated(&degrees))?;
        Ok(if self.domain.as_deref() == Some("enlarged") { turned.enlarged() } else { turned })
    }

    /// A scheme with the section's `options` in place of its own.
    pub(super) fn with_options(&self, scheme: &Scheme) -> Result<Scheme> {
        let Some(options) = &self.options else { return Ok(scheme.clone()) };
        let mut table = toml::Table::try_from(scheme).map_err(|error| invalid!("{error}"))?;
        table.extend(options.clone());
        table
            .try_into()
            .map_err(|error: toml::de::Error| invalid!("in `options`: {}", error.message()))
    }

    /// The scheme with this many sides, or with the section's own number of them, and its domain.
    pub(super) fn scheme_on_polygon(
        &self,
        kind: &SchemeKind,
        sides: Option<usize>,
    ) -> Result<(Scheme, Polygon)> {
        let degree =
            Self::count(&self.degree, "degree")?.ok_or_else(|| invalid!("give `degree`"))?;
        self.scheme_of_degree(kind, sides, degree)
    }

    pub(super) fn scheme_of_degree(
        &self,
        kind: &SchemeKind,
        sides: Option<usize>,
        degree: usize,
    ) -> Result<(Scheme, Polygon)> {
        let (polygon, kind) = (self.polygon(sides)?, self.with_options(&kind.scheme(0, 0))?.kind());
        let scheme = kind.scheme_on(&polygon, degree);
        Ok(if self.moves() { (scheme, polygon) } else { (scheme.clone(), scheme.polygon()?) })
    }

    /// Whether a domain is asked for.
    pub(super) fn moves(&self) -> bool {
        self.domain.is_some() || self.polygon.is_some() || self.rotate.is_some()
    }

    /// A file beside the study, or one of the crate's after `example:`. A mesh gives its spline surface.
    fn document(&self, folder: &Path, file: &str) -> Result<Document> {
        let (path, bytes) = match file.strip_prefix("example:") {
            Some(name) => examples::file(name).map(|(name, text)| (name.into(), text.into()))?,
            None => (
                folder.join(file),
                read_bytes(&folder.join(file))
                    .map_err(|error| error.in_file(&folder.join(file)))?,
            ),
        };
        let parse = |path: &Path| match path
            .extension()
            .is_some_and(|suffix| suffix.eq_ignore_ascii_case("obj"))
        {
            true => parse_obj(&bytes)?
                .spline(Self::count(&self.degree, "degree")?.unwrap_or(3), 0, None)
                .map(Document::Surface),
            false => Document::parse(&bytes, Format::of_path(path)?),
        };
        parse(&path).map_err(|error| error.in_file(&path))
    }

    /// A file's patches, as the section's scheme and on its domain.
    pub(super) fn patches(&self, folder: &Path, file: &str) -> Result<Vec<Patch>> {
        let document = self.document(folder, file)?;
        let moves = self.moves();
        if self.read_as.is_none() && self.options.is_none() && self.set.is_none() && !moves {
            return document.patches();
        }
        let patch = document.patch_as(None, self.read_as(folder)?.as_ref())?;
        let mut scheme = self.with_options(patch.scheme())?;
        for (name, value) in self.set.iter().flatten() {
            scheme.set.insert(name.clone(), value.0.parse()?);
        }
        let patch = patch.with_scheme(scheme)?;
        Ok(vec![if moves {
            patch.with_polygon(self.polygon(Some(patch.scheme().sides))?)?
        } else {
            patch
        }])
    }

    pub(super) fn each_patch(
        &self,
        folder: &Path,
        files: &Names,
        kind: Option<SchemeKind>,
    ) -> Result<Vec<Patch>> {
        // "FILE as SCHEME" lets one table compare schemes.
        let patch = |entry: &String| match entry.rsplit_once(" as ") {
            Some((file, own)) => {
                self.document(folder, file)?.patch_as(None, Some(&self.kind(folder, own)?))
            }
            None => self.document(folder, entry)?.patch_as(None, kind.as_ref()),
        };
        files.all().iter().map(patch).collect()
    }
}
