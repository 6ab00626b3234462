//! What the names in a scheme file mean.
//!
//! Parameters hold in the whole file, and every other line sees the definitions above it.

use itertools::Itertools;

use super::declarations::{Declarations, Points};
use crate::Result;
use crate::expr::Variable;
use crate::expr::syntax::{Binder, BuiltIn, Definition, Form, Given, Indexed, Meaning, Name};
use crate::expr::syntax::{Resolver, Term, Vocabulary};

/// What follows from the names that a file's formula uses.
pub(super) struct Uses {
    pub has_centre: bool,
    /// Whether the formula is the same on every affine image of a polygon.
    pub is_affine: bool,
    pub has_irrational_constants: bool,
    /// Whether the checker of certificates reads it: it has no integral or limit, and does not hide `centre`.
    pub is_checkable: bool,
    /// The definition of `row(side, j, k)`.
    pub row: Option<Binder>,
}

/// Whether what a name stands for depends on where the polygon lies.
fn is_placed(meaning: &Meaning) -> bool {
    matches!(
        meaning.apart_from_labels(),
        Meaning::Variable(Variable::Point(_))
            | Meaning::Given(Given::Indexed(Indexed::Coordinate(_)))
            | Meaning::BuiltIn(
                BuiltIn::Derivative | BuiltIn::At | BuiltIn::Integral | BuiltIn::Limit
            )
    )
}

fn may_be_irrational(meaning: &Meaning) -> bool {
    use BuiltIn::*;
    matches!(meaning, Meaning::BuiltIn(Cosine | Sine | Tangent | Root))
}

/// A declaration that is not a definition.
enum Line<'a> {
    Formula(&'a mut Term),
    Points(&'a mut Points),
}

impl Line<'_> {
    fn column(&self) -> usize {
        match self {
            Self::Formula(term) => term.column,
            Self::Points(points) => points.column,
        }
    }

    fn resolve(&mut self, resolver: &mut Resolver) {
        match self {
            Self::Formula(term) => resolver.term(term),
            Self::Points(Points { entries, ranges, condition, .. }) => {
                resolver.scoped(|resolver| {
                    for (counter, ends) in ranges {
                        resolver.terms(ends);
                        resolver.bind(counter);
                    }
                    resolver.terms(entries.iter_mut().chain(condition));
                })
            }
        }
    }

    fn mentions(&self) -> Vec<&Name> {
        let terms: Vec<&Term> = match self {
            Self::Formula(term) => vec![term],
            Self::Points(Points { entries, ranges, condition, .. }) => {
                ranges.iter().flat_map(|(_, ends)| ends).chain(entries).chain(condition).collect()
            }
        };
        terms.into_iter().flat_map(Term::mentions).collect()
    }
}

fn line_of(text: &str, column: usize) -> usize {
    1 + text.chars().take(column - 1).filter(|&c| c == '\n').count()
}

impl Declarations {
    pub(super) fn resolve(&mut self, text: &str) -> Result<Uses> {
        let vocabulary = Vocabulary::of_polygon(&[], &[]).with_net(Given::ControlPoint);
        self.warn_of_hiding(&vocabulary);
        let mut resolver = Resolver::new(text, &vocabulary);
        resolver.definitions(&mut self.parameters);
        resolver.scoped(|resolver| resolver.definitions(&mut self.definitions));
        let requirements = self.requirements.iter_mut().map(|(condition, _)| condition);
        let formulas = requirements.chain(&mut self.middle).chain(&mut self.surface);
        let lines = formulas.map(Line::Formula).chain(self.points.iter_mut().map(Line::Points));
        for line in lines {
            self.warnings.extend(resolve_line(text, line, &self.definitions, &mut resolver));
        }
        resolver.finish()?;
        Ok(self.uses())
    }

    /// A parameter holds in the whole file, so hiding is less plain to see than with `let`.
    fn warn_of_hiding(&mut self, vocabulary: &Vocabulary) {
        for Definition { name, .. } in &self.parameters {
            if vocabulary.meaning(&name.spelling, name.form) != Meaning::Unknown {
                self.warnings
                    .push(format!("`param {name}` hides the built-in `{name}` in the whole file"));
            }
            if self.definitions.iter().any(|definition| definition.name.is_like(name)) {
                self.warnings
                    .push(format!("`let {name}` hides `param {name}` from the lines below it"));
            }
        }
    }

    fn uses(&mut self) -> Uses {
        let bodies = self
            .parameters
            .iter()
            .chain(&self.definitions)
            .map(|line| &line.body)
            .chain(&self.surface);
        let mentions = bodies.flat_map(Term::mentions).collect_vec();
        let any = |test: fn(&Meaning) -> bool| mentions.iter().any(|name| test(&name.meaning));
        let names_centre = any(|meaning| *meaning == Meaning::Given(Given::Centre));
        // Stored nets have a central point even where the file gives its label another meaning.
        let mut declared = self.parameters.iter().chain(&self.definitions).map(|line| &line.name);
        let hiding_centre = declared.find(|name| {
            name.form == Form::Plain
                && ["centre", "center"].contains(&name.spelling.as_str())
                && mentions.iter().any(|mention| mention.meaning == name.meaning)
        });
        self.warnings.extend(hiding_centre.map(|name| {
            format!("`{name}` hides the label of the central point, which stays in the net")
        }));
        let is_row = |name: &&Name| name.form == Form::Call && name.spelling == "row";
        let rows = self.definitions.iter().map(|line| &line.name).filter(is_row).collect_vec();
        self.warnings.extend(
            (rows.len() > 1).then(|| "`row` is defined again; the last one gives the rows".into()),
        );
        Uses {
            has_centre: names_centre || hiding_centre.is_some(),
            is_affine: !any(is_placed),
            has_irrational_constants: any(may_be_irrational),
            is_checkable: !any(|meaning| {
                matches!(meaning, Meaning::BuiltIn(BuiltIn::Integral | BuiltIn::Limit))
            }) && mentions.iter().all(|name| {
                !["centre", "center"].contains(&name.spelling.as_str())
                    || name.meaning == Meaning::Given(Given::Centre)
            }),
            row: rows.last().and_then(|name| name.binder()),
        }
    }
}

/// Resolves a line among the definitions above it, and says where those below make a difference.
/// A name that has no other meaning is looked for below too.
fn resolve_line(
    text: &str,
    mut line: Line,
    definitions: &[Definition],
    resolver: &mut Resolver,
) -> Vec<String> {
    let column = line.column();
    let (above, below) =
        definitions.split_at(definitions.partition_point(|other| other.body.column < column));
    let mut outer = Vec::new();
    resolver.scoped(|resolver| {
        above.iter().for_each(|definition| resolver.bind(&definition.name));
        let names = below.iter().map(|definition| &definition.name);
        outer = names.map(|name| resolver.meaning(&name.spelling, name.form)).collect();
        let fresh = below.iter().zip(&outer).filter(|(_, meaning)| **meaning == Meaning::Unknown);
        fresh.for_each(|(definition, _)| resolver.bind(&definition.name));
        line.resolve(resolver);
    });
    let mentions = line.mentions();
    let here = line_of(text, column);
    let warning = |(Definition { name, body, .. }, outer): (&Definition, &Meaning)| {
        let is_used = |meaning: &Meaning| {
            let mut alike = mentions.iter().filter(|mention| mention.is_like(name));
            alike.any(|mention| mention.meaning.apart_from_labels() == meaning)
        };
        let there = || line_of(text, body.column);
        match outer {
            Meaning::Unknown => is_used(&name.meaning).then(|| {
                format!("line {here} uses `{name}`, which is defined only below it, in line {}; move that up", there())
            }),
            outer => is_used(outer).then(|| {
                format!("line {here} does not see the `{name}` of line {}, since that is below it", there())
            }),
        }
    };
    below.iter().zip(&outer).filter_map(warning).collect()
}
