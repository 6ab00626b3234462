//! `polypatch._native`: the library's values and calls as they are. The package gives them their
//! Python form.

mod algebra;
mod calls;
mod documents;
mod keywords;
mod making;
mod matrices;
mod memory;
mod nets;
mod pictures;
mod proofs;
mod sampling;
mod schemes;
mod solving;
mod values;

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
    use crate::making::{
        Cage, code, coefficients, derived, dome, fill, join, labels, patch, represent, ribbons,
    };
    #[pymodule_export]
    use crate::matrices::{Frame, frame, matrix};
    #[pymodule_export]
    use crate::nets::{
        blossom, compose, net, net_at, net_doubles, net_jet, net_shape, split, typed_net,
    };
    #[pymodule_export]
    use crate::pictures::{Figure, mesh, view, write_mesh};
    #[pymodule_export]
    use crate::proofs::{Verdict, claims, enclose, prove, render, simplify, verify};
    #[pymodule_export]
    use crate::sampling::{Sampler, basis};
    #[pymodule_export]
    use crate::schemes::{Kind, Polygon, example};
    #[pymodule_export]
    use crate::solving::{conditions, solve};
    #[pymodule_export]
    use crate::values::{arrays, arrays_at, validity};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        crate::memory::keep_reserve();
        module.py().get_type::<Error>().setattr("kind", "invalid")
    }

    #[pyfunction]
    fn command(py: Python, words: Vec<std::ffi::OsString>) -> u8 {
        crate::memory::serve_command();
        py.detach(|| polypatch::command::run(words))
    }
}
