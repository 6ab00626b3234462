//! A typed text as a tree.

use std::cmp::Ordering;
use std::fmt;

use crate::expr::Variable;
use crate::number::Number;
use crate::reals::Signs;

/// How two values compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Unequal,
    AtLeast,
    AtMost,
    Above,
    Below,
}

impl Relation {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::AtLeast => ">=",
            Self::AtMost => "<=",
            Self::Above => ">",
            Self::Below => "<",
        }
    }

    /// The signs of the left value less the right one.
    pub(crate) fn signs(self) -> Signs {
        match self {
            Self::Equal => Signs::ZERO,
            Self::Unequal => Signs::NONZERO,
            Self::AtLeast => Signs::NONNEGATIVE,
            Self::AtMost => Signs::NONPOSITIVE,
            Self::Above => Signs::POSITIVE,
            Self::Below => Signs::NEGATIVE,
        }
    }

    pub(crate) fn admits(self, order: Ordering) -> bool {
        self.signs().has(order)
    }
}

/// A piece of a formula, and where in the whole text it starts, in characters from 1.
pub(crate) struct Term {
    pub column: usize,
    pub kind: Kind,
}

/// How a name is used. Each form has names of its own, so that `x` and `x[i]` can stand together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    Indexed,
    Call,
}

/// A definition, a parameter or a counter, told from all others by the column of its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Binder(pub usize);

/// What a name stands for.
#[derive(Clone, PartialEq)]
pub(crate) enum Meaning {
    /// Nothing, which is an error only where its value is needed.
    Unknown,
    Bound(Binder),
    /// `m[k]`, for a parameter or counter m: an entry if m is a label, and otherwise the other meaning.
    Entry(Binder, Box<Meaning>),
    /// In `diff(E, u)`, something that is bound under the variable's name.
    Hiding(Binder, Variable),
    Variable(Variable),
    /// The θ of a closing `with θ = 2cos(2π/N)`.
    Generator(Number),
    Given(Given),
    BuiltIn(BuiltIn),
}

#[derive(Clone)]
pub(crate) struct Name {
    /// For messages, and for matching what the user writes outside the text.
    pub spelling: String,
    pub form: Form,
    pub meaning: Meaning,
}

impl Name {
    pub(crate) fn binder(&self) -> Option<Binder> {
        if let Meaning::Bound(binder) = self.meaning { Some(binder) } else { None }
    }

    pub(crate) fn is_bound_by(&self, binder: Binder) -> bool {
        self.binder() == Some(binder)
    }

    /// Whether the two are spelled alike and have the same brackets, so that one can hide the other.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.form == other.form && self.spelling == other.spelling
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelling)
    }
}

pub(crate) enum Kind {
    Number(Number),
    /// With its indices or arguments.
    Name(Name, Vec<Term>),
    /// Each term with whether it is subtracted.
    Sum(Vec<(bool, Term)>),
    /// Each factor with whether it divides.
    Product(Vec<(bool, Term)>),
    Power(Box<[Term; 2]>),
    Tuple(Vec<Term>),
    /// A chain such as `0 <= u < 1`: its terms, and the relation between each and the next.
    Comparison(Vec<Term>, Vec<Relation>),
    /// Alternatives, each of conditions that must all hold.
    Logic(Vec<Vec<Term>>),
    Let(Vec<Definition>, Box<Term>),
    /// A hypothesis, and the statement that follows it.
    Assume(Box<[Term; 2]>),
}

/// `let name(parameters) = body`.
pub(crate) struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Term,
}

/// A function of the language.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BuiltIn {
    Sum,
    Product,
    Over,
    All,
    Integral,
    Derivative,
    At,
    Limit,
    Bernstein,
    Binomial,
    Factorial,
    Cosine,
    Sine,
    Tangent,
    Root,
    Absolute,
    If,
    Minimum,
    Maximum,
    Floor,
    Modulo,
}

/// What a polygon or a scheme gives a name to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Given {
    Sides,
    Degree,
    /// The label of the central point.
    Centre,
    ControlPoint,
    Blend,
    /// A coordinate of the patch that a statement is about.
    Surface(usize),
    Indexed(Indexed),
    /// A member of the family of unknowns at this position.
    Unknown(usize),
}

/// What each vertex or side of a polygon has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Indexed {
    Coordinate(usize),
    SideFunction,
    LoopDeRose,
    Wachspress,
    SideParameter,
    DistanceParameter,
    /// By its position among the parameters that each vertex has.
    Parameter(usize),
}

impl Term {
    pub(crate) fn plain_name(&self) -> Option<&Name> {
        match &self.kind {
            Kind::Name(name, _) if name.form == Form::Plain => Some(name),
            _ => None,
        }
    }

    /// What follows any definitions that this term begins with.
    pub(crate) fn body(&self) -> &Self {
        if let Kind::Let(_, body) = &self.kind { body } else { self }
    }

    /// Whether it compares formulas, or joins statements that do.
    pub(crate) fn is_statement(&self) -> bool {
        match &self.kind {
            Kind::Let(_, body) => body.is_statement(),
            Kind::Name(name, _) => name.meaning == Meaning::BuiltIn(BuiltIn::All),
            other => matches!(other, Kind::Comparison(..) | Kind::Logic(_) | Kind::Assume(_)),
        }
    }

    fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Number(_) => Vec::new(),
            Kind::Name(_, terms) | Kind::Tuple(terms) | Kind::Comparison(terms, _) => {
                terms.iter().collect()
            }
            Kind::Sum(terms) | Kind::Product(terms) => terms.iter().map(|(_, term)| term).collect(),
            Kind::Power(pair) | Kind::Assume(pair) => pair.iter().collect(),
            Kind::Logic(alternatives) => alternatives.iter().flatten().collect(),
            Kind::Let(definitions, body) => {
                definitions.iter().map(|definition| &definition.body).chain([&**body]).collect()
            }
        }
    }

    /// Every use of a name in this term, whether or not it is ever worked out.
    pub(crate) fn mentions(&self) -> Vec<&Name> {
        let (mut pending, mut names) = (vec![self], Vec::new());
        while let Some(term) = pending.pop() {
            if let Kind::Name(name, _) = &term.kind {
                names.push(name);
            }
            pending.extend(term.parts());
        }
        names
    }
}

impl Meaning {
    /// This meaning, or for an entry of a label the one that holds if there is no label.
    pub(crate) fn apart_from_labels(&self) -> &Self {
        if let Self::Entry(_, other) = self { other.apart_from_labels() } else { self }
    }
}
