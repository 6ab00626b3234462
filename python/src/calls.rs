//! How Python calls the library.

use std::panic::{AssertUnwindSafe, catch_unwind};

use polypatch::request::{Listener, Notes};
use polypatch::{Dialect, Result, host};
use pyo3::PyClass;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;

use crate::memory::keep_reserve;

pyo3::create_exception!(
    polypatch,
    Error,
    pyo3::exceptions::PyException,
    "Bad input, a result that does not exist, or work past a stated limit."
);

/// The exception for an error, with its kind and with options named as keywords.
fn raised(error: polypatch::Error) -> PyErr {
    let kind = format!("{:?}", error.kind()).to_lowercase();
    let raised = Error::new_err(error.spelled(Dialect::Python).to_string());
    Python::attach(|py| raised.value(py).setattr("kind", kind)).err().unwrap_or(raised)
}

/// A short call, on this thread. It may take little memory, and no threads.
pub fn quick<T>(job: impl FnOnce() -> Result<T>) -> PyResult<T> {
    let guarded = || if keep_reserve() { job() } else { Err(host::out_of_memory()) };
    match catch_unwind(AssertUnwindSafe(guarded)) {
        Ok(result) => result.map_err(raised),
        Err(_) => Err(Error::new_err("this is a fault in polypatch; please report it")),
    }
}

/// A call that may take long. It runs without the GIL, and stops if a signal's handler raises.
/// The job owns its data, since it may have to be left behind.
pub fn long<T: Send + 'static>(
    py: Python,
    job: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    py.detach(|| {
        let mut raised = None;
        let should_stop = || {
            raised = raised.take().or_else(|| Python::attach(|py| py.check_signals()).err());
            raised.is_some()
        };
        let result = quick(|| host::detached(job, should_stop));
        raised.map_or(result, Err)
    })
}

/// [`long`] for a request, whose notes become warnings.
pub fn asked<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(&dyn Listener) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (result, notes) = long(py, || {
        let notes = Notes::default();
        Ok((job(&notes), notes.into_vec()))
    })?;
    if !notes.is_empty() {
        let notes: Vec<_> = notes.iter().map(|note| Dialect::Python.spell(note)).collect();
        py.import("polypatch._calls")?.call_method1("warn", (notes,))?;
    }
    result.map_err(raised)
}

/// [`long`] for a method.
pub fn on<Own, T>(
    own: &Bound<Own>,
    job: impl FnOnce(&Own) -> Result<T> + Send + 'static,
) -> PyResult<T>
where
    Own: PyClass<Frozen = True> + Sync,
    T: Send + 'static,
{
    let kept = own.clone().unbind();
    long(own.py(), move || job(kept.get()))
}

/// An empty list with room for so many items, or the error that there is none.
pub fn with_room<T>(count: usize) -> PyResult<Vec<T>> {
    quick(|| {
        let mut items = Vec::new();
        items.try_reserve_exact(count).map(|()| items).map_err(|_| host::out_of_memory())
    })
}

/// Copies an argument that may be a long list. No job runs yet, so this looks after the memory.
pub fn listed<'py, T: FromPyObjectOwned<'py>>(list: &Bound<'py, PyAny>) -> PyResult<Vec<T>> {
    let mut items = with_room(list.len()?)?;
    for item in list.try_iter()? {
        quick(|| Ok(()))?;
        items.push(item?.extract().map_err(Into::into)?);
    }
    Ok(items)
}

pub fn refuse<T>(message: impl ToString) -> Result<T> {
    Err(polypatch::Error::Invalid(message.to_string()))
}
