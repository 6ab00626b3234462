//! The patches of a document that a request is about.

use std::path::{Path, PathBuf};

use clap::Args;

use super::{Domain, Listener, SchemeName, SchemeOptions};
use crate::error::invalid;
use crate::format::Document;
use crate::{Error, Patch, Result};

pub fn read_document(path: impl AsRef<Path>, listener: &dyn Listener) -> Result<Document> {
    let (document, notes) = listener.working("reading", || Document::read_with_notes(path))?;
    listener.notes(notes);
    Ok(document)
}

#[derive(Args, Clone, Default)]
pub struct PatchRequest {
    /// A .gbp, .sp, .trp, .bpt, .bv or .json file
    pub file: PathBuf,
    /// Read the net as another scheme, such as gregory, kato or a .scheme file for the ribbons of a .gbp file
    #[arg(long = "as", value_name = "SCHEME")]
    pub family: Option<SchemeName>,
    /// Which patch of a file that has several, from 0
    #[arg(long, value_name = "K")]
    pub patch: Option<usize>,
    #[command(flatten)]
    pub options: SchemeOptions,
    #[command(flatten)]
    pub domain: Domain,
}

impl PatchRequest {
    /// Whether the document is to be taken just as it is.
    pub fn is_plain(&self) -> bool {
        self.family.is_none()
            && self.patch.is_none()
            && self.options == SchemeOptions::default()
            && !self.domain.is_given()
    }

    /// The files that are read.
    pub fn paths(&self) -> Vec<&Path> {
        [self.file.as_path()]
            .into_iter()
            .chain(self.family.iter().flat_map(SchemeName::path))
            .collect()
    }

    /// An error in the document, which need not come from a file.
    pub(super) fn in_file(&self, error: Error) -> Error {
        if self.file.as_os_str().is_empty() { error } else { error.in_file(&self.file) }
    }

    /// The chosen patch of a document, on the domain that the document gives it.
    pub(super) fn select(&self, document: &Document, listener: &dyn Listener) -> Result<Patch> {
        let kind = self.family.as_ref().map(|name| name.kind(listener)).transpose()?;
        let kind = kind.map(|kind| self.options.settings.kind(&kind)).transpose()?;
        let select = || {
            let patch = document.patch_as(self.patch, kind.as_ref())?;
            let patch = self.options.cuts.iter().try_fold(patch, |patch, cuts| patch.cut(cuts))?;
            let scheme =
                self.options.settings.apply(self.options.apply(patch.scheme().clone())?)?;
            if scheme == *patch.scheme() { Ok(patch) } else { patch.with_scheme(scheme) }
        };
        select().map_err(|error| self.in_file(error))
    }

    /// The chosen patch on the chosen domain.
    pub fn patch(&self, document: &Document, listener: &dyn Listener) -> Result<Patch> {
        let patch = self.select(document, listener)?;
        if !self.domain.is_given() {
            return Ok(patch);
        }
        patch.with_polygon(self.domain.polygon(patch.scheme().sides, Some(patch.polygon()))?)
    }

    /// Every patch of the document, or the one that is asked for.
    pub fn patches(&self, document: &Document, listener: &dyn Listener) -> Result<Vec<Patch>> {
        match self.is_plain() {
            true => document.patches().map_err(|error| self.in_file(error)),
            false => Ok(vec![self.patch(document, listener)?]),
        }
    }

    /// A net with parameters takes the values that are set, which leaves this request without them.
    pub fn valued(&mut self, document: Document) -> Result<Document> {
        let (Document::Net(net), set @ [_, ..]) = (&document, &self.options.settings.set[..])
        else {
            return Ok(document);
        };
        let names = &net.validity().parameters;
        if let Some((name, _)) = set.iter().find(|(name, _)| !names.contains(name)) {
            return Err(invalid!("this net has no parameter `{name}`"));
        }
        let value = |name: &String| {
            let found = set.iter().rfind(|(own, _)| own == name);
            found
                .ok_or_else(|| invalid!("‹set› needs a value for `{name}` too"))?
                .1
                .given()
                .cloned()
        };
        let valued = net.at(&names.iter().map(value).collect::<Result<Vec<_>>>()?)?;
        self.options.settings.set.clear();
        Ok(valued.into())
    }

    /// The file's document, [valued](Self::valued).
    pub fn open(&mut self, listener: &dyn Listener) -> Result<Document> {
        self.valued(read_document(&self.file, listener)?)
    }

    /// The file's document, or the one patch of it that is asked for.
    pub fn read(&self, listener: &dyn Listener) -> Result<Document> {
        let mut request = self.clone();
        let document = request.open(listener)?;
        if request.is_plain() {
            Ok(document)
        } else {
            request.patch(&document, listener).map(Document::Patch)
        }
    }

    /// [`Self::read`], for a file that must hold patches.
    pub fn read_shown(&self, listener: &dyn Listener) -> Result<Document> {
        let document = self.read(listener)?;
        if !matches!(document, Document::Surface(_) | Document::Nurbs(_)) {
            document.patches().map_err(|error| self.in_file(error))?;
        }
        Ok(document)
    }

    pub fn read_patches(&self, listener: &dyn Listener) -> Result<Vec<Patch>> {
        let mut request = self.clone();
        let document = request.open(listener)?;
        request.patches(&document, listener)
    }
}

/// One of [`Patch::gb_parts`] by its name.
pub fn gb_part(patch: &Patch, name: &str) -> Result<Patch> {
    let parts = patch.gb_parts()?;
    let side = name.strip_prefix("displacement:").and_then(|side| side.parse().ok());
    match (name, side.and_then(|side: usize| parts.displacements.get(side))) {
        ("base", _) => Ok(parts.base),
        ("interior", _) => Ok(parts.interior),
        (_, Some(displacement)) => Ok(displacement.clone()),
        _ => Err(invalid!(
            "unknown part `{name}`; known: base, interior, displacement:0 to displacement:{}",
            parts.displacements.len() - 1
        )),
    }
}
