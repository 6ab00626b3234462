//! Meshes, figures and the viewer.

use std::path::PathBuf;

use numpy::PyArray1;
use polypatch::format::{MeshFormat, write_atomically};
use polypatch::plot::{self, Shading};
use polypatch::request::{MeshRequest, ViewRequest};
use polypatch::{Expr, Result};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::calls::{asked, long, on};
use crate::documents::Document;
use crate::keywords::{Keywords, needed, parsed};
use crate::making::scheme_on_polygon;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// The vertices, the normals and the triangles, each with three numbers after another.
#[pyfunction]
pub fn mesh(
    py: Python<'_>,
    document: Py<Document>,
    resolution: Option<usize>,
) -> PyResult<(Array<'_, f64>, Array<'_, f64>, Array<'_, i64>)> {
    let (positions, normals, triangles) = asked(py, move |listener| {
        let (mesh, _) = MeshRequest { resolution, net: false }
            .run(&document.get().contents.patches()?, listener)?;
        let (mut positions, mut normals) = (Vec::new(), Vec::new());
        mesh.for_each_vertex(|vertices| {
            positions.extend(vertices.iter().flat_map(|vertex| vertex.position));
            normals.extend(vertices.iter().flat_map(|vertex| vertex.normal));
            Ok(())
        })?;
        Ok((positions, normals, mesh.triangles().flatten().map(|k| k as i64).collect()))
    })?;
    Ok((
        PyArray1::from_vec(py, positions),
        PyArray1::from_vec(py, normals),
        PyArray1::from_vec(py, triangles),
    ))
}

#[pyfunction]
pub fn write_mesh(
    py: Python,
    document: Py<Document>,
    path: PathBuf,
    given: Keywords,
) -> PyResult<()> {
    asked(py, move |listener| {
        let patches = document.get().contents.patches()?;
        let format = parsed(&given.format)?.map_or_else(|| MeshFormat::of_path(&path), Ok)?;
        let (mesh, net) =
            MeshRequest { resolution: given.resolution, net: given.net }.run(&patches, listener)?;
        write_atomically(&path, |out| mesh.write(out, format, net.as_ref(), &|_| ()))
    })
}

/// The viewer as a frame, which is also written to a file if there is one.
#[pyfunction]
pub fn view(
    py: Python,
    document: Py<Document>,
    path: Option<PathBuf>,
    given: Keywords,
) -> PyResult<String> {
    asked(py, move |listener| {
        let (shading, view) = (needed(parsed(&given.shading)?)?, parsed(&given.view)?);
        let (up, range) = (parsed(&given.up)?, parsed(&given.range)?);
        let Keywords { title, resolution, unchecked, .. } = given;
        let request = ViewRequest { title, shading, view, up, range, resolution, unchecked };
        let viewer = request.run(&document.get().contents, listener)?;
        if let Some(path) = path {
            write_atomically(&path, |out| Ok(out.write_all(viewer.page().as_bytes())?))?;
        }
        Ok(viewer.frame())
    })
}

#[pyclass(frozen, module = "polypatch._native")]
pub struct Figure(plot::Figure);

fn titled(figure: plot::Figure, given: &Keywords) -> Result<Figure> {
    Ok(Figure(given.title.as_deref().into_iter().fold(figure, plot::Figure::titled)))
}

#[pymethods]
impl Figure {
    /// With no shading, the figure is of the control net.
    #[staticmethod]
    fn of_surface(document: &Bound<Document>, given: Keywords) -> PyResult<Self> {
        on(document, move |document| {
            let (patches, view) = (document.contents.patches()?, parsed(&given.view)?);
            let figure = match parsed::<Shading>(&given.shading)? {
                Some(shading) => plot::Figure::surface(&patches, shading, view),
                None => plot::Figure::net(&patches, view),
            };
            titled(figure?, &given)
        })
    }

    #[staticmethod]
    fn of_formula(py: Python, formula: PyBackedStr, given: Keywords) -> PyResult<Self> {
        long(py, move || {
            let polygon = given.domain()?.with_sides(given.sides)?;
            let formula = Expr::parse(&formula, Some(&polygon))?;
            titled(plot::Figure::contours(&formula, &polygon, needed(given.bands)?)?, &given)
        })
    }

    #[staticmethod]
    fn of_blend(py: Python, label: String, given: Keywords) -> PyResult<Self> {
        asked(py, move |listener| {
            let (scheme, polygon) = scheme_on_polygon(&given, listener)?;
            let blend = scheme.blend(&polygon, &label.parse()?)?;
            titled(plot::Figure::contours(&blend, &polygon, needed(given.bands)?)?, &given)
        })
    }

    #[staticmethod]
    fn of_domain(py: Python, given: Keywords) -> PyResult<Self> {
        long(py, move || {
            titled(plot::Figure::domain(&given.domain()?.with_sides(given.sides)?)?, &given)
        })
    }

    #[staticmethod]
    fn of_polygon(py: Python, split: bool, given: Keywords) -> PyResult<Self> {
        let draw = if split { plot::Figure::split } else { plot::Figure::polygon };
        long(py, move || titled(draw(&given.domain()?.with_sides(given.sides)?)?, &given))
    }

    #[staticmethod]
    fn of_labels(py: Python, given: Keywords) -> PyResult<Self> {
        asked(py, move |listener| {
            let (scheme, polygon) = scheme_on_polygon(&given, listener)?;
            titled(plot::Figure::labels(&scheme, &polygon)?, &given)
        })
    }

    fn svg(this: &Bound<Self>) -> PyResult<String> {
        on(this, |this| Ok(this.0.svg()))
    }

    fn save(this: &Bound<Self>, path: PathBuf) -> PyResult<()> {
        on(this, move |this| this.0.save(path))
    }
}
