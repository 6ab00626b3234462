//! Reading and writing files, one module for each format.

pub(crate) mod decode;
mod document;
mod file;
mod gbp;
mod json;
mod rows;
mod sp;
mod summary;
mod text;

pub use document::{Document, Format, WriteOptions};
pub use file::write_atomically;
pub use json::exact_json;
pub use summary::Summary;
