//! Families of unknowns, which have a member for each index that a text uses.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use itertools::Itertools;

use crate::expr::language::Value;
use crate::expr::{Expr, Variable};

/// A family's position, and some indices.
type Member = (usize, Vec<i64>);

#[derive(Debug, Default)]
pub(crate) struct Unknowns {
    pub names: Vec<String>,
    /// For each, the number of its variable, and that as one node.
    members: Mutex<BTreeMap<Member, (usize, Expr)>>,
}

impl Unknowns {
    pub(crate) fn new(names: &[String]) -> Self {
        Self { names: names.into(), ..Self::default() }
    }

    /// The member of some integers, or of one label.
    pub(super) fn member(&self, family: usize, indices: &[Value]) -> Option<Expr> {
        Some(match indices {
            [Value::Label(label)] => self.labelled(family, label),
            _ => self.at(family, indices.iter().map(Value::integer).collect::<Option<_>>()?),
        })
    }

    pub(crate) fn labelled(&self, family: usize, label: &[u32]) -> Expr {
        self.at(family, label.iter().map(|&entry| entry.into()).collect())
    }

    fn at(&self, family: usize, indices: Vec<i64>) -> Expr {
        let mut members = self.members.lock().unwrap_or_else(PoisonError::into_inner);
        let next = members.len();
        let new = || (next, Expr::variable(Variable::Unknown(next)));
        members.entry((family, indices)).or_insert_with(new).1.clone()
    }

    /// The members of one family so far, in the order of their indices, each with its name.
    pub(crate) fn members(&self, family: usize) -> Vec<(String, Variable)> {
        let members = self.members.lock().unwrap_or_else(PoisonError::into_inner);
        let named = |((_, indices), (number, _)): (&Member, &(usize, Expr))| {
            let indices =
                if indices.is_empty() { "centre".into() } else { indices.iter().join(",") };
            (format!("{}[{indices}]", self.names[family]), Variable::Unknown(*number))
        };
        members.iter().filter(|((own, _), _)| *own == family).map(named).collect()
    }
}
