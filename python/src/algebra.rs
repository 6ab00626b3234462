//! Numbers, polynomials and Bézier maps. Operands from different fields meet in a common one.

use itertools::Itertools;
use numpy::PyArray1;
use polypatch::request::{blossom_arguments, constant, explain_theta};
use polypatch::{Field, Result, Simplex};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::calls::{listed, long, on, quick};

pub type Point = Vec<polypatch::Number>;

#[pyclass(frozen, from_py_object, module = "polypatch._native")]
#[derive(Clone)]
pub struct Number(pub polypatch::Number);

pub fn wrapped(point: Point) -> Vec<Number> {
    point.into_iter().map(Number).collect()
}

/// Some points in one field that also contains `field`, and that field.
pub fn in_one_field(points: Vec<Vec<Number>>, field: Field) -> Result<(Vec<Point>, Field)> {
    let field = points.iter().flatten().try_fold(field, |field, x| field.common(x.0.field()))?;
    let embedded = |point: &Vec<Number>| point.iter().map(|x| x.0.embed(field)).collect();
    Ok((points.iter().map(embedded).collect::<Result<_>>()?, field))
}

/// Arithmetic on numbers up to this size takes less time than waking a thread would.
const SHORT_BITS: usize = 4000;

impl Number {
    fn is_short(&self) -> bool {
        self.0.bits().max(64) * self.0.field().degree().pow(2) <= 8 * SHORT_BITS
    }

    /// Whether the two are short, and need no new field to meet in.
    fn is_short_beside(&self, other: &Self) -> bool {
        let [a, b] = [self, other].map(|own| own.0.field());
        self.is_short() && other.is_short() && (a == b || a.degree() == 1 || b.degree() == 1)
    }

    fn by_size<T: Send + 'static>(
        this: &Bound<Self>,
        job: impl FnOnce(&Self) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        if this.get().is_short() { quick(|| job(this.get())) } else { on(this, job) }
    }
}

#[pymethods]
impl Number {
    #[staticmethod]
    fn parse(py: Python, text: PyBackedStr) -> PyResult<Self> {
        if let Some(Ok(number)) = (text.len() < SHORT_BITS / 4).then(|| text.parse()) {
            return Ok(Self(number));
        }
        long(py, move || constant(&text)).map(Self)
    }

    #[staticmethod]
    fn new(py: Python, conductor: u32, coefficients: Vec<String>) -> PyResult<Self> {
        let is_short = conductor == 1 && coefficients.iter().all(|own| own.len() < SHORT_BITS / 4);
        let job = move || {
            let rationals =
                coefficients.iter().map(|text| text.parse()).collect::<Result<Vec<_>>>()?;
            polypatch::Number::new(Field::new(conductor)?, &rationals).map(Self)
        };
        if is_short { quick(job) } else { long(py, job) }
    }

    fn conductor(&self) -> u32 {
        self.0.field().conductor()
    }

    fn coefficients(this: &Bound<Self>) -> PyResult<Vec<String>> {
        Self::by_size(this, |own| {
            Ok(own.0.coefficients().iter().map(ToString::to_string).collect())
        })
    }

    fn combine(this: &Bound<Self>, sign: char, other: Py<Self>) -> PyResult<Self> {
        use polypatch::Number as N;
        let operation = match sign {
            '+' => N::add,
            '-' => N::sub,
            '*' => N::mul,
            _ => N::div,
        };
        let is_short = this.get().is_short_beside(other.get());
        let job = move |own: &Self| {
            let (a, b) = (&own.0, &other.get().0);
            let field = a.field().common(b.field())?;
            operation(&a.embed(field)?, &b.embed(field)?).map(Self)
        };
        if is_short { quick(|| job(this.get())) } else { on(this, job) }
    }

    fn power(this: &Bound<Self>, exponent: i32) -> PyResult<Self> {
        on(this, move |this| this.0.pow(exponent)).map(Self)
    }

    fn equals(this: &Bound<Self>, other: Py<Self>) -> PyResult<bool> {
        let is_short = this.get().is_short_beside(other.get());
        let job = move |own: &Self| Ok(own.0 == other.get().0);
        if is_short { quick(|| job(this.get())) } else { on(this, job) }
    }

    fn sign(this: &Bound<Self>) -> PyResult<i8> {
        Self::by_size(this, |own| Ok(own.0.sign() as i8))
    }

    fn nearest(this: &Bound<Self>) -> PyResult<f64> {
        Self::by_size(this, |own| own.0.to_f64())
    }

    fn decimal(this: &Bound<Self>, digits: usize) -> PyResult<String> {
        on(this, move |this| this.0.to_decimal(digits))
    }

    fn text(this: &Bound<Self>) -> PyResult<String> {
        let text = |own: &Self| explain_theta(own.0.to_string(), own.0.field());
        Self::by_size(this, move |own| Ok(text(own).replace('\n', " ")))
    }
}

#[pyclass(frozen, module = "polypatch._native")]
#[derive(Clone)]
pub struct Polynomial(pub polypatch::Polynomial);

#[pymethods]
impl Polynomial {
    #[staticmethod]
    fn variables_in(py: Python, text: PyBackedStr) -> PyResult<Vec<String>> {
        long(py, move || polypatch::Polynomial::variables_in(&text))
    }

    #[staticmethod]
    fn warnings(py: Python, text: PyBackedStr, declared: Vec<String>) -> PyResult<Vec<String>> {
        long(py, move || polypatch::Polynomial::warnings(&text, &declared))
    }

    #[staticmethod]
    fn parse(py: Python, text: PyBackedStr, names: Vec<String>) -> PyResult<Self> {
        long(py, move || {
            polypatch::Polynomial::parse(&text, &names.iter().map(String::as_str).collect_vec())
        })
        .map(Self)
    }

    #[staticmethod]
    fn new(
        py: Python,
        variables: usize,
        dimension: usize,
        #[pyo3(from_py_with = listed)] terms: Vec<(Vec<u32>, Vec<Number>)>,
    ) -> PyResult<Self> {
        long(py, move || {
            let (exponents, points): (Vec<_>, _) = terms.into_iter().unzip();
            let points = in_one_field(points, Field::rationals())?.0;
            polypatch::Polynomial::new(variables, dimension, exponents.into_iter().zip(points))
                .map(Self)
        })
    }

    fn terms(this: &Bound<Self>) -> PyResult<Vec<(Vec<u32>, Vec<Number>)>> {
        on(this, move |this| {
            Ok(this
                .0
                .terms()
                .map(|(exponents, point)| (exponents.into(), wrapped(point)))
                .collect())
        })
    }

    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn degree(&self) -> usize {
        self.0.degree()
    }

    fn degrees(&self) -> Vec<usize> {
        self.0.degrees()
    }

    fn combine(this: &Bound<Self>, sign: char, other: Py<Self>) -> PyResult<Self> {
        use polypatch::Polynomial as P;
        let operation = match sign {
            '+' => P::add,
            '-' => P::sub,
            _ => P::mul,
        };
        on(this, move |this| {
            let field = this.0.field().common(other.get().0.field())?;
            operation(&this.0.embed(field)?, &other.get().0.embed(field)?).map(Self)
        })
    }

    fn power(this: &Bound<Self>, exponent: usize) -> PyResult<Self> {
        on(this, move |this| this.0.pow(exponent)).map(Self)
    }

    fn equals(this: &Bound<Self>, other: Py<Self>) -> PyResult<bool> {
        on(this, move |this| Ok(this.0 == other.get().0))
    }

    fn derivative(this: &Bound<Self>, variable: usize) -> PyResult<Self> {
        on(this, move |this| Ok(Self(this.0.derivative(variable))))
    }

    fn at(this: &Bound<Self>, point: Vec<Number>) -> PyResult<Vec<Number>> {
        on(this, move |this| {
            let (points, field) = in_one_field(vec![point], this.0.field())?;
            this.0.embed(field)?.evaluate(&points[0]).map(wrapped)
        })
    }

    fn bezier(this: &Bound<Self>, shape: Vec<[usize; 2]>) -> PyResult<Bezier> {
        on(this, move |this| polypatch::Bezier::from_power(&this.0, &simplexes(&shape))).map(Bezier)
    }

    fn text(this: &Bound<Self>, names: Vec<String>) -> PyResult<String> {
        on(this, move |this| {
            Ok(explain_theta(this.0.to_string_with(&names), this.0.field()).replace('\n', " "))
        })
    }
}

fn simplexes(shape: &[[usize; 2]]) -> Vec<Simplex> {
    shape.iter().map(|&[dimension, degree]| Simplex { dimension, degree }).collect()
}

#[pyclass(frozen, module = "polypatch._native")]
pub struct Bezier(pub polypatch::Bezier);

#[pymethods]
impl Bezier {
    #[staticmethod]
    fn new(
        py: Python,
        shape: Vec<[usize; 2]>,
        #[pyo3(from_py_with = listed)] points: Vec<Vec<Number>>,
        rational: bool,
    ) -> PyResult<Self> {
        long(py, move || {
            let net = polypatch::Bezier::new(
                &simplexes(&shape),
                &in_one_field(points, Field::rationals())?.0,
            )?;
            if rational { net.into_rational() } else { Ok(net) }.map(Self)
        })
    }

    fn shape(&self) -> Vec<(usize, usize)> {
        self.0.shape().iter().map(|own| (own.dimension, own.degree)).collect()
    }

    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn is_rational(&self) -> bool {
        self.0.is_rational()
    }

    fn indices(this: &Bound<Self>) -> PyResult<Vec<Vec<u32>>> {
        on(this, move |this| Ok(this.0.indices().collect()))
    }

    fn values(this: &Bound<Self>) -> PyResult<Vec<Number>> {
        on(this, move |this| Ok(wrapped(this.0.points().concat())))
    }

    fn doubles<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        on(this, |own| own.0.to_f64()).map(|values| PyArray1::from_vec(this.py(), values))
    }

    fn at(this: &Bound<Self>, point: Vec<Number>) -> PyResult<Vec<Number>> {
        on(this, move |this| {
            let (points, field) = in_one_field(vec![point], this.0.field())?;
            this.0.embed(field)?.evaluate(&points[0]).map(wrapped)
        })
    }

    fn blossom(this: &Bound<Self>, arguments: Vec<Vec<Number>>) -> PyResult<Vec<Number>> {
        on(this, move |this| {
            let (points, field) = in_one_field(arguments, this.0.field())?;
            this.0.embed(field)?.blossom(&points).map(wrapped)
        })
    }

    fn subdivide(this: &Bound<Self>, point: Vec<Number>) -> PyResult<Vec<Self>> {
        on(this, move |this| {
            let (points, field) = in_one_field(vec![point], this.0.field())?;
            Ok(this.0.embed(field)?.subdivide(&points[0])?.into_iter().map(Self).collect())
        })
    }

    fn compose(this: &Bound<Self>, inner: Py<Self>) -> PyResult<Self> {
        on(this, move |this| {
            let field = this.0.field().common(inner.get().0.field())?;
            this.0.embed(field)?.compose(&inner.get().0.embed(field)?).map(Self)
        })
    }

    /// The symbolic blossom, and its variables.
    fn blossom_form(this: &Bound<Self>, names: Vec<String>) -> PyResult<(Polynomial, Vec<String>)> {
        on(this, move |this| {
            Ok((Polynomial(this.0.blossom_form()?), blossom_arguments(this.0.shape(), names)))
        })
    }

    fn derivative(this: &Bound<Self>, parameter: usize) -> PyResult<Self> {
        on(this, move |this| this.0.derivative(parameter)).map(Self)
    }

    fn polynomial(this: &Bound<Self>) -> PyResult<Polynomial> {
        on(this, move |this| Ok(Polynomial(this.0.to_power())))
    }
}

#[pyfunction]
pub fn typeset(py: Python, text: PyBackedStr) -> PyResult<String> {
    long(py, move || polypatch::prove::typeset(&text))
}
