//! Lexical scopes: what the names in a term refer to.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use super::value::{Key, Value};
use crate::expr::syntax::{Definition, Form};

/// The bindings around a term, the innermost first.
#[derive(Clone, Default)]
pub(crate) struct Scope<'a>(Option<Rc<Binding<'a>>>);

pub(super) struct Binding<'a> {
    name: &'a str,
    pub meaning: Meaning<'a>,
    /// What a definition's own body sees.
    pub outer: Scope<'a>,
}

/// A definition's value for each list of arguments so far, which it keeps alive.
type Results = RefCell<HashMap<Vec<Key>, (Vec<Value>, Value)>>;

pub(super) enum Meaning<'a> {
    Value(Value),
    Definition(&'a Definition, Results),
}

impl<'a> Scope<'a> {
    pub(crate) fn with(&self, name: &'a str, value: Value) -> Self {
        Self(Some(Rc::new(Binding { name, meaning: Meaning::Value(value), outer: self.clone() })))
    }

    pub(super) fn with_definition(&self, definition: &'a Definition) -> Self {
        let meaning = Meaning::Definition(definition, Results::default());
        Self(Some(Rc::new(Binding { name: &definition.name, meaning, outer: self.clone() })))
    }

    fn bindings(&self) -> impl Iterator<Item = &Binding<'a>> {
        std::iter::successors(self.0.as_deref(), |binding| binding.outer.0.as_deref())
    }

    pub(super) fn find(&self, name: &str, form: Form) -> Option<&Binding<'a>> {
        let fits = |binding: &&Binding| match &binding.meaning {
            Meaning::Value(Value::Label(_)) => form != Form::Call,
            Meaning::Value(_) => form == Form::Plain,
            Meaning::Definition(definition, _) => form == definition.form,
        };
        self.bindings().filter(|binding| binding.name == name).find(fits)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.bindings().map(|binding| binding.name)
    }
}

/// Without recursion, so that many definitions cannot overflow the stack.
impl Drop for Scope<'_> {
    fn drop(&mut self) {
        while let Some(mut binding) = self.0.take().and_then(Rc::into_inner) {
            self.0 = binding.outer.0.take();
        }
    }
}
