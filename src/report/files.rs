//! A rendered report's files: writing them, and comparing them with those on disk.

use std::collections::HashSet;
use std::path::Path;

use diffy::DiffOptions;
use itertools::Itertools;

use crate::error::invalid;
use crate::format::decode::{decode, read_bytes};
use crate::format::write_together;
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
    /// What was changed or ignored on the way, each with its line in the study.
    pub notes: Vec<String>,
}

impl Report {
    /// Writes the files into a folder, which is made if need be: all of them, or none. Fails if one
    /// would replace a file that is not a report's.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        std::fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;
        let files =
            self.files.iter().map(|(name, text)| (folder.join(name), text.as_str())).collect_vec();
        if let Some((path, _)) = files.iter().find(|(path, text)| is_foreign(path, text)) {
            let cause = invalid!(
                "this file is not a report, so it is not replaced; move it, or choose another folder"
            );
            return Err(cause.in_file(path));
        }
        write_together(&files)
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

/// What every released report's page has, and its figures. A report has no other mark.
const PAGE_MARK: &str = "<style>\nbody{font:16px/1.55 system-ui,sans-serif;color:#1f2933;";
const FIGURE_MARK: &str = "<svg fill=\"#1f2933\" font-family=\"DejaVu Sans";

/// Whether a file holds something other than a report's file, such as this `new` one.
fn is_foreign(path: &Path, new: &str) -> bool {
    let text = |path: &Path| decode(&read_bytes(path).ok()?).ok();
    if !path.is_file() {
        return false;
    }
    let Some(old) = text(path) else { return true };
    let is_ours = match path.extension().and_then(|suffix| suffix.to_str()) {
        _ if old.trim().is_empty() => true,
        Some("html") => old.contains(PAGE_MARK),
        // `plot` draws alike, so a figure is a report's only beside one of its pages.
        Some("svg") => {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let report = name.rsplit_once('-').unwrap_or_default().0;
            let has_page = |suffix| path.with_file_name(format!("{report}.{suffix}")).is_file();
            old == new || old.starts_with(FIGURE_MARK) && (has_page("html") || has_page("md"))
        }
        // Markdown has no mark at all. It goes with a report's page, or is much like the new text.
        _ => {
            let page = path.with_extension("html");
            let page = page.is_file().then(|| text(&page)).flatten();
            page.is_some_and(|page| page.contains(PAGE_MARK) && has_words_of(&page, &old))
                || is_much_like(&old, new)
        }
    };
    !is_ours
}

/// Whether a page has most of the words that some Markdown has outside its formulas.
fn has_words_of(page: &str, markdown: &str) -> bool {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
    }
    let known: HashSet<_> = words(page.split_once("<h1>").unwrap_or_default().1).collect();
    let prose = markdown.split("```").step_by(2).flat_map(|part| part.split('$').step_by(2));
    let prose = prose.flat_map(words).collect_vec();
    4 * prose.iter().filter(|word| known.contains(*word)).count() > 3 * prose.len()
}

/// Whether more than half of a text's lines are in another.
fn is_much_like(old: &str, new: &str) -> bool {
    let known: HashSet<_> = new.lines().collect();
    let lines = old.lines().filter(|line| !line.is_empty()).collect_vec();
    2 * lines.iter().filter(|line| known.contains(*line)).count() > lines.len()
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
    let hidden = whole.lines().skip(DIFF_LINES).count();
    let more = (hidden > 0).then(|| format!("… and {hidden} more lines"));
    whole.lines().take(DIFF_LINES).map(shorten).chain(more).join("\n")
}
