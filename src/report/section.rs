//! One section of a study: its keys, and what they select.

use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize};

use super::content::{Block, Inline, paragraphs};
use super::{figures, results, verdicts};
use crate::claims::Span;
use crate::domain::Polygon;
use crate::error::{ensure, invalid};
use crate::format::decode::read_bytes;
use crate::format::{Document, Format, parse_obj};
use crate::scheme::{Family, Patch, Scheme};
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
    text: Option<String>,

    pub claim: Option<Names>,
    pub statement: Option<String>,
    pub coefficients: Option<Family>,
    pub convert: Option<String>,
    pub figure: Option<String>,
    pub targets: Option<Names>,
    pub accuracy: Option<Names>,
    pub bases: Option<Names>,
    link: Option<Vec<[String; 2]>>,

    pub sides: Option<Word>,
    pub degree: Option<Word>,
    pub polygon: Option<Word>,
    domain: Option<String>,
    rotate: Option<Word>,
    pub on_side: Option<isize>,
    pub everywhere: Option<bool>,
    pub to: Option<Names>,
    #[serde(rename = "as")]
    pub family: Option<Family>,
    options: Option<toml::Table>,
    pub file: Option<String>,
    pub formula: Option<String>,
    pub scheme: Option<Family>,
    pub label: Option<Word>,
    pub shading: Option<Word>,
    pub view: Option<Word>,
    pub caption: Option<String>,
}

/// Each kind of section, with the other keys that it reads.
const KINDS: [(&str, &str); 9] = [
    ("claim", "sides degree polygon"),
    ("statement", "sides polygon domain rotate on_side everywhere"),
    ("coefficients", "sides degree options polygon domain rotate to"),
    ("convert", "as options degree polygon domain rotate to"),
    (
        "figure",
        "caption formula scheme label file as options to shading view sides degree polygon domain rotate",
    ),
    ("targets", "sides degree domain to"),
    ("accuracy", "as"),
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

    pub(super) fn blocks(&self, folder: &Path) -> Result<Vec<Block>> {
        let mut blocks =
            self.heading.iter().map(|heading| Block::Heading(2, heading.clone())).collect_vec();
        blocks.extend(self.text.iter().flat_map(|text| paragraphs(text)));
        blocks.extend(match self {
            Self { claim: Some(names), .. } => verdicts::claims(self, names.all())?,
            Self { statement: Some(statement), .. } => verdicts::statement(self, statement)?,
            Self { coefficients: Some(family), .. } => results::coefficients(self, *family)?,
            Self { convert: Some(file), .. } => {
                results::conversion(self, &self.patches(folder, file)?)?
            }
            Self { figure: Some(kind), .. } => vec![figures::figure(self, kind, folder)?],
            Self { targets: Some(families), .. } => results::targets(self, families.all())?,
            Self { accuracy: Some(files), .. } => {
                results::accuracy(&self.each_patch(folder, files, self.family)?)?
            }
            Self { bases: Some(files), .. } => {
                results::bases(&self.each_patch(folder, files, Some(Family::Gregory))?)?
            }
            Self { link: Some(links), .. } => {
                vec![Block::List(links.iter().map(link).try_collect()?)]
            }
            _ => Vec::new(),
        });
        Ok(blocks)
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
    fn with_options(&self, scheme: &Scheme) -> Result<Scheme> {
        let mut table = toml::Table::try_from(scheme).map_err(|error| invalid!("{error}"))?;
        table.extend(self.options.clone().unwrap_or_default());
        table
            .try_into()
            .map_err(|error: toml::de::Error| invalid!("in `options`: {}", error.message()))
    }

    pub(super) fn scheme_on_polygon(&self, family: Family) -> Result<(Scheme, Polygon)> {
        let (degree, polygon) = (
            Self::count(&self.degree, "degree")?.ok_or_else(|| invalid!("give `degree`"))?,
            self.polygon(None)?,
        );
        Ok((self.with_options(&Scheme::new(family, polygon.sides(), degree))?, polygon))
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
        let moves = self.domain.is_some() || self.polygon.is_some() || self.rotate.is_some();
        if self.family.is_none() && self.options.is_none() && !moves {
            return document.patches();
        }
        let patch = document.patch(None, self.family)?;
        let patch = patch.with_scheme(self.with_options(patch.scheme())?)?;
        Ok(vec![if moves {
            patch.with_polygon(self.polygon(Some(patch.scheme().sides))?)?
        } else {
            patch
        }])
    }

    fn each_patch(
        &self,
        folder: &Path,
        files: &Names,
        family: Option<Family>,
    ) -> Result<Vec<Patch>> {
        // "FILE as SCHEME" lets one table compare schemes.
        let patch = |entry: &String| match entry.rsplit_once(" as ") {
            Some((file, own)) => self.document(folder, file)?.patch(None, Some(own.parse()?)),
            None => self.document(folder, entry)?.patch(None, family),
        };
        files.all().iter().map(patch).collect()
    }
}

fn link([name, text]: &[String; 2]) -> Result<Vec<Inline>> {
    ensure!(
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c)),
        "a link names a report in the same folder, without its suffix"
    );
    Ok(vec![Inline::Link(text.clone(), name.clone())])
}
