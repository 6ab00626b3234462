//! Joining patches smoothly, and deciding exactly how smoothly two patches meet.

mod continuity;
mod regularity;
mod triangle;
pub(crate) mod warren;

pub use continuity::Continuity;
pub use triangle::{Join, JoinOptions};
