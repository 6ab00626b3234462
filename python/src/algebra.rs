//! Numbers, polynomials and Bézier maps. Operands from different fields meet in a common one.

use itertools::Itertools;
use numpy::PyArray1;
use polypatch::{Field, Result, Simplex};
use pyo3::prelude::*;

use crate::calls::{long, quick};
use crate::status::refuse;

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

#[pymethods]
impl Number {
    #[staticmethod]
    fn parse(py: Python, text: &str) -> PyResult<Self> {
        let formula = || {
            let point = polypatch::Polynomial::parse(text, &[])?.evaluate(&[])?;
            point.into_iter().exactly_one().or_else(|_| refuse("expected a number, not a point"))
        };
        text.parse().or_else(|_| long(py, formula)).map(Self)
    }

    #[staticmethod]
    fn new(conductor: u32, coefficients: Vec<String>) -> PyResult<Self> {
        let rationals = || coefficients.iter().map(|text| text.parse()).collect::<Result<Vec<_>>>();
        quick(|| polypatch::Number::new(Field::new(conductor)?, &rationals()?)).map(Self)
    }

    fn conductor(&self) -> u32 {
        self.0.field().conductor()
    }

    fn coefficients(&self) -> Vec<String> {
        self.0.coefficients().iter().map(ToString::to_string).collect()
    }

    fn combine(&self, sign: char, other: &Self) -> PyResult<Self> {
        use polypatch::Number as N;
        let operation = match sign {
            '+' => N::add,
            '-' => N::sub,
            '*' => N::mul,
            _ => N::div,
        };
        let field = || self.0.field().common(other.0.field());
        quick(|| operation(&self.0.embed(field()?)?, &other.0.embed(field()?)?)).map(Self)
    }

    fn power(&self, py: Python, exponent: i32) -> PyResult<Self> {
        long(py, || self.0.pow(exponent)).map(Self)
    }

    fn equals(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn sign(&self) -> i8 {
        self.0.sign() as i8
    }

    fn nearest(&self) -> PyResult<f64> {
        quick(|| self.0.to_f64())
    }

    fn decimal(&self, py: Python, digits: usize) -> PyResult<String> {
        long(py, || self.0.to_decimal(digits))
    }

    fn text(&self) -> String {
        crate::terminal::explain_theta(self.0.to_string(), self.0.field()).replace('\n', " ")
    }
}

#[pyclass(frozen, module = "polypatch._native")]
pub struct Polynomial(pub polypatch::Polynomial);

#[pymethods]
impl Polynomial {
    #[staticmethod]
    fn variables_in(text: &str) -> PyResult<Vec<String>> {
        quick(|| polypatch::Polynomial::variables_in(text))
    }

    #[staticmethod]
    fn parse(py: Python, text: &str, names: Vec<String>) -> PyResult<Self> {
        let names = names.iter().map(String::as_str).collect_vec();
        long(py, || polypatch::Polynomial::parse(text, &names)).map(Self)
    }

    #[staticmethod]
    fn new(
        py: Python,
        variables: usize,
        dimension: usize,
        terms: Vec<(Vec<u32>, Vec<Number>)>,
    ) -> PyResult<Self> {
        let (exponents, points): (Vec<_>, _) = terms.into_iter().unzip();
        long(py, || {
            let points = in_one_field(points, Field::rationals())?.0;
            polypatch::Polynomial::new(variables, dimension, exponents.into_iter().zip(points))
                .map(Self)
        })
    }

    fn terms(&self, py: Python) -> PyResult<Vec<(Vec<u32>, Vec<Number>)>> {
        long(py, || {
            Ok(self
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

    fn combine(&self, py: Python, sign: char, other: &Self) -> PyResult<Self> {
        use polypatch::Polynomial as P;
        let operation = match sign {
            '+' => P::add,
            '-' => P::sub,
            _ => P::mul,
        };
        let field = || self.0.field().common(other.0.field());
        long(py, || operation(&self.0.embed(field()?)?, &other.0.embed(field()?)?)).map(Self)
    }

    fn power(&self, py: Python, exponent: usize) -> PyResult<Self> {
        long(py, || self.0.pow(exponent)).map(Self)
    }

    fn equals(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn derivative(&self, py: Python, variable: usize) -> PyResult<Self> {
        long(py, || Ok(Self(self.0.derivative(variable))))
    }

    fn at(&self, py: Python, point: Vec<Number>) -> PyResult<Vec<Number>> {
        long(py, || {
            let (points, field) = in_one_field(vec![point], self.0.field())?;
            self.0.embed(field)?.evaluate(&points[0]).map(wrapped)
        })
    }

    fn bezier(&self, py: Python, shape: Vec<[usize; 2]>) -> PyResult<Bezier> {
        long(py, || polypatch::Bezier::from_power(&self.0, &simplexes(&shape))).map(Bezier)
    }

    fn text(&self, py: Python, names: Vec<String>) -> PyResult<String> {
        let text = || crate::terminal::explain_theta(self.0.to_string_with(&names), self.0.field());
        long(py, || Ok(text().replace('\n', " ")))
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
        points: Vec<Vec<Number>>,
        rational: bool,
    ) -> PyResult<Self> {
        long(py, || {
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

    fn indices(&self) -> Vec<Vec<u32>> {
        self.0.indices().collect()
    }

    fn values(&self, py: Python) -> PyResult<Vec<Number>> {
        long(py, || Ok(wrapped(self.0.points().concat())))
    }

    fn doubles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        long(py, || self.0.to_f64()).map(|values| PyArray1::from_vec(py, values))
    }

    fn at(&self, py: Python, point: Vec<Number>) -> PyResult<Vec<Number>> {
        long(py, || {
            let (points, field) = in_one_field(vec![point], self.0.field())?;
            self.0.embed(field)?.evaluate(&points[0]).map(wrapped)
        })
    }

    fn blossom(&self, py: Python, arguments: Vec<Vec<Number>>) -> PyResult<Vec<Number>> {
        long(py, || {
            let (points, field) = in_one_field(arguments, self.0.field())?;
            self.0.embed(field)?.blossom(&points).map(wrapped)
        })
    }

    fn subdivide(&self, py: Python, point: Vec<Number>) -> PyResult<Vec<Self>> {
        long(py, || {
            let (points, field) = in_one_field(vec![point], self.0.field())?;
            Ok(self.0.embed(field)?.subdivide(&points[0])?.into_iter().map(Self).collect())
        })
    }

    fn compose(&self, py: Python, inner: &Self) -> PyResult<Self> {
        let field = || self.0.field().common(inner.0.field());
        long(py, || self.0.embed(field()?)?.compose(&inner.0.embed(field()?)?)).map(Self)
    }

    fn elevate(&self, py: Python, steps: Vec<usize>) -> PyResult<Self> {
        long(py, || self.0.elevate(&steps)).map(Self)
    }

    fn reduce(&self, py: Python, steps: Vec<usize>) -> PyResult<Self> {
        long(py, || self.0.reduce(&steps)).map(Self)
    }

    fn derivative(&self, py: Python, parameter: usize) -> PyResult<Self> {
        long(py, || self.0.derivative(parameter)).map(Self)
    }

    fn polynomial(&self, py: Python) -> PyResult<Polynomial> {
        long(py, || Ok(Polynomial(self.0.to_power())))
    }
}

#[pyfunction]
pub fn typeset(py: Python, text: &str) -> PyResult<String> {
    long(py, || polypatch::prove::typeset(text))
}
