//! The arguments that name a patch and its domain.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::status::refuse;
use super::terminal::{note, working};
use crate::format::Document;
use crate::{Embedding, Number, Patch, Polygon, Rational, Result, Scheme, SchemeKind};

/// The family or the scheme file of a name.
pub fn scheme_named(name: &str) -> Result<SchemeKind> {
    SchemeKind::named(name).inspect(|kind| note(kind.warnings()))
}

pub fn read_document(path: impl AsRef<Path>) -> Result<Document> {
    let (document, notes) = Document::read_with_notes(path)?;
    note(notes);
    Ok(document)
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum DomainKind {
    /// The regular polygon in the unit square's incircle; the square itself for 4 sides
    Inscribed,
    /// An affine image of it in a smaller field: rational for 3, 4 and 6 sides
    Affine,
    /// Scaled until no singular line meets the unit square
    Enlarged,
}

#[derive(Clone)]
pub enum Rotation {
    Degrees(Rational),
    Best,
}

pub fn rotation(text: &str) -> Result<Rotation> {
    if text == "best" { Ok(Rotation::Best) } else { text.parse().map(Rotation::Degrees) }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Domain")]
pub struct DomainArgs {
    /// The regular domain [default: a JSON file's own, else inscribed]
    #[arg(long, value_name = "KIND")]
    pub domain: Option<DomainKind>,
    /// Any convex polygon, counter-clockwise, such as "0,0 4,0 5,3 2,5 -1,2"
    #[arg(long, conflicts_with = "domain", allow_hyphen_values = true, value_name = "VERTICES")]
    pub polygon: Option<Polygon>,
    /// Turn the domain by an exact angle in degrees; `convert` also takes `best`
    #[arg(long, value_parser = rotation, allow_hyphen_values = true, value_name = "DEGREES")]
    pub rotate: Option<Rotation>,
}

impl DomainArgs {
    pub fn is_given(&self) -> bool {
        self.domain.is_some() || self.polygon.is_some() || self.rotate.is_some()
    }

    /// The polygon before it is turned or enlarged; `own` stands in if none is asked for.
    pub fn base(&self, sides: usize, own: Option<&Polygon>) -> Result<Polygon> {
        match (self.polygon.as_ref().or(own.filter(|_| self.domain.is_none())), self.domain) {
            (Some(polygon), _) if polygon.sides() == sides => Ok(polygon.clone()),
            (Some(polygon), _) => {
                refuse(format!("the polygon has {} sides, not {sides}", polygon.sides()))
            }
            (None, Some(DomainKind::Affine)) => Polygon::affine(sides),
            (None, _) => Polygon::inscribed(sides),
        }
    }

    /// Enlarging comes last, as it depends on how the polygon is turned.
    pub fn place(&self, turned: Polygon) -> Polygon {
        if self.domain == Some(DomainKind::Enlarged) { turned.enlarged() } else { turned }
    }

    pub fn polygon(&self, sides: usize, own: Option<&Polygon>) -> Result<Polygon> {
        let base = self.base(sides, own)?;
        match &self.rotate {
            None => Ok(self.place(base)),
            Some(Rotation::Degrees(degrees)) => Ok(self.place(base.rotated(degrees)?)),
            Some(Rotation::Best) => refuse(
                "the best rotation depends on a net, so only `convert` finds it; give an angle",
            ),
        }
    }

    /// A kind's scheme and its domain. `sides` counts those of the surface.
    pub fn scheme(
        &self,
        kind: &SchemeKind,
        sides: Option<usize>,
        degree: usize,
    ) -> Result<(Scheme, Polygon)> {
        let scheme = match (&self.polygon, sides) {
            (Some(polygon), None) => kind.scheme_on(polygon, degree),
            _ => kind.scheme_with_sides(sides, degree)?,
        };
        let polygon = self.polygon(scheme.sides, scheme.polygon().ok().as_ref())?;
        Ok((
            if self.polygon.is_some() { scheme.kind().scheme_on(&polygon, degree) } else { scheme },
            polygon,
        ))
    }

    /// The polygon of a command with `--sides`, which a chosen polygon makes needless.
    pub fn with_sides(&self, sides: Option<usize>) -> Result<Polygon> {
        match sides.or(self.polygon.as_ref().map(Polygon::sides)) {
            Some(sides) => self.polygon(sides, None),
            None => refuse("give --sides or --polygon"),
        }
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
    shape: Option<Rational>,
    /// tpatch: the constants k_ij, ring by ring, such as "1,2,1;3,3"
    #[arg(long, value_name = "ROWS")]
    multipliers: Option<String>,
    /// shk: each side has twist points of its own
    #[arg(long)]
    twists: bool,
    /// shk: a0,a1,a2 of eq. 8 at order 2, else one constant for a central point
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_name = "CONSTANTS")]
    extension: Option<Vec<Rational>>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Args, Clone, Default, PartialEq)]
pub struct Settings {
    /// Another value for a scheme file's `param`
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<(String, Rational)>,
}

fn setting(text: &str) -> Result<(String, Rational)> {
    let Some((name, value)) = text.split_once('=') else { return refuse("write NAME=VALUE") };
    Ok((name.trim().into(), value.trim().parse()?))
}

impl Settings {
    /// The family or the scheme file of a name, with these settings.
    pub fn kind(&self, name: &str) -> Result<SchemeKind> {
        Ok(self
            .set
            .iter()
            .fold(scheme_named(name)?, |kind, (name, value)| kind.set(name, value.clone())))
    }
}

impl SchemeOptions {
    /// A scheme with these options in place of its own.
    pub fn apply(&self, mut scheme: Scheme) -> Result<Scheme> {
        let row = |row: &str| row.split(',').map(str::parse).collect::<Result<Vec<Rational>>>();
        let multipliers =
            self.multipliers.as_ref().map(|rows| rows.split(';').map(row).collect()).transpose()?;
        scheme.coordinates = self.coordinates.or(scheme.coordinates);
        scheme.cuts = self.cuts.clone().or(scheme.cuts);
        scheme.rings = self.rings.or(scheme.rings);
        scheme.shape = self.shape.clone().or(scheme.shape);
        scheme.multipliers = multipliers.or(scheme.multipliers);
        scheme.twists |= self.twists;
        scheme.extension = self.extension.clone().or(scheme.extension);
        scheme.set.extend(self.settings.set.iter().cloned());
        Ok(scheme)
    }

    /// The family or the scheme file of a name, if one is given, with these options.
    pub fn kind(&self, name: Option<&str>) -> Result<Option<SchemeKind>> {
        match name {
            Some(name) => Ok(Some(self.apply(scheme_named(name)?.scheme(0, 0))?.kind())),
            None if *self == Self::default() => Ok(None),
            None => refuse("a scheme's options need --scheme"),
        }
    }
}

#[derive(Args, Clone)]
pub struct PatchArgs {
    /// A .gbp, .sp, .trp, .bpt, .bv or .json file
    pub file: PathBuf,
    /// Read the net as another scheme, such as gregory, kato or a .scheme file for the ribbons of a .gbp file
    #[arg(long = "as", value_name = "SCHEME")]
    pub family: Option<String>,
    /// Which patch of a file that has several, from 0
    #[arg(long, value_name = "K")]
    pub patch: Option<usize>,
    #[command(flatten)]
    pub options: SchemeOptions,
    #[command(flatten)]
    pub domain: DomainArgs,
}

impl PatchArgs {
    /// Whether the file is to be taken just as it is.
    pub fn is_plain(&self) -> bool {
        self.family.is_none()
            && self.patch.is_none()
            && self.options == SchemeOptions::default()
            && !self.domain.is_given()
    }

    /// The files that are read.
    pub fn paths(&self) -> Vec<&Path> {
        [self.file.as_path()].into_iter().chain(self.family.as_deref().map(Path::new)).collect()
    }

    /// The chosen patch of a document, on the domain that the file gives it.
    pub fn select(&self, document: &Document) -> Result<Patch> {
        let kind = self.family.as_ref().map(|name| self.options.settings.kind(name)).transpose()?;
        let select = || {
            let patch = document.patch_as(self.patch, kind.as_ref())?;
            let patch = self.options.cuts.iter().try_fold(patch, |patch, cuts| patch.cut(cuts))?;
            let scheme = self.options.apply(patch.scheme().clone())?;
            if scheme == *patch.scheme() { Ok(patch) } else { patch.with_scheme(scheme) }
        };
        select().map_err(|error| error.in_file(&self.file))
    }

    /// The chosen patch on the chosen domain.
    pub fn place(&self, document: &Document) -> Result<Patch> {
        let patch = self.select(document)?;
        if !self.domain.is_given() {
            return Ok(patch);
        }
        patch.with_polygon(self.domain.polygon(patch.scheme().sides, Some(patch.polygon()))?)
    }

    pub fn read(&self) -> Result<Patch> {
        self.place(&read_document(&self.file)?)
    }

    /// Every patch of the file, or the one that the other arguments ask for.
    pub fn patches(&self) -> Result<Vec<Patch>> {
        self.document()?.patches().map_err(|error| error.in_file(&self.file))
    }

    /// The file's document, or the one patch of it that the other arguments ask for.
    pub fn document(&self) -> Result<Document> {
        let document = working("reading", || read_document(&self.file))?;
        if self.is_plain() { Ok(document) } else { self.place(&document).map(Document::Patch) }
    }
}

/// Exact numbers with commas between them.
#[derive(Clone)]
pub struct Numbers(pub Vec<Number>);

impl std::str::FromStr for Numbers {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        text.trim()
            .trim_matches(['(', ')'])
            .split(',')
            .map(str::parse)
            .collect::<Result<_>>()
            .map(Self)
    }
}

impl Numbers {
    pub fn exactly<const COUNT: usize>(&self, what: &str) -> Result<[Number; COUNT]> {
        self.0.clone().try_into().or_else(|_| {
            refuse(format!(
                "{what} needs {COUNT} numbers with commas between them, not {}",
                self.0.len()
            ))
        })
    }
}
