//! The tests, through the public API and the binary. They are one program, which links once.

mod bezier;
mod claims;
mod command_line;
mod common;
mod controls;
mod conversions;
mod documents;
mod exports;
mod files;
mod floats;
mod generalized_bezier;
mod joins;
mod manual;
mod numbers;
mod parsers;
mod pictures;
mod poles;
mod polygons;
mod polynomials;
mod prover;
mod reports;
mod scheme_files;
mod surfaces;
mod theorems;
mod toric;
mod warren;
