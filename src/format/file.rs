//! Writing a file so that it is never seen half written.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::Result;

/// Calls `write` on a temporary file beside `path`, and moves that into place once it succeeds.
///
/// If anything fails, whatever was at `path` stays. A symbolic link is followed, an existing file
/// keeps its permissions, and a device or pipe is written directly.
pub fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let buffered = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        let value = write(&mut out)?;
        out.flush()?;
        Ok(value)
    };
    let replace = || -> Result<T> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return buffered(&File::create(path)?);
        }
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Created as any new file is, so that it gets the user's default permissions.
        let temporary = tempfile::Builder::new()
            .prefix(".polypatch-")
            .make_in(folder, |name| File::create_new(name))?;
        if let Some(old) = old {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        let value = buffered(temporary.as_file())?;
        temporary.persist(&path).map_err(|failure| failure.error)?;
        Ok(value)
    };
    replace().map_err(|error| error.in_file(path))
}
