//! Reading and writing files, one module for each format.

mod bv;
mod cad;
pub(crate) mod cloud;
mod code;
pub(crate) mod decode;
mod dispatch;
mod document;
mod export;
mod file;
mod gbp;
pub(crate) mod html;
mod json;
pub(crate) mod math;
pub(crate) mod matrix;
mod mesh;
mod obj;
mod off;
mod options;
mod points;
mod rows;
mod scheme;
mod sp;
mod summary;
pub(crate) mod table;
pub(crate) mod text;
mod trp;

pub use code::{CodeOptions, Language};
pub use document::Document;
pub(crate) use export::{Finding, write_findings};
pub use file::write_atomically;
pub(crate) use file::write_together;
pub use json::exact_json;
pub use mesh::MeshFormat;
pub use obj::{parse_obj, read_obj};
pub use options::{Format, Unit, WriteOptions};
pub use points::read_points;
pub use summary::Summary;
pub(crate) use summary::rounded_up;

pub use decode::read_text;
