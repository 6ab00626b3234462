//! `polypatch._native`: the library's values and calls as they are. The package gives them their
//! Python form.

mod algebra;
mod calls;
mod documents;
mod doubles;
mod memory;
mod proofs;
mod schemes;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::algebra::{Bezier, Number, Polynomial, typeset};
    #[pymodule_export]
    use crate::calls::Error;
    #[pymodule_export]
    use crate::documents::Document;
    #[pymodule_export]
    use crate::doubles::Evaluator;
    #[pymodule_export]
    use crate::proofs::{Verdict, claims, prove, render, simplify, verify};
    #[pymodule_export]
    use crate::schemes::{Kind, Polygon, example};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<PyModule>) -> PyResult<()> {
        crate::memory::keep_reserve();
        Ok(())
    }

    #[pyfunction]
    fn command(py: Python, words: Vec<std::ffi::OsString>) -> u8 {
        crate::memory::serve_command();
        py.detach(|| polypatch::command::run(words))
    }
}
