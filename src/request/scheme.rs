//! The scheme that a request asks for.

use std::path::Path;

use clap::Args;
use itertools::Itertools;

use super::{Domain, Listener, OrFormula, constant, explain_theta};
use crate::error::{ensure, invalid};
use crate::scheme::OpenOptions;
use crate::{Embedding, Number, Polygon, Polynomial, Rational, Result, Scheme, SchemeKind};

#[derive(Clone)]
pub enum SchemeName {
    /// A family's name, or the path of a scheme file.
    Written(String),
    Read(Box<SchemeKind>),
}

impl From<String> for SchemeName {
    fn from(name: String) -> Self {
        Self::Written(name)
    }
}

impl From<SchemeKind> for SchemeName {
    fn from(kind: SchemeKind) -> Self {
        Self::Read(kind.into())
    }
}

impl SchemeName {
    /// The file that it may be read from.
    pub fn path(&self) -> Option<&Path> {
        if let Self::Written(name) = self { Some(name.as_ref()) } else { None }
    }

    pub fn kind(&self, listener: &dyn Listener) -> Result<SchemeKind> {
        match self {
            Self::Written(name) => {
                SchemeKind::named(name).inspect(|kind| listener.notes(kind.warnings()))
            }
            Self::Read(kind) => Ok(SchemeKind::clone(kind)),
        }
    }
}

#[derive(Args, Clone, Default, PartialEq)]
pub struct Settings {
    /// Another value for a scheme file's `param`
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    pub set: Vec<(String, OrFormula<Number>)>,
}

fn setting(text: &str) -> Result<(String, OrFormula<Number>)> {
    let (name, value) = text.split_once('=').ok_or_else(|| invalid!("write NAME=VALUE"))?;
    Ok((name.trim().into(), Settings::value(value.trim())?))
}

impl Settings {
    /// What has no brackets, and is no constant, is refused as a number and not as a formula.
    pub fn value(text: &str) -> Result<OrFormula<Number>> {
        let refusal = |error| if text.contains('(') { Err(error) } else { text.parse() };
        match Polynomial::variables_in(text) {
            Ok(names) if !names.is_empty() => Ok(OrFormula::Formula(text.into())),
            _ => constant(text).or_else(refusal).map(OrFormula::Given),
        }
    }

    pub(super) fn apply(&self, mut scheme: Scheme) -> Result<Scheme> {
        for (name, value) in &self.set {
            let value = value.given()?;
            scheme.set.remove(name);
            scheme.set_irrational.remove(name);
            let text = || explain_theta(value.to_string(), value.field()).replace('\n', " ");
            match value.to_rational() {
                Some(value) => drop(scheme.set.insert(name.clone(), value)),
                None => drop(scheme.set_irrational.insert(name.clone(), text())),
            }
        }
        Ok(scheme)
    }

    /// A kind with these values.
    pub fn kind(&self, kind: &SchemeKind) -> Result<SchemeKind> {
        Ok(self.apply(kind.options().clone())?.kind())
    }
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Scheme options")]
pub struct SchemeOptions {
    /// spatch: loop-derose (default) or wachspress, which differ on irregular polygons
    #[arg(long, value_name = "KIND")]
    coordinates: Option<Embedding>,
    /// warren: how many rows of weights are zero at each vertex, such as 2,0,1; four for a tensor product
    #[arg(long, value_delimiter = ',', value_name = "M,M,M")]
    pub cuts: Option<Vec<usize>>,
    /// tpatch: the paper's depth [default: the order]; shk: more than 1 extends the net
    #[arg(long, value_name = "R")]
    rings: Option<usize>,
    /// Three-sided tpatch and shk: e [default: 1/2]; sabin: r [default: 2]
    #[arg(long, allow_hyphen_values = true, value_name = "E")]
    shape: Option<OrFormula<Rational>>,
    /// tpatch: the constants k_ij, ring by ring, such as "1,2,1;3,3"
    #[arg(long, value_name = "ROWS")]
    multipliers: Option<String>,
    /// shk: each side has twist points of its own
    #[arg(long)]
    twists: bool,
    /// shk: a0,a1,a2 of eq. 8 at order 2, else one constant for a central point
    #[arg(long, allow_hyphen_values = true, value_name = "CONSTANTS")]
    extension: Vec<String>,
    #[command(flatten)]
    pub settings: Settings,
    /// Any options by the names that JSON has for them, as in a study.
    #[arg(skip)]
    pub named: Option<toml::Table>,
}

/// An option's value as its flag takes it.
fn as_flag(value: &toml::Value) -> String {
    match value {
        toml::Value::String(text) => text.clone(),
        toml::Value::Array(items) => items
            .iter()
            .map(as_flag)
            .join(if items.iter().any(toml::Value::is_array) { ";" } else { "," }),
        other => other.to_string(),
    }
}

impl SchemeOptions {
    /// A scheme with these options in place of its own.
    pub(super) fn apply(&self, mut scheme: Scheme) -> Result<Scheme> {
        let row = |row: &str| {
            row.split(',')
                .map(|text| text.parse::<OrFormula<Rational>>()?.given().cloned())
                .collect()
        };
        let multipliers =
            self.multipliers.as_ref().map(|rows| rows.split(';').map(row).collect()).transpose()?;
        let extension =
            (!self.extension.is_empty()).then(|| row(&self.extension.join(","))).transpose()?;
        scheme.coordinates = self.coordinates.or(scheme.coordinates);
        scheme.cuts = self.cuts.clone().or(scheme.cuts);
        scheme.rings = self.rings.or(scheme.rings);
        scheme.shape =
            self.shape.as_ref().map(OrFormula::given).transpose()?.cloned().or(scheme.shape);
        scheme.multipliers = multipliers.or(scheme.multipliers);
        scheme.twists |= self.twists;
        scheme.extension = extension.or(scheme.extension);
        let scheme = self.settings.apply(scheme)?;
        let Some(named) = &self.named else { return Ok(scheme) };
        let mut table = toml::Table::try_from(scheme).map_err(|error| invalid!("{error}"))?;
        table.extend(named.clone());
        table
            .try_into()
            .map_err(|error: toml::de::Error| invalid!("in `options`: {}", error.message()))
    }

    /// The options that are numbers, and those that have formulas.
    pub(super) fn parted(&self) -> (Self, OpenOptions) {
        let (mut fixed, mut open) = (self.clone(), OpenOptions::default());
        let mut is_open = |name: &str, text: &str| {
            let is_formula = |item: &str| {
                matches!(item.trim().parse::<OrFormula<Rational>>(), Ok(OrFormula::Formula(_)))
            };
            let is_open = text.split([',', ';']).any(is_formula);
            open.0.extend(is_open.then(|| (name.into(), text.into())));
            is_open
        };
        fixed.shape.take_if(|shape| shape.formula().is_some_and(|text| is_open("shape", text)));
        fixed.multipliers.take_if(|rows| is_open("multipliers", rows));
        if is_open("extension", &self.extension.join(",")) {
            fixed.extension.clear();
        }
        fixed.settings.set =
            self.settings.set.iter().rev().unique_by(|(name, _)| name).cloned().collect();
        fixed
            .settings
            .set
            .retain(|(name, value)| !value.formula().is_some_and(|text| is_open(name, text)));
        if let Some(named) = &mut fixed.named {
            named.retain(|name, value| {
                !(["shape", "extension", "multipliers"].contains(&name)
                    && is_open(name, &as_flag(value)))
            });
            if let Some(toml::Value::Table(set)) = named.get_mut("set") {
                set.retain(|name, value| !is_open(name, &as_flag(value)));
            }
        }
        (fixed, open)
    }

    /// The kind of a name, with these options.
    pub fn kind(&self, name: &SchemeName, listener: &dyn Listener) -> Result<SchemeKind> {
        Ok(self.apply(name.kind(listener)?.options().clone())?.kind())
    }

    pub(super) fn kind_if_named(
        &self,
        name: Option<&SchemeName>,
        listener: &dyn Listener,
    ) -> Result<Option<SchemeKind>> {
        ensure!(name.is_some() || *self == Self::default(), "a scheme's options need ‹scheme›");
        name.map(|name| self.kind(name, listener)).transpose()
    }
}

#[derive(Args, Clone, Default)]
pub struct SchemeRequest {
    /// The number of sides
    #[arg(long, value_name = "N")]
    pub sides: Option<usize>,
    /// The degree of the boundary curves, which some papers call depth or order
    #[arg(long, value_name = "D", visible_aliases = ["depth", "order"])]
    pub degree: Option<usize>,
    /// tensor: the degree along v, if it differs
    #[arg(long, value_name = "D")]
    pub degree_v: Option<usize>,
    #[command(flatten)]
    pub options: SchemeOptions,
    #[command(flatten)]
    pub domain: Domain,
}

impl SchemeRequest {
    /// The scheme and its domain.
    pub fn resolve(&self, name: &SchemeName, listener: &dyn Listener) -> Result<(Scheme, Polygon)> {
        let mut options = self.options.kind(name, listener)?.options().clone();
        options.degree_v = self.degree_v.or(options.degree_v);
        let degree = self.degree.ok_or_else(|| invalid!("give ‹degree›"))?;
        self.domain.scheme(&options.kind(), self.sides, degree)
    }
}
