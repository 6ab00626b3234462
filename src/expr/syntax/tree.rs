//! A typed text as a tree.

use std::cmp::Ordering;

use crate::number::Number;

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
    pub(crate) fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::AtLeast => order.is_ge(),
            Self::AtMost => order.is_le(),
            Self::Above => order.is_gt(),
            Self::Below => order.is_lt(),
        }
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

pub(crate) enum Kind {
    Number(Number),
    /// With its indices or arguments.
    Name(String, Form, Vec<Term>),
    /// Each term with whether it is subtracted.
    Sum(Vec<(bool, Term)>),
    /// Each factor with whether it divides.
    Product(Vec<(bool, Term)>),
    Power(Box<[Term; 2]>),
    Tuple(Vec<Term>),
    Comparison(Relation, Box<[Term; 2]>),
    /// Alternatives, each of conditions that must all hold.
    Logic(Vec<Vec<Term>>),
    Let(Vec<Definition>, Box<Term>),
}

/// `let name(parameters) = body`.
pub(crate) struct Definition {
    pub name: String,
    pub form: Form,
    pub parameters: Vec<String>,
    pub body: Term,
}

/// A use of a name, with its column.
pub(crate) type Mention<'a> = (&'a str, Form, usize);

impl Definition {
    pub(crate) fn free_names(&self) -> Vec<Mention<'_>> {
        let mut names = self.body.free_names();
        names.retain(|(name, form, _)| {
            *form != Form::Plain || !self.parameters.iter().any(|own| own == name)
        });
        names
    }
}

impl Term {
    pub(crate) fn plain_name(&self) -> Option<&str> {
        if let Kind::Name(name, Form::Plain, _) = &self.kind { Some(name) } else { None }
    }

    fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Number(_) => Vec::new(),
            Kind::Name(.., terms) | Kind::Tuple(terms) => terms.iter().collect(),
            Kind::Sum(terms) | Kind::Product(terms) => terms.iter().map(|(_, term)| term).collect(),
            Kind::Power(pair) | Kind::Comparison(_, pair) => pair.iter().collect(),
            Kind::Logic(alternatives) => alternatives.iter().flatten().collect(),
            Kind::Let(_, body) => vec![body],
        }
    }

    /// The uses of names that nothing in this term binds.
    pub(crate) fn free_names(&self) -> Vec<Mention<'_>> {
        let mut names: Vec<_> = self.parts().into_iter().flat_map(Self::free_names).collect();
        match &self.kind {
            Kind::Name(name, form, arguments) => {
                let binds = *form == Form::Call && ["sum", "prod", "over"].contains(&name.as_str());
                let counter = arguments.first().filter(|_| binds).and_then(Self::plain_name);
                names.retain(|&(used, form, _)| form != Form::Plain || Some(used) != counter);
                names.push((name, *form, self.column));
            }
            Kind::Let(definitions, _) => {
                for definition in definitions.iter().rev() {
                    names.retain(|&(name, form, _)| {
                        (name, form) != (&definition.name, definition.form)
                    });
                    names.extend(definition.free_names());
                }
            }
            _ => {}
        }
        names
    }
}
