//! `polypatch._native`: the library's values and calls as they are. The package gives them their
//! Python form.

mod algebra;
mod calls;
mod documents;
mod doubles;
mod memory;
mod proofs;
mod schemes;

// The command, whose modules name each other from the crate's root.
#[path = "../../src/bin/polypatch/cli.rs"]
mod cli;
#[path = "../../src/bin/polypatch/commands/mod.rs"]
mod commands;
#[path = "../../src/bin/polypatch/deadline.rs"]
mod deadline;
#[path = "../../src/bin/polypatch/input.rs"]
mod input;
#[path = "../../src/bin/polypatch/output.rs"]
mod output;
#[path = "../../src/bin/polypatch/status.rs"]
mod status;
#[path = "../../src/bin/polypatch/terminal.rs"]
mod terminal;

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
        py.detach(|| crate::cli::run(words))
    }
}
