//! The names that a polygon gives to typed formulas.

use std::cell::OnceCell;
use std::fmt::Display;

use itertools::Itertools;

use super::{Coordinates, Cyclic, Parameter, Unknowns};
use crate::Result;
use crate::error::invalid;
use crate::expr::integral::Region;
use crate::expr::language::{Names, Value};
use crate::expr::syntax::{Given, Indexed, Name, Vocabulary};
use crate::expr::{Expr, Variable};
use crate::number::{Field, Number};

/// `u`, `v`, any parameters and degree, and with coordinates everything of their polygon.
pub(crate) struct PolygonNames<'a> {
    pub coordinates: Option<&'a Coordinates>,
    vocabulary: Vocabulary<'a>,
    degree: Option<usize>,
    unknowns: Option<&'a Unknowns>,
    /// For a theorem: the side that it is meant on, if any.
    theorem: Option<Option<isize>>,
    /// The coordinates of a patch.
    surface: Vec<Expr>,
    /// Each h_i as one node, however often it is named.
    distances: OnceCell<Cyclic<Expr>>,
}

impl<'a> PolygonNames<'a> {
    pub(crate) fn new(coordinates: Option<&'a Coordinates>) -> Self {
        let names =
            Self::with_parameters(coordinates, coordinates.map_or(&[], |given| &given.parameters));
        Self { unknowns: coordinates.map(|given| &*given.unknowns), ..names }
    }

    pub(crate) fn with_parameters(
        coordinates: Option<&'a Coordinates>,
        parameters: &'a [Parameter],
    ) -> Self {
        let named = |is_per_vertex: bool| {
            let kind =
                parameters.iter().filter(|parameter| parameter.is_per_vertex == is_per_vertex);
            kind.map(|parameter| parameter.name.as_str()).collect_vec()
        };
        let vocabulary = Vocabulary::of_polygon(&named(false), &named(true));
        Self {
            coordinates,
            vocabulary,
            degree: None,
            unknowns: None,
            theorem: None,
            surface: Vec::new(),
            distances: OnceCell::new(),
        }
    }

    /// For a theorem, whose integrals run along its side if it has one, and may be enclosed.
    pub(crate) fn of_theorem(self, side: Option<isize>, unknowns: &'a Unknowns) -> Self {
        let vocabulary = self.vocabulary.with_families(&unknowns.names);
        Self { vocabulary, unknowns: Some(unknowns), theorem: Some(side), ..self }
    }

    /// The position of a family of unknowns.
    pub(crate) fn family(&self, name: &str) -> Option<usize> {
        self.unknowns?.names.iter().position(|own| own == name)
    }

    /// With a value for `d`, if there is one.
    pub(crate) fn with_degree(self, degree: Option<usize>) -> Self {
        let vocabulary = degree.iter().fold(self.vocabulary, |names, _| names.with_degree());
        Self { vocabulary, degree, ..self }
    }

    pub(crate) fn with_surface(self, surface: Vec<Expr>) -> Result<Self> {
        Ok(Self { vocabulary: self.vocabulary.with_surface(surface.len())?, surface, ..self })
    }

    /// With the names of a scheme's net, whose values the caller gives.
    pub(crate) fn with_net(self, labelled: Given) -> Self {
        Self { vocabulary: self.vocabulary.with_net(labelled), ..self }
    }

    fn coordinates(&self, user: impl Display) -> Result<&Coordinates> {
        self.coordinates
            .ok_or_else(|| invalid!("{user} needs a polygon: give ‹sides› or ‹polygon›"))
    }

    fn indexed(&self, what: Indexed, coordinates: &Coordinates, index: i64) -> Value {
        let sides = coordinates.polygon.sides();
        let i = index.rem_euclid(sides as i64) as isize;
        let distances =
            || coordinates.indices().map(|i| coordinates.distance_parameter(i)).collect();
        Value::Formula(match what {
            Indexed::Parameter(k) => Expr::variable(Variable::nth(
                self.vocabulary.variables.len() + k * sides + i as usize,
            )),
            Indexed::Coordinate(c) if coordinates.variables.is_some() => coordinates.vertex(i, c),
            Indexed::Coordinate(c) => return coordinates.polygon.vertex(i)[c].clone().into(),
            Indexed::SideFunction => coordinates.side_function(i),
            Indexed::LoopDeRose => coordinates.loop_derose(i),
            Indexed::Wachspress => coordinates.wachspress(i),
            Indexed::SideParameter => coordinates.side_parameter(i),
            Indexed::DistanceParameter => self.distances.get_or_init(distances)[i].clone(),
        })
    }
}

impl Names for PolygonNames<'_> {
    fn vocabulary(&self) -> &Vocabulary<'_> {
        &self.vocabulary
    }

    fn value(&self, given: Given, name: &Name, indices: &[Value]) -> Result<Value> {
        let coordinates = || self.coordinates(format_args!("`{name}`"));
        match (given, indices) {
            (Given::Sides, _) => Ok((coordinates()?.polygon.sides() as i64).into()),
            (Given::Degree, _) if let Some(degree) = self.degree => Ok(Number::from(degree).into()),
            (Given::Indexed(what), [index]) if let Some(index) = index.integer() => {
                Ok(self.indexed(what, coordinates()?, index))
            }
            (Given::Surface(c), _) => Ok(Value::Formula(self.surface[c].clone())),
            (Given::Unknown(family), _) => {
                let member = self.unknowns.and_then(|unknowns| unknowns.member(family, indices));
                member.map(Value::Formula).ok_or_else(|| {
                    invalid!("`{name}` takes integers for its indices, or one label")
                })
            }
            (Given::Indexed(_), _) => Err(invalid!("`{name}` takes one integer for an index")),
            _ => Err(invalid!("`{name}` needs a scheme")),
        }
    }

    fn region(&self) -> Result<Region> {
        let Some(coordinates) = self.coordinates else { return Ok(Region::unit_square()) };
        let vertex = |i: isize| [0, 1].map(|c| coordinates.vertex(i, c));
        Ok(match self.theorem.flatten() {
            Some(side) => Region::Side(
                [-1, 0].map(|step| vertex(side % coordinates.lines.len() as isize + step)),
            ),
            None => Region::Polygon(coordinates.indices().map(vertex).collect()),
        })
    }

    fn field(&self) -> Field {
        self.coordinates.map_or(Field::rationals(), |own| own.polygon.field())
    }

    fn encloses(&self) -> bool {
        self.theorem.is_some()
    }

    fn sides(&self) -> Result<usize> {
        Ok(self.coordinates("a sum or product over all sides")?.polygon.sides())
    }
}
