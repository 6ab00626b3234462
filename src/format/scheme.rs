//! Scheme files on disk.

use std::path::Path;

use super::options::has_suffix;
use super::read_text;
use crate::scheme::{Family, SchemeKind};
use crate::{Result, examples};

impl SchemeKind {
    /// Reads a scheme file. Errors in its formula name the file, also when they show later.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::of_file(&read_text(path)?, Some(path.into())).map_err(|error| error.in_file(path))
    }

    /// Returns the family of this name, or reads the file if it ends in `.scheme`.
    pub fn named(name: &str) -> Result<Self> {
        Self::named_in(Path::new(""), name)
    }

    /// [`Self::named`] with paths from a folder, and the crate's own files after `example:`.
    pub(crate) fn named_in(folder: &Path, name: &str) -> Result<Self> {
        if let Some(example) = name.strip_prefix("example:") {
            let (file, text) = examples::file(example)?;
            return Self::of_file(text, Some(file.into()));
        }
        if has_suffix(Path::new(name), "scheme") {
            return Self::read(folder.join(name));
        }
        name.parse::<Family>().map(Self::from)
    }
}
