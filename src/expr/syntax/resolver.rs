//! Giving each name of a tree its meaning, by lexical scope.

use super::parser::{Parsed, Parser};
use super::vocabulary::THETA;
use super::{Binder, BuiltIn, Definition, Form, Kind, Meaning, Name, Term, Vocabulary, error_at};
use crate::cancel::checkpoint;
use crate::number::{Number, Rational};
use crate::{Error, Result};

/// Reads a whole text, and resolves its names.
pub(crate) fn parse(text: &str, vocabulary: &Vocabulary) -> Result<Parsed> {
    let (parsed, resolver) = resolved(text, vocabulary)?;
    resolver.finish().map(|()| parsed)
}

/// [`parse`] for a text whose vocabulary is not known. Names that it does not bind stay unknown.
pub(crate) fn parse_freely(text: &str) -> Result<Parsed> {
    resolved(text, &Vocabulary::default()).map(|(parsed, _)| parsed)
}

fn resolved<'a>(text: &'a str, vocabulary: &'a Vocabulary) -> Result<(Parsed, Resolver<'a>)> {
    let (mut parsed, mut resolver) = (Parser::whole(text)?, Resolver::new(text, vocabulary));
    if let Some(conductor) = parsed.conductor {
        resolver.generator = Some(Number::cos_turns(&Rational::new(1, conductor)?)?.scaled(2, 1));
    }
    resolver.term(&mut parsed.term);
    Ok((parsed, resolver))
}

/// A name in scope.
struct Visible {
    name: Name,
    may_be_label: bool,
}

pub(crate) struct Resolver<'a> {
    text: &'a str,
    vocabulary: &'a Vocabulary<'a>,
    generator: Option<Number>,
    /// The innermost comes last.
    visible: Vec<Visible>,
    /// The definitions that are not in scope yet, each with whether it is the one being resolved.
    ahead: Vec<(Name, bool)>,
    /// The first use of one of those.
    circle: Option<Error>,
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(text: &'a str, vocabulary: &'a Vocabulary<'a>) -> Self {
        let (generator, visible, ahead, circle) = Default::default();
        Self { text, vocabulary, generator, visible, ahead, circle }
    }

    /// Refuses a definition that used itself, or a later one.
    pub(crate) fn finish(self) -> Result<()> {
        self.circle.map_or(Ok(()), Err)
    }

    /// Brings a name into scope.
    pub(crate) fn bind(&mut self, name: &Name) {
        self.visible.push(Visible { name: name.clone(), may_be_label: false });
    }

    /// Runs `job`, and then takes out of scope whatever it has bound.
    pub(crate) fn scoped(&mut self, job: impl FnOnce(&mut Self)) {
        let outer = self.visible.len();
        job(self);
        self.visible.truncate(outer);
    }

    /// What a name would mean here.
    pub(crate) fn meaning(&self, spelling: &str, form: Form) -> Meaning {
        let alike = || self.visible.iter().rev().filter(|own| own.name.spelling == spelling);
        let meaning = match (alike().find(|own| own.name.form == form), &self.generator) {
            (Some(binding), _) => binding.name.meaning.clone(),
            (None, Some(generator)) if (spelling, form) == (THETA, Form::Plain) => {
                Meaning::Generator(generator.clone())
            }
            (None, _) => self.vocabulary.meaning(spelling, form),
        };
        let nearer = alike().take_while(|own| own.name.form != form);
        let labels = nearer.filter(|own| own.may_be_label && form == Form::Indexed);
        labels.collect::<Vec<_>>().iter().rfold(meaning, |other, own| match own.name.meaning {
            Meaning::Bound(binder) => Meaning::Entry(binder, Box::new(other)),
            _ => other,
        })
    }

    /// Resolves a row of definitions and leaves them in scope. Each sees only those before it, so
    /// none can go round in a circle.
    pub(crate) fn definitions(&mut self, definitions: &mut [Definition]) {
        self.ahead.extend(definitions.iter().rev().map(|own| (own.name.clone(), false)));
        for Definition { name, parameters, body } in definitions {
            if let Some((_, is_current)) = self.ahead.last_mut() {
                *is_current = true;
            }
            self.scoped(|resolver| {
                let visible = |name: &Name| Visible { name: name.clone(), may_be_label: true };
                resolver.visible.extend(parameters.iter().map(visible));
                resolver.term(body);
            });
            self.ahead.pop();
            self.bind(name);
        }
    }

    pub(crate) fn term(&mut self, term: &mut Term) {
        checkpoint();
        match &mut term.kind {
            Kind::Number(_) => {}
            Kind::Name(name, arguments) => self.name(name, term.column, arguments),
            Kind::Sum(terms) | Kind::Product(terms) => {
                self.terms(terms.iter_mut().map(|(_, term)| term))
            }
            Kind::Power(pair) | Kind::Assume(pair) => self.terms(pair.iter_mut()),
            Kind::Tuple(terms) | Kind::Comparison(terms, _) => self.terms(terms),
            Kind::Logic(alternatives) => self.terms(alternatives.iter_mut().flatten()),
            Kind::Let(definitions, body) => self.scoped(|resolver| {
                resolver.definitions(definitions);
                resolver.term(body);
            }),
        }
    }

    pub(crate) fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t mut Term>) {
        terms.into_iter().for_each(|term| self.term(term));
    }

    fn name(&mut self, name: &mut Name, column: usize, arguments: &mut [Term]) {
        // The sign √ has its meaning already, and nothing can hide it.
        if name.meaning == Meaning::Unknown {
            name.meaning = self.meaning(&name.spelling, name.form);
        }
        match (&name.meaning, arguments) {
            (Meaning::BuiltIn(function), [counter, range @ .., body])
                if function.binds_counter() =>
            {
                self.terms(range);
                self.counted(counter, *function == BuiltIn::Over, body);
            }
            (
                Meaning::BuiltIn(BuiltIn::Derivative | BuiltIn::Integral),
                [body, variable, ends @ ..],
            ) => {
                self.terms([body, &mut *variable].into_iter().chain(ends));
                if let Kind::Name(name, _) = &mut variable.kind
                    && let Meaning::Bound(binder) = name.meaning
                    && let Meaning::Variable(hidden) =
                        self.vocabulary.meaning(&name.spelling, name.form)
                {
                    name.meaning = Meaning::Hiding(binder, hidden);
                }
            }
            (meaning, arguments) => {
                if *meaning == Meaning::Unknown {
                    self.note_circle(name, column);
                }
                self.terms(arguments);
            }
        }
    }

    fn counted(&mut self, counter: &mut Term, may_be_label: bool, body: &mut Term) {
        self.scoped(|resolver| {
            if let Kind::Name(name @ Name { form: Form::Plain, .. }, _) = &mut counter.kind {
                name.meaning = Meaning::Bound(Binder(counter.column));
                resolver.visible.push(Visible { name: name.clone(), may_be_label });
            }
            resolver.term(body);
        });
    }

    fn note_circle(&mut self, name: &Name, column: usize) {
        let message = match self.ahead.iter().rfind(|(own, _)| own.is_like(name)) {
            _ if self.circle.is_some() => return,
            None => return,
            Some((_, true)) => format!("`{name}` calls itself; write a sum or a product instead"),
            Some((_, false)) => format!(
                "`{name}` is used before its definition, so it may call itself; move that up"
            ),
        };
        self.circle = Some(error_at(self.text, column, message));
    }
}
