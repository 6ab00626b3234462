//! The Bézier map or B-spline that a request is about: from a file, or typed as a polynomial.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use itertools::Itertools;

use super::{Listener, Numbers, OrFormula, read_document};
use crate::basis::{Net, Value};
use crate::domain::Parameter;
use crate::error::{ensure, invalid};
use crate::expr::language::items;
use crate::format::{Document, Format};
use crate::{Bezier, Polynomial, Result, Simplex};

pub enum NetSource {
    Typed(String),
    /// With its file's name for errors, or an empty one.
    Read(Box<Document>, PathBuf),
}

impl NetSource {
    /// Whether an argument names a file and is not a typed polynomial.
    pub fn is_file(argument: &str) -> bool {
        Format::of_path(Path::new(argument)).is_ok()
            || Path::new(argument).is_file() && argument.len() > 1
    }

    pub fn of(argument: &str, listener: &dyn Listener) -> Result<Self> {
        match Self::is_file(argument) {
            true => Ok(Self::Read(read_document(argument, listener)?.into(), argument.into())),
            false => Ok(Self::Typed(argument.into())),
        }
    }
}

impl From<Document> for NetSource {
    fn from(document: Document) -> Self {
        Self::Read(document.into(), PathBuf::new())
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum BernsteinBasis {
    /// One simplex, with a dimension for each variable
    Simplex,
    /// One interval for each variable
    Tensor,
}

impl std::str::FromStr for BernsteinBasis {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self> {
        ValueEnum::from_str(name, false)
            .map_err(|_| crate::Error::unknown("basis", name, ["simplex", "tensor"]))
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Typed polynomials")]
pub struct NetOptions {
    /// The variables in order [default: u,v,w or x,y,z up to the last one used, or the one letter used]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    pub vars: Vec<String>,
    /// The Bernstein basis [default: simplex]
    #[arg(long)]
    pub basis: Option<BernsteinBasis>,
    /// Its degree, or one for each variable of a tensor basis [default: the least]
    #[arg(long, value_delimiter = ',', value_name = "D")]
    pub degree: Vec<usize>,
    /// A name that stays symbolic, in a polynomial or in a point; a range says where to put it among knots
    #[arg(long = "param", value_name = "NAME[=A..B]")]
    pub parameters: Vec<Parameter>,
}

/// A Bézier map of numbers, which has the faster arithmetic, or any net.
pub enum Map {
    Bezier(Bezier),
    Net(Net),
}

impl Map {
    pub(super) fn shape(&self) -> &[Simplex] {
        match self {
            Self::Bezier(net) => net.shape(),
            Self::Net(net) => net.shape(),
        }
    }

    fn into_net(self) -> Net {
        match self {
            Self::Bezier(net) => Net::from(&net),
            Self::Net(net) => net,
        }
    }

    /// This map after another.
    pub fn compose(self, inner: Self) -> Result<Document> {
        let (Self::Bezier(outer), Self::Bezier(inner)) = (&self, &inner) else {
            return self.into_net().compose(&inner.into_net()).map(Document::from);
        };
        let field = outer.field().common(inner.field())?;
        outer.embed(field)?.compose(&inner.embed(field)?).map(Document::Bezier)
    }
}

impl From<Map> for Document {
    fn from(map: Map) -> Self {
        match map {
            Map::Bezier(net) => Self::Bezier(net),
            Map::Net(net) => net.into(),
        }
    }
}

impl NetOptions {
    pub fn refuse_for_file(&self) -> Result<()> {
        ensure!(
            self.vars.is_empty() && self.basis.is_none() && self.degree.is_empty(),
            "‹vars›, ‹basis› and ‹degree› are for typed polynomials; a file has its own"
        );
        Ok(())
    }

    /// The variables of a typed polynomial.
    fn variables(&self, text: &str) -> Result<Vec<String>> {
        if !self.vars.is_empty() {
            return Ok(self.vars.clone());
        }
        let used = Polynomial::variables_in(text)?;
        let used = used
            .iter()
            .map(String::as_str)
            .filter(|name| self.parameters.iter().all(|own| own.name != *name))
            .collect_vec();
        let family = [["u", "v", "w"], ["x", "y", "z"]]
            .into_iter()
            .find(|family| used.iter().all(|word| family.contains(word)));
        let names = family.map_or(used.clone(), |family| {
            family[..=family.iter().rposition(|name| used.contains(name)).unwrap_or(0)].to_vec()
        });
        let is_variable = |name: &&str| self.parameters.iter().all(|own| own.name != *name);
        Ok(names.into_iter().filter(is_variable).map(String::from).collect())
    }

    fn shape(&self, polynomial: &Polynomial, names: &[&str]) -> Result<Vec<Simplex>> {
        Ok(match (self.basis, &self.degree[..]) {
            (Some(BernsteinBasis::Tensor), []) => Simplex::intervals(&polynomial.degrees()),
            (Some(BernsteinBasis::Tensor), &[degree]) => {
                Simplex::intervals(&vec![degree; names.len()])
            }
            (Some(BernsteinBasis::Tensor), degrees) if degrees.len() == names.len() => {
                Simplex::intervals(degrees)
            }
            (_, []) => vec![Simplex { dimension: names.len(), degree: polynomial.degree() }],
            (_, &[degree]) => vec![Simplex { dimension: names.len(), degree }],
            _ => {
                return Err(invalid!(
                    "give one degree, or with ‹basis tensor› one for each of {}",
                    names.join(", ")
                ));
            }
        })
    }

    /// The map of a source, or of one `patch` of it, and a typed polynomial's variables.
    pub fn map(
        &self,
        source: NetSource,
        patch: Option<usize>,
        listener: &dyn Listener,
    ) -> Result<(Map, Vec<String>)> {
        let (document, path) = match source {
            NetSource::Read(document, path) => (*document, path),
            NetSource::Typed(text) => {
                let declared = self.vars.iter().chain(self.parameters.iter().map(|own| &own.name));
                listener.notes(Polynomial::warnings(&text, &declared.cloned().collect_vec())?);
                let variables = self.variables(&text)?;
                let names = variables.iter().map(String::as_str).collect_vec();
                let map = if self.parameters.is_empty() {
                    let polynomial = Polynomial::parse(&text, &names)?;
                    Map::Bezier(Bezier::from_power(&polynomial, &self.shape(&polynomial, &names)?)?)
                } else {
                    Map::Net(Net::typed(&text, &names, &self.parameters, |polynomial| {
                        self.shape(polynomial, &names)
                    })?)
                };
                return Ok((map, variables));
            }
        };
        self.refuse_for_file()?;
        let in_file = |error: crate::Error| {
            if path.as_os_str().is_empty() { error } else { error.in_file(&path) }
        };
        let map = match document {
            Document::Bezier(net) => Map::Bezier(net),
            Document::Net(net) if patch.is_none() => Map::Net(net),
            other => Map::Bezier(
                other.patch(patch, None).and_then(|patch| patch.to_bezier()).map_err(in_file)?,
            ),
        };
        Ok((
            if self.parameters.is_empty() {
                map
            } else {
                Map::Net(map.into_net().with_parameters(&self.parameters)?)
            },
            Vec::new(),
        ))
    }
}

/// The coordinates of a typed point, in a net's parameters. An empty place has none.
pub(super) fn coordinates(text: &str, net: &Net) -> Result<Vec<Option<Value>>> {
    let parameters: Vec<_> =
        net.validity().parameters.iter().map(|name| name.parse()).try_collect()?;
    let inner = text.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let parts = inner
        .map(|inner| items(inner, ","))
        .filter(|parts| parts.len() > 1 && items(text, ",").len() == 1);
    let value =
        |text: &str| (!text.is_empty()).then(|| Value::parse(text, &parameters)).transpose();
    parts.unwrap_or_else(|| items(text, ",")).into_iter().map(value).collect()
}

pub(super) fn point(text: &str, net: &Net) -> Result<Vec<Value>> {
    coordinates(text, net)?
        .into_iter()
        .collect::<Option<_>>()
        .ok_or_else(|| invalid!("the point `{text}` has an empty place"))
}

/// Whether some typed points have more than plain numbers.
pub(super) fn has_formula(points: &[String]) -> bool {
    points
        .iter()
        .any(|text| matches!(text.parse::<OrFormula<Numbers>>(), Ok(OrFormula::Formula(_))))
}
