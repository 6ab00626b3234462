//! Scheme files on disk.

use std::path::Path;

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
            return examples::file(example)
                .and_then(|(file, text)| Self::of_file(text, Some(file.into())));
        }
        match Path::new(name)
            .extension()
            .is_some_and(|suffix| suffix.eq_ignore_ascii_case("scheme"))
        {
            true => Self::read(folder.join(name)),
            false => name.parse::<Family>().map(Self::from),
        }
    }
}
