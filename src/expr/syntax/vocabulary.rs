//! The names that a text may use without defining them.

use super::{BuiltIn, Form, Given, Indexed, Meaning, Name};
use crate::Error;
use crate::error::invalid;
use crate::expr::Variable;

/// The generator of a field, as output writes it.
pub(super) const THETA: &str = "θ";
const SURFACE: [&str; 3] = ["X", "Y", "Z"];
const PI: [&str; 2] = ["pi", "π"];

/// Each function, its name and how it is written.
const BUILT_IN: [(BuiltIn, &str, &str); 21] = [
    (BuiltIn::Sum, "sum", "sum(i, E) or sum(i, a, b, E)"),
    (BuiltIn::Product, "prod", "prod(i, E) or prod(i, a, b, E)"),
    (BuiltIn::Over, "over", "over(m, E)"),
    (BuiltIn::All, "all", "all(i, A == B) or all(i, a, b, A == B), as a statement"),
    (BuiltIn::Integral, "integral", "integral(E) or integral(E, u, A, B)"),
    (BuiltIn::Derivative, "diff", "diff(E, u)"),
    (BuiltIn::At, "at", "at(E, U, V)"),
    (BuiltIn::Limit, "limit", "limit(E, U, V)"),
    (BuiltIn::Bernstein, "B", "B(d, j, E)"),
    (BuiltIn::Binomial, "binom", "binom(a, b)"),
    (BuiltIn::Factorial, "factorial", "factorial(k)"),
    (BuiltIn::Cosine, "cos", "cos(E)"),
    (BuiltIn::Sine, "sin", "sin(E)"),
    (BuiltIn::Tangent, "tan", "tan(E)"),
    (BuiltIn::Root, "sqrt", "sqrt(E)"),
    (BuiltIn::Absolute, "abs", "abs(E)"),
    (BuiltIn::If, "if", "if(A < B, E, E)"),
    (BuiltIn::Minimum, "min", "min(E, E)"),
    (BuiltIn::Maximum, "max", "max(E, E)"),
    (BuiltIn::Floor, "floor", "floor(a)"),
    (BuiltIn::Modulo, "mod", "mod(a, b)"),
];

impl BuiltIn {
    pub(crate) fn usage(self) -> &'static str {
        BUILT_IN.iter().find(|(function, ..)| *function == self).map_or("", |(.., usage)| usage)
    }

    /// Whether its first argument names a counter for its last.
    pub(super) fn binds_counter(self) -> bool {
        matches!(self, Self::Sum | Self::Product | Self::Over | Self::All)
    }
}

const OF_POLYGON: [(&str, Given); 9] = [
    ("n", Given::Sides),
    ("x", Given::Indexed(Indexed::Coordinate(0))),
    ("y", Given::Indexed(Indexed::Coordinate(1))),
    ("L", Given::Indexed(Indexed::SideFunction)),
    ("l", Given::Indexed(Indexed::LoopDeRose)),
    ("lambda", Given::Indexed(Indexed::Wachspress)),
    ("λ", Given::Indexed(Indexed::Wachspress)),
    ("s", Given::Indexed(Indexed::SideParameter)),
    ("h", Given::Indexed(Indexed::DistanceParameter)),
];

impl Given {
    fn form(self) -> Form {
        match self {
            Self::Sides | Self::Degree | Self::Centre | Self::Surface(_) => Form::Plain,
            Self::ControlPoint | Self::Blend | Self::Indexed(_) | Self::Unknown(_) => Form::Indexed,
        }
    }
}

/// The names around a text, besides the functions and π.
#[derive(Clone, Default)]
pub(crate) struct Vocabulary<'a> {
    /// In the order of [`Variable::nth`].
    pub variables: Vec<&'a str>,
    given: Vec<(&'a str, Given)>,
}

impl<'a> Vocabulary<'a> {
    pub(crate) fn of_variables(variables: &[&'a str]) -> Self {
        Self { variables: variables.to_vec(), given: Vec::new() }
    }

    /// The point, a polygon's names, and the parameters: plain ones and those of each vertex.
    pub(crate) fn of_polygon(plain: &[&'a str], per_vertex: &[&'a str]) -> Self {
        let per_vertex = (per_vertex.iter().enumerate())
            .map(|(k, &name)| (name, Given::Indexed(Indexed::Parameter(k))));
        let given = OF_POLYGON.into_iter().chain(per_vertex).collect();
        Self { variables: [&["u", "v"], plain].concat(), given }
    }

    pub(crate) fn with_families(mut self, names: &'a [String]) -> Self {
        // They come first, so that one may be called x or s.
        self.given.splice(
            ..0,
            names.iter().enumerate().map(|(k, name)| (name.as_str(), Given::Unknown(k))),
        );
        self
    }

    pub(crate) fn with_degree(mut self) -> Self {
        self.given.push(("d", Given::Degree));
        self
    }

    /// With the names of a patch's first coordinates. Fails if a variable has one of them.
    pub(crate) fn with_surface(mut self, dimension: usize) -> Result<Self, Error> {
        for (c, name) in SURFACE.into_iter().enumerate().take(dimension) {
            if self.variables.contains(&name) {
                return Err(invalid!("`{name}` is a coordinate of the patch; choose another name"));
            }
            self.given.push((name, Given::Surface(c)));
        }
        Ok(self)
    }

    /// With a scheme's names, among them either its control points or their blending functions.
    pub(crate) fn with_net(mut self, labelled: Given) -> Self {
        let name = if labelled == Given::Blend { "blend" } else { "P" };
        self.given.extend([("centre", Given::Centre), ("center", Given::Centre), (name, labelled)]);
        self.with_degree()
    }

    pub(crate) fn meaning(&self, spelling: &str, form: Form) -> Meaning {
        let given = self.given.iter().find(|(own, given)| *own == spelling && given.form() == form);
        let meaning = match form {
            _ if let Some((_, given)) = given => Some(Meaning::Given(*given)),
            Form::Call => (BUILT_IN.iter().find(|(_, own, _)| *own == spelling))
                .map(|(function, ..)| Meaning::BuiltIn(*function)),
            Form::Plain if PI.contains(&spelling) => Some(Meaning::Variable(Variable::Pi)),
            Form::Plain => (self.variables.iter().position(|own| *own == spelling))
                .map(|position| Meaning::Variable(Variable::nth(position))),
            Form::Indexed => None,
        };
        meaning.unwrap_or(Meaning::Unknown)
    }

    /// Whether a text with this name and no `with θ` takes it for a variable of its own.
    pub(crate) fn is_free(name: &Name) -> bool {
        name.form == Form::Plain && name.meaning == Meaning::Unknown && name.spelling != THETA
    }

    /// Says why a name has no meaning, and what to write. `bound` are the names defined around it.
    pub(crate) fn refusal(&self, name: &Name, bound: &[&Name]) -> Error {
        let spelling = name.spelling.as_str();
        let function = BUILT_IN.iter().find(|(_, own, _)| own.eq_ignore_ascii_case(spelling));
        let bound_as = |form: Form| {
            bound.iter().filter(move |own| own.form == form).map(|own| own.spelling.as_str())
        };
        match (name.form, self.meaning(spelling, Form::Indexed)) {
            (Form::Plain, _) if spelling == THETA => invalid!(
                "θ is a different number in each field; end the text as the output does, in `with θ = 2cos(2π/N)`"
            ),
            _ if bound.iter().any(|own| own.spelling == spelling) => {
                invalid!("`{name}` is defined with other brackets, or with none")
            }
            (_, Meaning::Given(Given::Indexed(_) | Given::Unknown(_))) => {
                invalid!("`{name}` needs an index, as in {name}[0]")
            }
            (_, Meaning::Given(_)) => invalid!("`{name}` needs a label in square brackets"),
            (Form::Indexed, _) if let Some((.., usage)) = function => {
                invalid!("a function takes round brackets: write {usage}")
            }
            (Form::Indexed, _) if self.meaning(spelling, Form::Plain) != Meaning::Unknown => {
                invalid!("`{name}` takes no index")
            }
            (Form::Call, _) if self.meaning(spelling, Form::Plain) != Meaning::Unknown => {
                invalid!("`{name}` is not a function; write a product as {name}*(…)")
            }
            (Form::Call, _) => {
                let known = bound_as(Form::Call).chain(BUILT_IN.map(|(_, name, _)| name));
                Error::unknown("function", spelling, known)
            }
            (form, _) => {
                let given = self.given.iter().map(|(name, _)| *name);
                let given = given.filter(|name| !["λ", "center"].contains(name));
                let known = self.variables.iter().copied().chain(given).chain(bound_as(form));
                let kind = if self.given.is_empty() { "variable" } else { "name" };
                Error::unknown(kind, spelling, known)
            }
        }
    }
}
