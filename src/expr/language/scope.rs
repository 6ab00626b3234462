//! Lexical scopes: the values of the names that are bound around a term.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use foldhash::HashMap;

use super::divisors::Group;
use super::value::{Key, Value};
use crate::Result;
use crate::error::invalid;
use crate::expr::syntax::{Binder, Definition, Name};

/// The bindings around a term, the innermost first.
#[derive(Clone, Default)]
pub(crate) struct Scope<'a>(Option<Rc<Binding<'a>>>);

pub(super) struct Binding<'a> {
    pub name: &'a Name,
    pub bound: Bound<'a>,
    /// For a parameter, all those of its definition.
    siblings: &'a [Name],
    /// What a definition's own body sees.
    pub outer: Scope<'a>,
}

/// A value that is kept for later use, with what was divided by on the way to it.
#[derive(Clone)]
pub(crate) struct Kept {
    pub(super) value: Value,
    pub(super) divisors: Option<Group>,
}

impl Kept {
    pub(super) fn key(&self) -> Option<(Key, Option<Group>)> {
        Some((self.value.key()?, self.divisors))
    }
}

impl From<Value> for Kept {
    fn from(value: Value) -> Self {
        Self { value, divisors: None }
    }
}

/// A definition's value for each list of arguments so far, which it keeps alive.
type Results = RefCell<HashMap<Vec<(Key, Option<Group>)>, (Vec<Kept>, Kept)>>;

pub(super) enum Bound<'a> {
    /// With whether it has been read.
    Value(Kept, Cell<bool>),
    Definition(&'a Definition, Results),
    /// The family of unknowns at this position.
    Unknowns(usize),
}

impl Binding<'_> {
    fn value(&self) -> Option<&Value> {
        if let Bound::Value(kept, _) = &self.bound { Some(&kept.value) } else { None }
    }
}

impl<'a> Scope<'a> {
    fn with_binding(&self, name: &'a Name, bound: Bound<'a>, siblings: &'a [Name]) -> Self {
        Self(Some(Rc::new(Binding { name, bound, siblings, outer: self.clone() })))
    }

    pub(crate) fn with(&self, name: &'a Name, value: Value) -> Self {
        self.with_binding(name, Bound::Value(value.into(), Cell::default()), &[])
    }

    pub(crate) fn with_unknowns(&self, name: &'a Name, family: usize) -> Self {
        self.with_binding(name, Bound::Unknowns(family), &[])
    }

    pub(super) fn with_definition(&self, definition: &'a Definition) -> Self {
        self.with_binding(&definition.name, Bound::Definition(definition, Results::default()), &[])
    }

    pub(super) fn with_arguments(&self, parameters: &'a [Name], arguments: &[Kept]) -> Self {
        parameters.iter().zip(arguments).fold(self.clone(), |scope, (name, argument)| {
            scope.with_binding(name, Bound::Value(argument.clone(), Cell::default()), parameters)
        })
    }

    fn bindings(&self) -> impl Iterator<Item = &Binding<'a>> {
        std::iter::successors(self.0.as_deref(), |binding| binding.outer.0.as_deref())
    }

    pub(super) fn find(&self, binder: Binder) -> Result<&Binding<'a>> {
        let found = self.bindings().find(|binding| binding.name.is_bound_by(binder));
        found.ok_or_else(|| invalid!("this name has no value here"))
    }

    /// The entries of a parameter or counter that is a label.
    pub(super) fn label(&self, binder: Binder) -> Option<&[u32]> {
        match self.find(binder).ok()?.value()? {
            Value::Label(entries) => Some(entries),
            _ => None,
        }
    }

    /// The values of the other parameters of the call that binds this one.
    pub(super) fn beside(&self, binder: Binder) -> impl Iterator<Item = &Value> {
        let is_beside = move |binding: &&Binding| {
            !binding.name.is_bound_by(binder)
                && binding.siblings.iter().any(|own| own.is_bound_by(binder))
        };
        self.bindings().filter(is_beside).filter_map(Binding::value)
    }

    /// Those of the innermost `count` values that have not been read.
    pub(super) fn unread(&self, count: usize) -> impl Iterator<Item = &Kept> {
        self.bindings().take(count).filter_map(|binding| match &binding.bound {
            Bound::Value(kept, is_read) if !is_read.get() => Some(kept),
            _ => None,
        })
    }

    pub(super) fn names(&self) -> Vec<&Name> {
        self.bindings().map(|binding| binding.name).collect()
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
