//! One section of a study: its keys, and which of them go together.

use std::collections::BTreeMap;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{ensure, invalid};
use crate::{Error, Result};

/// A value as the command line would take it; TOML may give it as a string or an integer.
#[derive(Debug, Serialize)]
pub(super) struct Word(pub String);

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
    pub text: Option<String>,
    pub claim: Option<Names>,
    pub card: Option<Names>,
    pub statement: Option<String>,
    pub coefficients: Option<String>,
    pub code: Option<String>,
    pub convert: Option<String>,
    pub matrix: Option<String>,
    pub solve: Option<Names>,
    pub conditions: Option<[String; 2]>,
    pub blossom: Option<String>,
    pub compose: Option<String>,
    pub subdivide: Option<String>,
    pub elevate: Option<String>,
    pub reduce: Option<String>,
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
    pub param: Option<Names>,
    pub to: Option<Names>,
    pub equations: Option<String>,
    pub identity: Option<String>,
    pub other_sides: Option<usize>,
    pub side: Option<usize>,
    pub other_side: Option<usize>,
    pub continuity: Option<String>,
    pub glue: Option<String>,
    pub map: Option<String>,
    pub fit: Option<bool>,
    pub keep: Option<usize>,
    pub gram: Option<usize>,
    pub at: Option<Names>,
    pub piece: Option<usize>,
    pub inner: Option<String>,
    pub by: Option<Word>,
    pub approximate: Option<bool>,
    pub vars: Option<Names>,
    pub outer_vars: Option<Names>,
    pub basis: Option<String>,
    pub language: Option<Word>,
    pub derivatives: Option<usize>,
    pub digits: Option<usize>,
    pub grids: Option<bool>,
    pub one_piece: Option<bool>,
    pub tolerance: Option<Word>,
    pub angle: Option<Word>,
    pub nurbs_degree: Option<usize>,
    pub max_megabytes: Option<usize>,
    pub of: Option<String>,
    pub patch: Option<usize>,
    #[serde(rename = "as")]
    pub read_as: Option<String>,
    pub set: Option<BTreeMap<String, Word>>,
    pub options: Option<toml::Table>,
    pub file: Option<String>,
    pub formula: Option<String>,
    pub scheme: Option<String>,
    pub label: Option<Word>,
    pub shading: Option<Word>,
    pub view: Option<Word>,
    pub up: Option<Word>,
    pub range: Option<Word>,
    pub resolution: Option<usize>,
    pub caption: Option<String>,
}

/// Each kind of section, with the other keys that it reads.
const KINDS: [(&str, &str); 19] = [
    ("code", "sides degree options set polygon domain rotate language derivatives"),
    ("claim", "sides degree polygon domain scheme set options param of as patch"),
    ("card", "sides degree polygon domain set options param"),
    (
        "statement",
        "sides polygon domain rotate on_side everywhere interior param scheme degree set options digits of as patch",
    ),
    (
        "coefficients",
        "sides degree options set polygon domain rotate to max_megabytes param grids one_piece",
    ),
    (
        "convert",
        "as options set degree polygon domain rotate to tolerance angle nurbs_degree patch max_megabytes",
    ),
    (
        "figure",
        "caption formula scheme label file patch as options set to shading view up range resolution sides degree polygon domain rotate",
    ),
    ("matrix", "to map fit keep gram digits param sides polygon domain rotate options set"),
    (
        "solve",
        "equations identity sides polygon domain rotate on_side interior param scheme degree set options",
    ),
    ("conditions", "sides other_sides side other_side continuity glue param"),
    ("blossom", "at piece patch param vars basis degree"),
    ("compose", "inner outer_vars param vars basis degree"),
    ("subdivide", "at piece patch param vars basis degree"),
    ("elevate", "by patch param vars basis degree"),
    ("reduce", "by approximate fit keep patch param vars basis degree"),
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
}
