//! A polygon whose vertices are formulas in parameters.

use itertools::Itertools;

use super::polygon::check_sides;
use super::{Coordinates, Cyclic, Parameter, Polygon, Trial, area_of};
use crate::Result;
use crate::error::{excerpt, invalid};
use crate::expr::language::items;
use crate::expr::{Expr, Functions};
use crate::number::{Field, Number};

pub(crate) struct OpenPolygon {
    /// Their polygon is the one at `example`.
    pub coordinates: Coordinates,
    /// A place whose parameters make the polygon convex.
    pub example: Vec<Number>,
    /// It is strictly convex and counter-clockwise just where all of these are positive.
    pub areas: Vec<Expr>,
}

impl OpenPolygon {
    /// The two coordinates of each vertex in a text such as `0,0 1,0 (1 - a, b)`.
    pub(crate) fn vertices_in(text: &str) -> Result<Vec<[String; 2]>> {
        let tight = text.split(',').map(str::trim).join(",");
        let vertex = |(i, pair): (usize, &str)| {
            let inner = pair.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
            let mut readings = [pair].into_iter().chain(inner).map(|text| items(text, ","));
            readings
                .find_map(|parts| parts.into_iter().map(String::from).collect_array())
                .ok_or_else(|| {
                    invalid!(
                        "vertex {i} is `{}`; write each as x,y, and in brackets if it has spaces",
                        excerpt(pair)
                    )
                })
        };
        items(&tight, " \t\n;")
            .into_iter()
            .filter(|pair| !pair.is_empty())
            .enumerate()
            .map(vertex)
            .collect()
    }

    pub(crate) fn read(text: &str, parameters: &[Parameter]) -> Result<Self> {
        let texts = Self::vertices_in(text)?;
        check_sides(texts.len())?;
        let formulas: Vec<_> = texts
            .iter()
            .flatten()
            .map(|text| Parameter::formula(text, parameters))
            .try_collect()?;
        let field = Expr::common_field(Field::rationals(), &formulas)?;
        let p: Cyclic<_> = formulas.as_chunks::<2>().0.iter().cloned().collect();
        let corners = p.indices().map(|i| area_of(&p[i - 1], &p[i], &p[i + 1]));
        // With left turns only, five or more sides may still wind round more than once.
        let fan = (3..p.len() as isize - 1).map(|i| area_of(&p[0], &p[i - 1], &p[i]));
        let areas = corners.chain(fan).collect_vec();
        let (polygon, example) = Trial::search(parameters, |mut trial| {
            let mut place = trial.place(parameters);
            trial.settle(&mut place, parameters, &areas)?;
            let mut at = Functions::at(field, &place)?;
            let values: Vec<_> = formulas.iter().map(|formula| at.number(formula)).try_collect()?;
            Ok((Polygon::new(values.as_chunks().0)?, place))
        })?;
        let mut functions = Functions::of_variables(field, &Expr::variables(&formulas))?;
        let mut has_fixed_shape = true;
        for (side, vertex) in (0..2).cartesian_product(p.as_slice()) {
            let share =
                functions.fraction(&(area_of(&p[side - 1], &p[side], vertex) / &areas[0]))?;
            has_fixed_shape &= share.0.degree() + share.1.degree() == 0;
        }
        let coordinates = Coordinates { has_fixed_shape, ..Coordinates::on_vertices(&polygon, p) };
        Ok(Self { coordinates: coordinates.with_parameters(parameters), example, areas })
    }
}
