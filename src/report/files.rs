//! A rendered report's files: writing them, and comparing them with those on disk.

use std::path::Path;

use diffy::DiffOptions;

use crate::format::decode::{decode, read_bytes};
use crate::format::write_atomically;
use crate::{Error, Result};

/// A line of a diff is cut to this many characters, since a figure's are endless.
const DIFF_WIDTH: usize = 300;
/// The diff of each file is cut to this many lines.
const DIFF_LINES: usize = 200;

/// A rendered study.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Each file's name and text: the Markdown page, the HTML page, then the Markdown's figures.
    pub files: Vec<(String, String)>,
}

impl Report {
    /// Writes the files into a folder, which is made if need be. Each is written atomically.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        std::fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;
        self.files.iter().try_for_each(|(name, text)| {
            write_atomically(&folder.join(name), |out| Ok(out.write_all(text.as_bytes())?))
        })
    }

    /// Returns a unified diff from the files in a folder to this report's, or `None` if they are the
    /// same but for line ends. It writes nothing.
    pub fn drift(&self, folder: impl AsRef<Path>) -> Result<Option<String>> {
        let mut diffs = Vec::new();
        for (name, text) in &self.files {
            let path = folder.as_ref().join(name);
            let old = match read_bytes(&path).and_then(|bytes| decode(&bytes)) {
                Ok(old) => old,
                Err(Error::Io(error)) if error.kind() == std::io::ErrorKind::NotFound => {
                    diffs.push(format!("{} is missing", path.display()));
                    continue;
                }
                Err(error) => return Err(error.in_file(&path)),
            };
            if old != *text {
                // The page's diff says it all; the other files repeat it less readably.
                diffs.push(if diffs.is_empty() {
                    diff(&old, text, &path)
                } else {
                    format!("{} differs too", path.display())
                });
            }
        }
        Ok((!diffs.is_empty()).then(|| diffs.join("\n")))
    }
}

fn diff(old: &str, new: &str, path: &Path) -> String {
    let whole = DiffOptions::new()
        .set_context_len(2)
        .set_original_filename(path.to_string_lossy().into_owned())
        .set_modified_filename("computed now")
        .create_patch(old, new)
        .to_string();
    let shorten = |line: &str| {
        if line.chars().count() > DIFF_WIDTH {
            line.chars().take(DIFF_WIDTH).chain(['…']).collect()
        } else {
            line.to_owned()
        }
    };
    let more = whole
        .lines()
        .count()
        .checked_sub(DIFF_LINES + 1)
        .map(|more| format!("… and {} more lines", more + 1));
    whole.lines().take(DIFF_LINES).map(shorten).chain(more).collect::<Vec<_>>().join("\n")
}
