//! Evaluation: exactly at one point, and in doubles at NumPy's arrays of points.

use numpy::{PyArray1, PyReadonlyArray2};
use polypatch::float::Blends;
use polypatch::request::{self, EvalRequest, Subject};
use polypatch::{Result, host};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::algebra::{Number, wrapped};
use crate::calls::{Error, asked, on, quick, with_room};
use crate::documents::Document;
use crate::keywords::{Keywords, needed};

#[pyclass(frozen, module = "polypatch._native")]
pub struct Sampler(request::Sampler);

/// So few points take one thread less time than waking another would.
const FEW: usize = 4096;

impl Sampler {
    fn fill(&self, request: EvalRequest, points: &[[f64; 2]], rows: &mut [f64]) -> Result<()> {
        let exact = polypatch::Number::from_f64;
        self.0.write(request, points, &|k| Ok([exact(points[k][0])?, exact(points[k][1])?]), rows)
    }
}

#[pymethods]
impl Sampler {
    #[staticmethod]
    fn new(py: Python, document: Py<Document>, given: Keywords) -> PyResult<Self> {
        asked(py, move |listener| {
            let subject = Subject::of(&document.get().contents, &given.input()?, listener)?;
            Ok(Self(request::Sampler::new(subject)))
        })
    }

    /// The exact position and derivatives.
    fn jet(this: &Bound<Self>, place: [Number; 2], given: Keywords) -> PyResult<Vec<Vec<Number>>> {
        on(this, move |this| {
            let jets = given.eval().jets(&this.0.subject, &[place.map(|x| x.0)])?;
            Ok(jets.into_iter().flatten().map(wrapped).collect())
        })
    }

    fn decimals(
        this: &Bound<Self>,
        place: [Number; 2],
        bits: usize,
        given: Keywords,
    ) -> PyResult<Vec<String>> {
        on(this, move |this| {
            Ok(given.eval().decimals(&this.0.subject, &[place.map(|x| x.0)], bits)?.concat())
        })
    }

    /// The rows of all points, one after the other. `wanted` is the order, and whether to add normals and curvatures.
    fn run<'py>(
        this: &Bound<'py, Self>,
        points: PyReadonlyArray2<f64>,
        wanted: (u8, bool, bool),
        outside: bool,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (py, (derivatives, normal, curvature)) = (this.py(), wanted);
        let request =
            EvalRequest { derivatives, normal, curvature, outside, ..EvalRequest::default() };
        let points =
            points.as_slice().map_err(|_| Error::new_err("the array must be contiguous"))?;
        let (sampler, points) = (this.get(), points.as_chunks().0);
        let length = request.width() * points.len();
        if points.len() <= FEW {
            let mut rows = with_room(length)?;
            rows.resize(length, 0.0);
            let short = || host::if_short(|| sampler.fill(request, points, &mut rows)).transpose();
            if py.detach(|| quick(short))?.is_some() {
                return Ok(PyArray1::from_vec(py, rows));
            }
        }
        // The job may outlive the array.
        let mut copy = with_room(points.len())?;
        copy.extend_from_slice(points);
        drop(with_room::<f64>(length)?);
        let rows = on(this, move |this| {
            // One thread compiles the patch for all.
            this.fill(request, &[], &mut [])?;
            let mut rows = vec![0.0; length];
            let batches = copy.par_chunks(FEW).zip(rows.par_chunks_mut(FEW * request.width()));
            let failure =
                batches.find_map_first(|(points, rows)| this.fill(request, points, rows).err());
            failure.map_or(Ok(rows), Err)
        })?;
        Ok(PyArray1::from_vec(py, rows))
    }
}

/// The blending functions and their derivatives at all points, one after the other, and the number of functions.
#[pyfunction]
pub fn basis<'py>(
    py: Python<'py>,
    points: PyReadonlyArray2<f64>,
    given: Keywords,
) -> PyResult<(Bound<'py, PyArray1<f64>>, usize)> {
    let points = points
        .as_slice()
        .map_err(|_| Error::new_err("the array must be contiguous"))?
        .as_chunks()
        .0;
    // The job may outlive the array.
    let mut copy = with_room(points.len())?;
    copy.extend_from_slice(points);
    let (values, count) = asked(py, move |listener| {
        let (scheme, polygon) = given.case()?.resolve(&needed(given.scheme())?, listener)?;
        let blends = Blends::new(&scheme, &polygon)?;
        let blends = if given.outside { blends.allow_outside() } else { blends };
        Ok((blends.values(&copy, given.derivatives.into())?, blends.count()))
    })?;
    Ok((PyArray1::from_vec(py, values), count))
}
