//! A scheme's report card: every general claim that applies, in each selected case.

use itertools::Itertools;

use super::{Case, Claim, Selection, general};
use crate::prove::Verdict;
use crate::{Result, parallel};

/// The verdicts of the [general](super::general) claims on one scheme.
#[derive(Debug)]
#[non_exhaustive]
pub struct Card {
    /// The cases, one for each column.
    pub cases: Vec<Case>,
    /// Each claim that applies anywhere, with its verdict in each case in which it does.
    pub rows: Vec<(&'static Claim, Vec<Option<Verdict>>)>,
}

impl Card {
    /// Returns the cases of a selection that has a scheme.
    pub fn cases(selection: &Selection) -> Result<Vec<Case>> {
        general::CLAIMS[0].cases(selection)
    }

    /// Decides all claims in these cases, calling `progress` after each pair of the two. If the
    /// job is [stopped](crate::cancellable), what is left is undecided.
    pub fn new(cases: Vec<Case>, progress: &(dyn Fn() + Sync)) -> Result<Self> {
        let pairs = general::CLAIMS.iter().cartesian_product(&cases).collect_vec();
        let decide = |&(claim, case): &(&Claim, &Case)| {
            let mut applies = true;
            let verdict = Verdict::unless_cancelled(|| {
                claim.admit(case).inspect_err(|_| applies = false)?;
                claim.check(case)
            });
            progress();
            applies.then_some(verdict).transpose()
        };
        let verdicts = parallel::try_map(&pairs, decide)?;
        let rows =
            general::CLAIMS.iter().zip(verdicts.chunks(cases.len().max(1)).map(<[_]>::to_vec));
        Ok(Self { rows: rows.filter(|(_, row)| row.iter().any(Option::is_some)).collect(), cases })
    }

    /// Returns, for each claim, the first case of each outcome other than a proof.
    pub fn exceptions(&self) -> impl Iterator<Item = (&'static Claim, &Case, &Verdict)> {
        self.rows.iter().flat_map(|(claim, row)| {
            let pairs = self.cases.iter().zip(row);
            pairs
                .filter_map(|(case, verdict)| Some((*claim, case, verdict.as_ref()?)))
                .filter(|(.., verdict)| !verdict.is_proved())
                .unique_by(|(.., verdict)| verdict.outcome as u8)
        })
    }

    /// Returns the cases in which the formula may be undefined somewhere, with the places.
    pub fn undefined(&self) -> impl Iterator<Item = (&Case, &str)> {
        let first = self.rows.iter().take(1).flat_map(|(_, row)| row);
        let pairs = self.cases.iter().zip(first);
        pairs.filter_map(|(case, verdict)| Some((case, verdict.as_ref()?.undefined.as_deref()?)))
    }
}
