//! Joining patches smoothly, and deciding exactly how smoothly two patches meet.

mod continuity;
mod triangle;

pub use continuity::Continuity;
pub use triangle::{Join, JoinOptions};
