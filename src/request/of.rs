//! The patches that a statement or a claim is about.

use std::path::PathBuf;

use clap::Args;

use super::{Domain, Listener, PatchRequest, SchemeName, SchemeOptions, Scope, read_document};
use crate::error::ensure;
use crate::format::Document;
use crate::{Patch, Result};

#[derive(Args, Default)]
#[group(id = "patch options")]
pub struct Of {
    /// A file with the patch or the surface that it is about. A statement may then name X, Y and Z
    #[arg(id = "of", long, value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// Read that net as this scheme
    #[arg(long = "as", value_name = "SCHEME")]
    pub family: Option<SchemeName>,
    /// Only this patch of it, from 0
    #[arg(long, value_name = "K")]
    pub patch: Option<usize>,
    /// The document, in place of a file.
    #[arg(skip)]
    pub document: Option<Document>,
}

impl Of {
    pub fn is_given(&self) -> Result<bool> {
        let is_given = self.file.is_some() || self.document.is_some();
        ensure!(
            is_given || self.family.is_none() && self.patch.is_none(),
            "‹as› and ‹patch› go with ‹of›"
        );
        Ok(is_given)
    }

    /// The patches, with a scheme's options and on a domain, if those are given.
    pub(super) fn patches(
        &self,
        scope: &Scope,
        options: &SchemeOptions,
        domain: Domain,
        listener: &dyn Listener,
    ) -> Result<Vec<Patch>> {
        ensure!(
            scope.sides.is_none() && !scope.any_polygon(),
            "the patch of ‹of› has its own sides and polygon"
        );
        let (family, options, file) =
            (self.family.clone(), options.clone(), self.file.clone().unwrap_or_default());
        let mut input = PatchRequest { file, family, patch: self.patch, options, domain };
        let document =
            self.document.clone().map_or_else(|| read_document(&input.file, listener), Ok)?;
        let document = input.valued(document)?;
        input.patches(&document, listener)
    }
}
