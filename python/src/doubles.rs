//! Evaluation in doubles, at NumPy's arrays of points.

use numpy::{PyArray1, PyReadonlyArray2};
use polypatch::float::{self, Jet, Tangents};
use polypatch::{Result, host};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::calls::{Error, on, quick, with_room};

#[pyclass(frozen, module = "polypatch._native")]
pub struct Evaluator(pub float::Evaluator);

/// So few points take one thread less time than waking another would.
const FEW: usize = 4096;

#[derive(Clone, Copy)]
enum Quantity {
    Position,
    Normal,
    Curvatures,
}

impl Quantity {
    fn width(self) -> usize {
        if matches!(self, Self::Curvatures) { 2 } else { 3 }
    }
}

impl Evaluator {
    fn fill(&self, quantity: Quantity, points: &[[f64; 2]], results: &mut [f64]) -> Result<()> {
        match quantity {
            Quantity::Position => self.0.positions(points, results.as_chunks_mut().0),
            Quantity::Normal => {
                let mut all = vec![Tangents::default(); points.len()];
                self.0.tangents(points, &mut all)?;
                let mut rows = all.iter().zip(results.as_chunks_mut().0);
                rows.try_for_each(|(at, row)| at.normal().map(|own| *row = own))
            }
            Quantity::Curvatures => {
                let mut all = vec![Jet::default(); points.len()];
                self.0.jets(points, &mut all)?;
                let both = |at: &Jet| Ok([at.mean_curvature()?, at.gaussian_curvature()?]);
                let mut rows = all.iter().zip(results.as_chunks_mut().0);
                rows.try_for_each(|(at, row)| both(at).map(|own| *row = own))
            }
        }
    }
}

#[pymethods]
impl Evaluator {
    /// The values at all points, one after the other.
    fn run<'py>(
        own: &Bound<'py, Self>,
        what: &str,
        points: PyReadonlyArray2<f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let quantity = match what {
            "position" => Quantity::Position,
            "normal" => Quantity::Normal,
            _ => Quantity::Curvatures,
        };
        let points: &[[f64; 2]] = points
            .as_slice()
            .map_err(|_| Error::new_err("the array must be contiguous"))?
            .as_chunks()
            .0;
        let (evaluator, length) = (own.get(), quantity.width() * points.len());
        if points.len() <= FEW {
            let mut results = vec![0.0; length];
            let short =
                || host::if_short(|| evaluator.fill(quantity, points, &mut results)).transpose();
            if own.py().detach(|| quick(short))?.is_some() {
                return Ok(PyArray1::from_vec(own.py(), results));
            }
        }
        // The job may outlive the array.
        let mut copy = with_room(points.len())?;
        copy.extend_from_slice(points);
        drop(with_room::<f64>(length)?);
        let results = on(own, move |own| {
            let mut results = vec![0.0; length];
            let batches = copy.par_chunks(FEW).zip(results.par_chunks_mut(FEW * quantity.width()));
            let failure =
                batches.find_map_first(|(points, rows)| own.fill(quantity, points, rows).err());
            failure.map_or(Ok(results), Err)
        })?;
        Ok(PyArray1::from_vec(own.py(), results))
    }
}
