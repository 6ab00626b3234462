//! Reading a study, and rendering it.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::asking::Asking;
use super::content::{Block, Inline, Page, text};
use super::prose::paragraphs;
use super::section::Section;
use super::{Report, html, markdown, render};
use crate::error::{ensure, invalid};
use crate::format::decode::{decode_words, read_bytes};
use crate::request::Notes;
use crate::{Dialect, Error, Result, parallel};

macro_rules! studies {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../reports/studies/", $name, ".toml")))),*] };
}

const BUILT_IN: &[(&str, &str)] = studies!(
    "index",
    "loop-derose",
    "rp-gregory",
    "generalized-bezier",
    "gb-deficiency",
    "gb-elevation",
    "warren",
    "karciauskas",
    "schemes",
    "theorems",
    "matrices",
    "derivations",
    "targets",
    "accuracy"
);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Contents {
    title: String,
    #[serde(default)]
    text: String,
    #[serde(default)]
    slow: bool,
    back: Option<[String; 2]>,
    #[serde(default)]
    section: Vec<Spanned<Section>>,
}

/// A list of things to compute and report.
#[derive(Debug)]
pub struct Study {
    name: String,
    /// Its file, which its own inputs are relative to.
    path: Option<PathBuf>,
    title: String,
    text: String,
    slow: bool,
    /// The name of the report that lists this one, and the words of the link to it.
    back: Option<[String; 2]>,
    /// Whether it is one of the project's own, which link to each other.
    is_built_in: bool,
    /// The reports that are known not to lie beside this one.
    absent: Vec<&'static str>,
    /// Each with its line.
    sections: Vec<(usize, Section)>,
}

impl Study {
    /// Reads a study from a file. Its report takes the file's name, and its inputs lie beside it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let study = read_bytes(path).and_then(|bytes| Self::parse(&name, &bytes));
        Ok(Self { path: Some(path.to_owned()), ..study.map_err(|error| error.in_file(path))? })
    }

    /// Reads a study from the contents of a file. `name` is that of its report, without a suffix.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        ensure!(
            !name.is_empty() && !name.contains(['/', '\\']),
            "a report's name must be a plain file name"
        );
        let source = decode_words(bytes)?;
        let ends: Vec<_> = source.match_indices('\n').map(|(offset, _)| offset).collect();
        let line = |offset: usize| 1 + ends.partition_point(|&end| end < offset);
        let malformed = |error: toml::de::Error| {
            invalid!("{}", error.message().trim_end())
                .on_line(line(error.span().map_or(0, |span| span.start)))
        };
        let Contents { title, text, slow, back, section } =
            toml::from_str(&source).map_err(malformed)?;
        let mut sections = Vec::new();
        for spanned in section {
            let (line, section) = (line(spanned.span().start), spanned.into_inner());
            section.check().map_err(|error| error.on_line(line))?;
            sections.push((line, section));
        }
        back.as_ref().map(render::link).transpose()?;
        let (name, absent) = (name.into(), Vec::new());
        Ok(Self { name, path: None, title, text, slow, back, is_built_in: false, absent, sections })
    }

    /// Returns the project's own studies: an index, one for each paper, and a few across them.
    pub fn built_in() -> Result<Vec<Self>> {
        BUILT_IN.iter().map(|(name, _)| Self::named(name)).collect()
    }

    /// Returns one of [`Self::built_in`].
    pub fn named(name: &str) -> Result<Self> {
        let (name, text) = BUILT_IN
            .iter()
            .find(|(known, _)| *known == name)
            .ok_or_else(|| Error::unknown("study", name, BUILT_IN.iter().map(|(name, _)| *name)))?;
        Ok(Self { is_built_in: true, ..Self::parse(name, text.as_bytes())? })
    }

    /// A built-in study without the links that would be dead. The reports that it may link to are
    /// those in `folder`, and those of the `others` that are rendered with it.
    #[doc(hidden)]
    pub fn beside(self, folder: Option<&Path>, others: &[String]) -> Self {
        let is_there = |name: &str| {
            others.iter().any(|other| other == name)
                || folder.is_some_and(|folder| folder.join(format!("{name}.html")).is_file())
        };
        let absent = BUILT_IN
            .iter()
            .map(|(name, _)| *name)
            .filter(|name| self.is_built_in && !is_there(name));
        Self { absent: absent.collect(), ..self }
    }

    /// Puts the way to get an absent report in the place of the link to it.
    fn unlink(&self, block: &mut Block) {
        let Block::List(lines) = block else { return };
        for line in lines {
            if let [Inline::Link(words, name)] = &line[..]
                && self.absent.contains(&name.as_str())
            {
                *line = vec![
                    text(format!("{words}. To render it, run ")),
                    Inline::Code(format!("polypatch report {name}")),
                ];
            }
        }
    }

    /// Returns the study in a file, or the built-in one of a bare name.
    #[doc(hidden)]
    pub fn find(name: &Path) -> Result<Self> {
        let is_bare =
            name.extension().is_none() && name.components().count() == 1 && !name.is_file();
        if is_bare { Self::named(&name.to_string_lossy()) } else { Self::read(name) }
    }

    /// Returns the name of its report.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns whether it is marked as taking minutes.
    pub fn is_slow(&self) -> bool {
        self.slow
    }

    /// Returns the number of its sections.
    pub fn section_count(&self) -> usize {
        self.sections.len()
    }

    /// Computes everything in the study, calling `progress` after each section.
    pub fn render(&self, progress: &(dyn Fn() + Sync)) -> Result<Report> {
        let folder = self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let locate = |error: Error, line| {
            self.path.iter().fold(error.on_line(line), |error, path| error.in_file(path))
        };
        let section = |(line, section): &(usize, Section)| {
            let notes = Notes::default();
            let blocks = render::blocks(&Asking { section, folder, listener: &notes });
            let blocks = blocks.map_err(|error| locate(error.spelled(Dialect::Study), *line))?;
            progress();
            let located = |note: String| {
                locate(Error::Invalid(Dialect::Study.spell(&note)), *line).to_string()
            };
            Ok((blocks, notes.into_vec().into_iter().map(located).collect::<Vec<_>>()))
        };
        let (sections, notes): (Vec<_>, Vec<_>) =
            parallel::try_map(&self.sections, section)?.into_iter().unzip();
        let mut blocks: Vec<_> = sections.into_iter().flatten().collect();
        blocks.iter_mut().for_each(|block| self.unlink(block));
        let back = self.back.as_ref().filter(|[name, _]| !self.absent.contains(&name.as_str()));
        let back = back.map(render::link).transpose()?;
        let page = Page { title: &self.title, back, opening: paragraphs(&self.text), blocks };
        let figure_name = |number: usize| format!("{}-{number}.svg", self.name);
        let mut files = vec![
            (format!("{}.md", self.name), markdown::page(&page, figure_name)),
            (format!("{}.html", self.name), html::page(&page)),
        ];
        let figures = page.blocks.into_iter().filter_map(|block| {
            if let Block::Figure { svg, .. } = block { Some(svg) } else { None }
        });
        files.extend((1..).map(figure_name).zip(figures));
        Ok(Report { files, notes: notes.concat() })
    }
}
