//! Studies, and the reports that they render to.
//!
//! A study is a TOML file that lists claims, statements, tables, conversions and figures. Its
//! report has no date, timing or path in it, so any change in the bytes is a change in a result.
//!
//! ```
//! use polypatch::report::Study;
//! let study = Study::parse("mine", b"title = 'Mine'\n[[section]]\nclaim = 'pseudoaffinity'\nsides = '5..7'")?;
//! let report = study.render(&|| ())?;
//! assert_eq!(report.files[0].0, "mine.md");
//! assert!(report.files[0].1.contains("proved"));
//! # Ok::<(), polypatch::Error>(())
//! ```

mod asking;
mod cards;
mod content;
mod figures;
mod files;
mod html;
mod markdown;
mod mathml;
mod matrices;
mod nets;
mod prose;
mod render;
mod results;
mod section;
mod solutions;
mod study;
mod tables;
mod verdicts;

pub use files::Report;
pub use study::Study;
