//! The built-in families: each one's control points and formula, written once as its paper does.

pub(crate) mod gb;
pub(crate) mod gregory;
pub(crate) mod kato;
pub(crate) mod sabin;
pub(crate) mod shk;
pub(crate) mod spatch;
pub(crate) mod tensor;
pub(crate) mod toric;
pub(crate) mod tpatch;
pub(crate) mod warren;
