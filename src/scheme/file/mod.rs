//! Schemes that are written in the language of statements: a user's own, and six that are built in.

mod declarations;
mod program;
mod resolution;
mod written;

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use self::declarations::Layout;
use super::definition::{Definition, Domain, Elevation, Net};
use super::families::spatch;
use super::{Label, Scheme, rows};
use crate::Result;
use crate::error::invalid;

pub(crate) use self::program::Program;

/// A scheme file. It is stored as its text, and two are equal if their texts are.
#[derive(Clone)]
pub(crate) struct Text(pub Arc<Program>);

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.0.text == other.0.text
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.text.fmt(f)
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0.text)
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let program =
            Program::parse(&String::deserialize(deserializer)?, Some("the scheme's text".into()));
        program
            .map(|program| Self(program.into()))
            .map_err(|error| serde::de::Error::custom(format!("in the scheme's text, {error}")))
    }
}

fn program(scheme: &Scheme) -> Result<&Program> {
    scheme.program().ok_or_else(|| invalid!("the family `file` needs a scheme file's text"))
}

pub(super) static FILE: Definition = Definition {
    name: "file",
    options: &["set"],
    program: |scheme| scheme.text.as_ref().map(|text| &*text.0),
    domain: |scheme| match scheme.program().and_then(|file| file.declared.needs_regular_polygon) {
        Some(true) => Domain::Regular,
        _ => Domain::Convex,
    },
    net: |scheme| scheme.program().map_or(Net::Other, |program| program.net(scheme)),
    elevation: |scheme| match scheme.program().and_then(|program| program.declared.layout) {
        Some(Layout::Ribbons) => Elevation::Ribbons { exact: false },
        Some(Layout::Layers) => Elevation::Layers,
        Some(Layout::Simplex) => Elevation::Simplex,
        _ => Elevation::None,
    },
    labels: |scheme| program(scheme)?.labels(scheme),
    edges: |scheme| match scheme.net() {
        Net::Rows(_) => rows::edges(scheme),
        Net::Simplex => spatch::edges(scheme),
        _ => unit_steps(&scheme.labels().unwrap_or_default()),
    },
    surface: |scheme, coordinates| program(scheme)?.surface(scheme, coordinates),
    facts: |scheme, polygon| program(scheme)?.facts(scheme, polygon),
    ..Definition::DEFAULT
};

/// The pairs of labels that differ by 1 in one entry.
pub(super) fn unit_steps(labels: &[Label]) -> Vec<[usize; 2]> {
    let positions: HashMap<&[u32], usize> = labels.iter().map(Label::index).zip(0..).collect();
    let step = |index: &[u32], entry: usize| {
        let mut next = index.to_vec();
        next[entry] = next[entry].checked_add(1)?;
        positions.get(&next[..]).copied()
    };
    let mut edges = Vec::new();
    for (&index, &position) in &positions {
        edges.extend((0..index.len()).filter_map(|entry| Some([position, step(index, entry)?])));
    }
    edges
}

macro_rules! built_in {
    ($($constant:ident = $name:literal;)*) => {$(
        pub(super) static $constant: Definition = Definition {
            name: $name,
            program: |_| {
                const TEXT: &str = include_str!(concat!("../../../examples/", $name, ".scheme"));
                static PROGRAM: OnceLock<Option<Program>> = OnceLock::new();
                crate::cache::once(&PROGRAM, || Program::parse(TEXT, Some($name.into())).ok()).as_ref()
            },
            ..FILE
        };
    )*};
}

built_in! {
    MIDPOINT = "midpoint";
    COONS = "coons";
    C0_COONS = "c0-coons";
    GB_G2 = "gb-g2";
    MEAN_VALUE = "mean-value";
    GREGORY_G2 = "gregory-g2";
}

impl Program {
    pub(crate) fn title(&self) -> Option<&str> {
        self.declared.title.as_deref()
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let file = self.path.iter().map(|path| format!("{}: ", path.display())).collect::<String>();
        self.declared.warnings.iter().map(|warning| format!("{file}{warning}")).collect()
    }
}
