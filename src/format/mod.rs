//! Reading and writing files, one module for each format.

pub(crate) mod decode;
mod document;
mod file;
mod gbp;
mod json;
mod obj;
mod rows;
mod sp;
mod summary;
mod text;

pub use document::{Document, Format, WriteOptions};
pub use file::write_atomically;
pub use json::exact_json;
pub use obj::{parse_obj, read_obj};
pub use summary::Summary;
