//! The catalogue of the papers' claims, each with a check that decides it exactly.
//!
//! ```
//! use polypatch::claims::{Case, Claim};
//! use polypatch::prove::Outcome;
//! let claim = Claim::named("pseudoaffinity")?;
//! assert_eq!(claim.check(&Case::regular(9, None)?)?.outcome, Outcome::Proved);
//! let irregular = Case::new("0,0 4,0 5,3 2,5 -1,2".parse()?, None);
//! assert_eq!(claim.check(&irregular)?.outcome, Outcome::Refuted);
//! # Ok::<(), polypatch::Error>(())
//! ```

mod card;
mod case;
mod certificate;
mod claim;
mod contact;
mod general;
mod identities;
mod scope;
mod symmetry;

mod gb;
mod gregory;
mod independence;
mod karciauskas;
mod loop_derose;
mod representations;
mod shared;
mod split;
mod three_point;
mod warren;

use std::sync::LazyLock;

use crate::error::invalid;
use crate::{Error, Result};

pub use card::Card;
pub use case::{Case, Selection, Span};
pub use claim::Claim;
pub(crate) use contact::follows_ribbons;
pub(crate) use identities::{Identities, NET, identities};
pub(crate) use shared::inward;

/// Returns every claim, paper by paper.
pub fn catalogue() -> impl Iterator<Item = &'static Claim> {
    let first =
        [loop_derose::CLAIMS, representations::CLAIMS, gregory::CLAIMS, gb::CLAIMS, warren::CLAIMS];
    first
        .into_iter()
        .chain(karciauskas::CLAIMS)
        .chain([split::CLAIMS, three_point::CLAIMS])
        .flatten()
}

/// Returns the claims that can be asked of any scheme, in a [`Case::of_scheme`].
pub fn general() -> impl Iterator<Item = &'static Claim> {
    general::CLAIMS.iter()
}

/// The claims that were released under other names, with those.
static FORMER: LazyLock<Vec<Claim>> = LazyLock::new(|| {
    catalogue().filter_map(|claim| Some(Claim { name: claim.former_name?, ..*claim })).collect()
});

impl Claim {
    /// Returns the claim of this name; the error suggests a close one.
    pub fn named(name: &str) -> Result<&'static Self> {
        let all = || catalogue().chain(general());
        let found = all().chain(&*FORMER).find(|claim| claim.name == name);
        let unknown = || Error::unknown("claim", name, all().map(|claim| claim.name));
        found.ok_or_else(|| invalid!("{} (`polypatch verify --list` has them all)", unknown()))
    }
}
