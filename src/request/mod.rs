//! The one road from what a user asks to a result.
//!
//! A request is plain data. The command, studies and Python fill one in and show what comes back;
//! what its fields mean is decided here alone. Where released front ends differ and both are right,
//! the difference is a setting of the request.
//!
//! A field's comment is also its flag's help. A request has no comment of its own, since that would
//! replace its command's summary. This module is not part of the library's interface.

mod blossom;
mod code;
mod conditions;
mod convert;
mod degree;
mod domain;
mod eval;
mod fill;
mod filled;
mod listener;
mod matrix;
mod net;
mod of;
mod patch;
mod picture;
mod prove;
mod scheme;
mod scope;
mod solve;
mod spline;
mod subdivide;
mod verify;
mod words;

pub use blossom::{Blossom, BlossomRequest};
pub use code::CodeRequest;
pub use conditions::{ConditionsRequest, Neighbour};
pub use convert::{CoefficientsRequest, ConvertRequest, ExactOptions, FitOptions, Goal};
pub use degree::{DegreeChange, DegreeRequest};
pub use domain::{Domain, Rotation, SidesOf};
pub use eval::{EvalRequest, Sampler, Subject};
pub use fill::{Fallback, FillRequest};
pub use filled::Filled;
pub use listener::{Listener, Notes, Stage};
pub use matrix::{BasisName, MatrixRequest};
pub use net::{BernsteinBasis, Map, NetOptions, NetSource};
pub use of::Of;
pub use patch::{PatchRequest, gb_part, read_document};
pub use picture::{MeshRequest, ViewRequest};
pub use prove::{Evaluation, ProveRequest};
pub use scheme::{SchemeName, SchemeOptions, SchemeRequest, Settings};
pub use scope::{Decision, Effort, OrAny, Scope};
pub use solve::SolveRequest;
pub use spline::{Seams, SplineRequest, Subdivision};
pub use subdivide::SubdivideRequest;
pub use verify::{Finding, Verified, VerifyRequest};
pub use words::{Numbers, OrFormula, blossom_arguments, constant, explain_theta};

pub use crate::domain::DomainKind;
