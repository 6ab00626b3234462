//! Python's keywords, and the requests that they fill in.

use std::path::PathBuf;
use std::str::FromStr;

use polypatch::request::{
    Domain, DomainKind, Effort, EvalRequest, ExactOptions, FitOptions, Numbers, Of, OrAny,
    OrFormula, PatchRequest, SchemeName, SchemeOptions, SchemeRequest, Scope,
};
use polypatch::{Error, Result};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::algebra::Number;
use crate::calls::refuse;
use crate::documents::Document;
use crate::schemes::{Kind, Polygon};

/// Declares each keyword with its type. One that is left out is none, or false.
macro_rules! keywords {
    ($($name:ident: $type:ty,)*) => {
        pub struct Keywords {
            $(pub $name: $type,)*
        }

        impl FromPyObject<'_, '_> for Keywords {
            type Error = PyErr;

            fn extract(given: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
                let given = given.cast::<PyDict>()?;
                Ok(Self {$(
                    $name: match given.get_item(stringify!($name))? {
                        Some(value) => value.extract()?,
                        None => Default::default(),
                    },
                )*})
            }
        }
    };
}

// Text is read in the job, since reading can take long or need a deep stack.
keywords! {
    angle: Option<f64>,
    any_polygon: bool,
    bands: Option<usize>,
    basis: Option<String>,
    by: Vec<usize>,
    certificate: bool,
    continuity: Option<String>,
    control: bool,
    curvature: bool,
    cuts: Option<Vec<usize>>,
    degree: Option<usize>,
    degree_span: Option<String>,
    degrees: Vec<usize>,
    derivatives: u8,
    digits: Option<usize>,
    domain: Option<String>,
    everywhere: bool,
    fair: bool,
    fit: bool,
    format: Option<String>,
    gram: Option<usize>,
    grids: bool,
    hole: usize,
    interior: bool,
    keep: Option<usize>,
    language: Option<String>,
    map: Option<String>,
    matrix: bool,
    max_degree: Option<usize>,
    max_megabytes: Option<usize>,
    max_pieces: Option<usize>,
    middle: Option<Vec<Number>>,
    net: bool,
    normal: bool,
    nurbs_degree: Option<usize>,
    of: Option<Py<Document>>,
    of_file: Option<PathBuf>,
    on_side: Option<isize>,
    one_piece: bool,
    options: Option<String>,
    order: usize,
    outside: bool,
    parameters: Vec<String>,
    patch: Option<usize>,
    piece: Option<usize>,
    points: Vec<[f64; 3]>,
    points_file: Option<PathBuf>,
    polygon: Option<Polygon>,
    range: Option<String>,
    resolution: Option<usize>,
    rotate: Option<String>,
    scheme: Option<Kind>,
    separate_faces: bool,
    shading: Option<String>,
    shape: Option<String>,
    sharpness: Option<String>,
    shear: Option<[Number; 2]>,
    side_span: Option<String>,
    sides: Option<usize>,
    steps: usize,
    stretch: Option<Number>,
    title: Option<String>,
    to: Option<String>,
    to_polygon: Option<Polygon>,
    tolerance: Option<String>,
    unchecked: bool,
    units: Option<String>,
    up: Option<String>,
    variables: Vec<String>,
    vertices: Option<String>,
    view: Option<String>,
}

pub fn parsed<T: FromStr<Err = Error>>(text: &Option<String>) -> Result<Option<T>> {
    text.as_deref().map(str::parse).transpose()
}

/// The value of a keyword that the package always gives.
pub fn needed<T>(value: Option<T>) -> Result<T> {
    value.map_or_else(|| refuse("an argument is None that needs a value"), Ok)
}

impl Keywords {
    pub fn scheme(&self) -> Option<SchemeName> {
        self.scheme.clone().map(|kind| kind.0.into())
    }

    /// What a statement or a claim is about: a patch, which the scheme reads, or else the scheme.
    pub fn about(&self) -> (Of, Option<SchemeName>) {
        let (file, document) =
            (self.of_file.clone(), self.of.as_ref().map(|own| own.get().contents.clone()));
        let has_patch = file.is_some() || document.is_some();
        let family = self.scheme().filter(|_| has_patch);
        (Of { file, document, family, patch: self.patch }, self.scheme().filter(|_| !has_patch))
    }

    pub fn middle(&self) -> Option<Numbers> {
        self.middle.as_ref().map(|point| Numbers(point.iter().map(|x| x.0.clone()).collect()))
    }

    fn polygon(&self) -> Option<OrFormula<polypatch::Polygon>> {
        self.polygon
            .clone()
            .map(|own| OrFormula::Given(own.0))
            .or(self.vertices.clone().map(OrFormula::Formula))
    }

    pub fn domain(&self) -> Result<Domain> {
        let is_enlarged = |given: &polypatch::Polygon| {
            DomainKind::Enlarged
                .polygon(given.sides())
                .is_ok_and(|own| own.vertices() == given.vertices())
        };
        Ok(Domain {
            kind: parsed(&self.domain)?,
            rotate: parsed(&self.rotate)?,
            keeps_lattice: self.sides.is_some(),
            keeps_size: self.to.is_some()
                && self.rotate.is_none()
                && self.polygon.as_ref().is_some_and(|own| is_enlarged(&own.0)),
            polygon: self.polygon(),
            ..Domain::default()
        })
    }

    pub fn options(&self) -> Result<SchemeOptions> {
        let mut options = SchemeOptions::default();
        options.cuts.clone_from(&self.cuts);
        options.named =
            self.options.as_deref().map(serde_json::from_str).transpose().or_else(refuse)?;
        Ok(options)
    }

    pub fn case(&self) -> Result<SchemeRequest> {
        let Self { sides, degree, .. } = *self;
        Ok(SchemeRequest {
            sides,
            degree,
            degree_v: None,
            options: self.options()?,
            domain: self.domain()?,
        })
    }

    pub fn input(&self) -> Result<PatchRequest> {
        Ok(PatchRequest {
            family: self.scheme(),
            patch: self.patch,
            options: self.options()?,
            domain: self.domain()?,
            ..PatchRequest::default()
        })
    }

    pub fn exact(&self) -> Result<ExactOptions> {
        let mut options = ExactOptions::from(parsed(&self.to)?);
        options.to_polygon = self.to_polygon.clone().map(|own| own.0);
        options.max_megabytes = self.max_megabytes.unwrap_or(options.max_megabytes);
        Ok(options)
    }

    pub fn fit(&self) -> Result<FitOptions> {
        Ok(FitOptions {
            tolerance: parsed(&self.tolerance)?,
            angle: self.angle,
            nurbs_degree: self.nurbs_degree,
        })
    }

    pub fn eval(&self) -> EvalRequest {
        let Self { derivatives, normal, curvature, outside, .. } = *self;
        EvalRequest { derivatives, normal, curvature, outside, ..EvalRequest::default() }
    }

    pub fn scope(&self) -> Result<Scope> {
        let polygon = self.polygon().map(OrAny::Given);
        Ok(Scope {
            sides: parsed(&self.side_span)?,
            polygon: polygon.or(self.any_polygon.then_some(OrAny::Any)),
            parameters: self.parameters.iter().map(|own| own.parse()).collect::<Result<_>>()?,
            certificate: None,
            returns_certificates: self.certificate,
        })
    }

    pub fn effort(&self) -> Effort {
        let usual = Effort::default();
        Effort {
            max_degree: self.max_degree.unwrap_or(usual.max_degree),
            max_pieces: self.max_pieces.unwrap_or(usual.max_pieces),
        }
    }
}
