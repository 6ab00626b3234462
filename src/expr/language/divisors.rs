//! What the terms of a text divide by.
//!
//! A formula's graph does not show them all: `0*(1/v)` is just 0. So each value that is kept for
//! later use has a [`Group`] of divisors with it, which count again wherever the value is used.

use foldhash::{HashMap, HashSet};

use crate::expr::Expr;

/// What a text divides by.
#[derive(Clone, Debug, Default)]
pub(crate) struct Divisors {
    /// Each with its column, the innermost first.
    pub typed: Vec<(usize, Expr)>,
    /// Roots, and the values of built-in names such as `s[0]`, whose own divisors count too.
    pub built_in: Vec<Expr>,
}

/// Some divisors. Groups that are made of the same parts are equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Group(usize);

enum Members {
    Typed(usize, Expr),
    BuiltIn(Expr),
    Groups(Vec<Group>),
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Typed(usize),
    BuiltIn(usize),
    Groups(Vec<Group>),
}

/// The divisors that have been met, in order.
#[derive(Default)]
pub(super) struct Log {
    met: Vec<Group>,
    members: Vec<Members>,
    known: HashMap<Key, Group>,
}

/// A moment in a [`Log`].
#[derive(Clone, Copy, Default)]
pub(super) struct Mark(usize);

impl Log {
    fn group(&mut self, members: Members) -> Group {
        let key = match &members {
            Members::Typed(_, divisor) => Key::Typed(divisor.address()),
            Members::BuiltIn(value) => Key::BuiltIn(value.address()),
            Members::Groups(groups) => Key::Groups(groups.clone()),
        };
        *self.known.entry(key).or_insert_with(|| {
            self.members.push(members);
            Group(self.members.len() - 1)
        })
    }

    pub(super) fn typed(&mut self, column: usize, divisor: Expr) {
        let group = self.group(Members::Typed(column, divisor));
        self.met.push(group);
    }

    pub(super) fn built_in(&mut self, value: Expr) {
        let group = self.group(Members::BuiltIn(value));
        self.met.push(group);
    }

    /// Meets a group again.
    pub(super) fn repeat(&mut self, group: Option<Group>) {
        self.met.extend(group);
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.met.len())
    }

    /// Takes out all that was met since a mark.
    pub(super) fn take(&mut self, Mark(start): Mark) -> Option<Group> {
        let mut seen = HashSet::default();
        let groups: Vec<_> = self.met.drain(start..).filter(|group| seen.insert(*group)).collect();
        match groups[..] {
            [] => None,
            [only] => Some(only),
            _ => Some(self.group(Members::Groups(groups))),
        }
    }

    /// [`Self::take`], as a list.
    pub(super) fn take_listed(&mut self, start: Mark) -> Divisors {
        let group = self.take(start);
        self.listed(group)
    }

    /// The divisors of a group, each once.
    pub(super) fn listed(&self, group: Option<Group>) -> Divisors {
        let (mut pending, mut seen) = (Vec::from_iter(group), HashSet::default());
        let mut divisors = Divisors::default();
        while let Some(group) = pending.pop() {
            match &self.members[group.0] {
                _ if !seen.insert(group) => {}
                Members::Typed(column, divisor) => divisors.typed.push((*column, divisor.clone())),
                Members::BuiltIn(value) => divisors.built_in.push(value.clone()),
                Members::Groups(groups) => pending.extend(groups.iter().rev()),
            }
        }
        divisors
    }
}
