//! Joining patches smoothly, and deciding exactly how smoothly two patches meet.

mod conditions;
mod continuity;
mod regularity;
mod triangle;
pub(crate) mod warren;

pub(crate) use conditions::{Shore, conditions};
pub use continuity::Continuity;
pub use triangle::{Join, JoinOptions};
