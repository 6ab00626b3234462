//! Sections that blossom, compose, split, elevate or reduce a net.

use itertools::{Itertools, chain};

use super::asking::Asking;
use super::content::{Block, Inline, cells, paragraph, text, value};
use super::matrices::digest;
use super::results::{excerpt, facts};
use super::section::{Names, Word};
use crate::basis::Net;
use crate::error::{ensure, invalid};
use crate::format::Document;
use crate::request::{
    BlossomRequest, DegreeChange, DegreeRequest, Map, NetOptions, NetSource, Notes,
    SubdivideRequest,
};
use crate::{Dialect, Result};

/// Whole numbers with commas between them.
fn counts(word: &Option<Word>, key: &str) -> Result<Vec<usize>> {
    let count = |text: &str| {
        text.trim()
            .parse()
            .map_err(|_| invalid!("`{key}` takes whole numbers, such as \"2\" or \"1,2\""))
    };
    word.iter().flat_map(|word| word.0.split(',')).map(count).collect()
}

fn listed(names: &Option<Names>) -> Vec<String> {
    names.iter().flat_map(Names::all).cloned().collect()
}

impl Asking<'_> {
    fn source(&self, argument: &str) -> Result<NetSource> {
        match argument.starts_with("example:")
            || crate::format::Format::of_path(argument.as_ref()).is_ok()
        {
            true => Ok(NetSource::Read(self.document(argument)?.into(), argument.into())),
            false => Ok(NetSource::Typed(argument.into())),
        }
    }

    fn net_options(&self) -> Result<NetOptions> {
        let section = self.section;
        let basis = section.basis.as_deref().map(str::parse).transpose()?;
        Ok(NetOptions {
            vars: listed(&section.vars),
            basis,
            degree: counts(&section.degree, "degree")?,
            parameters: self.parameters()?,
        })
    }

    fn map(&self, argument: &str) -> Result<(Map, Vec<String>)> {
        self.net_options()?.map(self.source(argument)?, self.section.patch, self.listener)
    }
}

/// A net's facts and its control points.
fn shown(document: &Document) -> Result<Vec<Block>> {
    let (net, labels) = match document {
        Document::Net(net) => (net.clone(), net.labels()),
        Document::Bezier(net) => (Net::from(net), net.labels()),
        other => {
            let patch = other.only_patch()?;
            let net = crate::Bezier::curve(patch.points())?.into_rational()?;
            (Net::from(&net), patch.scheme().labels()?)
        }
    };
    let (points, prefix) = (net.points(), if net.is_rational() { "w" } else { "" });
    let axes = (0..net.dimension()).map(|c| {
        ["x", "y", "z"].get(c).map_or(format!("{prefix}x{c}"), |axis| format!("{prefix}{axis}"))
    });
    let head = cells(chain!(["point".to_owned()], axes, net.is_rational().then(|| "w".to_owned())));
    let row =
        |k: usize| chain!(cells([&labels[k]]), points[k].iter().map(|x| vec![value(x)])).collect();
    Ok(chain!(
        facts(document, digest(points.iter().flatten())),
        excerpt(head, points.len(), "control points", row)
    )
    .collect())
}

pub(super) fn blossom(asking: &Asking, argument: &str) -> Result<Vec<Block>> {
    let (request, (map, variables)) = (
        BlossomRequest { at: listed(&asking.section.at), piece: asking.section.piece },
        asking.map(argument)?,
    );
    let blossom = request.run(&map, variables)?;
    let at = if request.at.is_empty() { &blossom.arguments } else { &request.at }.join("; ");
    let whole = blossom.to_string();
    let remarks = whole.lines().skip(1).map(|line| text(format!(", {line}")));
    let opening = [
        text("The blossom of "),
        Inline::Code(argument.into()),
        text(format!(" at {at} is ")),
        Inline::Code(blossom.formula()),
    ];
    Ok(vec![Block::Paragraph(chain!(opening, remarks, [text(".")]).collect())])
}

pub(super) fn compose(asking: &Asking, outer: &str) -> Result<Vec<Block>> {
    let inner = asking.section.inner.as_deref().ok_or_else(|| invalid!("give `inner`"))?;
    let options = NetOptions {
        vars: listed(&asking.section.outer_vars),
        parameters: asking.parameters()?,
        ..NetOptions::default()
    };
    let (outer, _) = options.map(asking.source(outer)?, None, asking.listener)?;
    shown(&outer.compose(asking.map(inner)?.0)?)
}

pub(super) fn subdivide(asking: &Asking, argument: &str) -> Result<Vec<Block>> {
    let request = SubdivideRequest { at: listed(&asking.section.at), piece: asking.section.piece };
    let (map, _) = request.map(
        &asking.net_options()?,
        asking.source(argument)?,
        asking.section.patch,
        asking.listener,
    )?;
    let mut blocks = Vec::new();
    for (k, piece) in request.run(&map)?.iter().enumerate() {
        blocks.extend((!request.gives_one(&map)).then(|| Block::Heading(3, format!("Piece {k}"))));
        blocks.extend(shown(piece)?);
    }
    Ok(blocks)
}

/// What is known of a reduction's error stands on the page.
pub(super) fn degree(asking: &Asking, argument: &str) -> Result<Vec<Block>> {
    let section = asking.section;
    let (fit, approximate) = (section.fit == Some(true), section.approximate == Some(true));
    ensure!(
        !(fit && approximate) && (fit || section.keep.is_none()),
        "`fit` may go with `keep`, but not with `approximate`"
    );
    let change = match (&section.elevate, fit, approximate) {
        (Some(_), ..) => DegreeChange::Elevate,
        (_, true, _) => DegreeChange::Fit(section.keep.unwrap_or(0)),
        (.., true) => DegreeChange::ReduceApproximately,
        _ => DegreeChange::Reduce,
    };
    let document = match asking.source(argument)? {
        NetSource::Read(document, _)
            if !matches!(*document, Document::Bezier(_) | Document::Net(_)) =>
        {
            asking.net_options()?.refuse_for_file()?;
            Document::Patch(document.patch_as(section.patch, None)?)
        }
        source => asking.net_options()?.map(source, section.patch, asking.listener)?.0.into(),
    };
    let by = Some(counts(&section.by, "by")?).filter(|by| !by.is_empty()).unwrap_or(vec![1]);
    let notes = Notes::default();
    let changed = DegreeRequest { by, matrix: false, input: Default::default() }
        .run(change, &document, &notes)?;
    let notes = notes
        .into_vec()
        .into_iter()
        .map(|note| paragraph(format!("Note: {}.", Dialect::Study.spell(&note))));
    Ok(shown(&changed)?.into_iter().chain(notes).collect_vec())
}
