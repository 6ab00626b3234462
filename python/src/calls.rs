//! How Python calls the library.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::prelude::*;

pyo3::create_exception!(
    polypatch,
    Error,
    pyo3::exceptions::PyException,
    "Bad input, a result that does not exist, or work past a stated limit."
);

/// A short call, on this thread.
pub fn quick<T>(job: impl FnOnce() -> polypatch::Result<T>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(job)) {
        Ok(result) => result.map_err(|error| Error::new_err(error.to_string())),
        Err(_) => Err(Error::new_err("this is a fault in polypatch; please report it")),
    }
}

/// A call that may take long. It runs without the GIL, and stops if a signal's handler raises.
pub fn long<T: Send>(py: Python, job: impl FnOnce() -> polypatch::Result<T> + Send) -> PyResult<T> {
    py.detach(|| {
        let mut raised = None;
        let should_stop = || {
            raised = raised.take().or_else(|| Python::attach(|py| py.check_signals()).err());
            raised.is_some()
        };
        let result = quick(|| polypatch::cancellable(job, should_stop));
        raised.map_or(result, Err)
    })
}
