//! What a formula's variables stand for.

/// A variable of a formula. Polynomials in several of them take them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Variable {
    /// A coordinate of the point: u or v.
    Point(usize),
    /// A real parameter, by its position among the parameters.
    Parameter(usize),
    /// The number of sides n, where it is left open.
    Sides,
    /// The root of unity exp(πi/n), whose square is ω.
    RootOfUnity,
    /// The imaginary unit, which a sine of π/n has.
    Imaginary,
    /// A coordinate of α (axis 0) or of β (axis 1), where vertex k of a regular polygon is its
    /// centre + αω^k + βω^-k.
    Axis { axis: usize, coordinate: usize },
    /// The parameter along a side.
    AlongSide,
    /// ω to the power of a counter.
    Turn,
    /// The counter of a sum or product round the polygon, by how deep that lies, from 1.
    Counter(usize),
    /// A part of the vertex at an offset from the counter of a level, or at level 0 from vertex 0.
    Vertex { level: usize, offset: isize, part: VertexPart },
    /// A sum or product round the polygon, as it was typed.
    Total(usize),
    /// A sum or product round the polygon that is not known in terms of others.
    UnknownTotal(usize),
    /// What `solve` looks for.
    Unknown(usize),
    /// An integral that has no exact value here.
    Integral(usize),
    /// What stands for something else for a while, such as a coordinate that is integrated over.
    Dummy(usize),
    /// π, which must end up as a rational multiple inside an angle.
    Pi,
}

/// What a vertex carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum VertexPart {
    /// Its x or its y.
    Coordinate(usize),
    /// One of the parameters that each vertex has.
    Parameter(usize),
    /// A root of a formula in this vertex and the next ones.
    Radical(usize),
}

impl Variable {
    pub(crate) const U: Self = Self::Point(0);
    pub(crate) const V: Self = Self::Point(1);

    /// The variable at a position of the list u, v and then the parameters. Places, charts and
    /// polynomials follow that list.
    pub(crate) fn nth(position: usize) -> Self {
        position.checked_sub(2).map_or(Self::Point(position), Self::Parameter)
    }

    /// The inverse of [`Self::nth`].
    pub(crate) fn position(self) -> Option<usize> {
        match self {
            Self::Point(coordinate) => Some(coordinate),
            Self::Parameter(k) => Some(2 + k),
            _ => None,
        }
    }

    /// This variable's entry in a list that follows [`Self::nth`], if it has one.
    pub(crate) fn entry<T>(self, values: &[T]) -> Option<&T> {
        values.get(self.position()?)
    }

    /// A coordinate of a vertex of a polygon that is left open.
    pub(crate) fn of_vertex(vertex: usize, coordinate: usize) -> Self {
        Self::Vertex { level: 0, offset: vertex as isize, part: VertexPart::Coordinate(coordinate) }
    }

    pub(crate) fn is_of_point(self) -> bool {
        matches!(self, Self::Point(_))
    }
}
