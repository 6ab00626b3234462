//! The requests that a section's keys fill in.

use std::path::Path;

use itertools::Itertools;

use super::section::{Names, Section, Word, parsed};
use crate::basis::Basis;
use crate::claims::Span;
use crate::domain::Parameter;
use crate::error::invalid;
use crate::format::decode::read_bytes;
use crate::format::{Document, Format, parse_obj};
use crate::request::{
    BasisName, Domain, DomainKind, ExactOptions, Goal, Listener, MatrixRequest, Of, OrFormula,
    PatchRequest, ProveRequest, SchemeName, SchemeOptions, SchemeRequest, Scope, Settings, SidesOf,
    VerifyRequest,
};
use crate::{Patch, Polygon, Result, SchemeKind, Target, examples};

/// A section, with the folder of its study and a listener for its notes.
pub(super) struct Asking<'a> {
    pub section: &'a Section,
    pub folder: &'a Path,
    pub listener: &'a dyn Listener,
}

/// The one count that a key gives.
pub(super) fn count(word: &Option<Word>, key: &str) -> Result<Option<usize>> {
    let only = |span: Span| {
        span.iter()
            .exactly_one()
            .map_err(|_| invalid!("`{key}` must be one number here, not a range"))
    };
    parsed(word)?.map(only).transpose()
}

impl Asking<'_> {
    /// The family of a name, or a scheme file beside the study.
    pub(super) fn named(&self, name: &str) -> Result<SchemeName> {
        let kind = SchemeKind::named_in(self.folder, name)?;
        self.listener.notes(kind.warnings());
        Ok(kind.into())
    }

    fn named_by(&self, key: &Option<String>) -> Result<Option<SchemeName>> {
        key.as_deref().map(|name| self.named(name)).transpose()
    }

    pub(super) fn options(&self) -> Result<SchemeOptions> {
        let setting =
            |(name, value): (&String, &Word)| Ok((name.clone(), Settings::value(&value.0)?));
        let mut options = SchemeOptions::default();
        options.settings.set =
            self.section.set.iter().flatten().map(setting).collect::<Result<_>>()?;
        options.named.clone_from(&self.section.options);
        Ok(options)
    }

    /// In a study, `rotate` alone turns the inscribed polygon.
    fn domain_kind(&self) -> Result<Option<DomainKind>> {
        let is_turned = self.section.rotate.is_some() && self.section.polygon.is_none();
        let kind = self.section.domain.as_deref().map(str::parse).transpose()?;
        Ok(kind.or(is_turned.then_some(DomainKind::Inscribed)))
    }

    pub(super) fn domain(&self) -> Result<Domain> {
        let (polygon, rotate) = (parsed(&self.section.polygon)?, parsed(&self.section.rotate)?);
        Ok(Domain {
            kind: self.domain_kind()?,
            polygon,
            rotate,
            sides_of: SidesOf::Domain,
            ..Domain::default()
        })
    }

    /// One number of sides, which a polygon overrides.
    fn sides(&self) -> Result<Option<usize>> {
        let sides = count(&self.section.sides, "sides");
        let Some(OrFormula::<Polygon>::Given(polygon)) = parsed(&self.section.polygon)? else {
            return sides;
        };
        if !sides.is_ok_and(|sides| sides.is_none_or(|sides| sides == polygon.sides())) {
            self.listener.note("`sides` is ignored, since `polygon` has its own number of them");
        }
        Ok(None)
    }

    pub(super) fn polygon(&self) -> Result<Polygon> {
        self.domain()?.with_sides(self.sides()?)
    }

    pub(super) fn scheme(&self) -> Result<SchemeRequest> {
        let (sides, degree) = (self.sides()?, count(&self.section.degree, "degree")?);
        Ok(SchemeRequest {
            sides,
            degree,
            degree_v: None,
            options: self.options()?,
            domain: self.domain()?,
        })
    }

    pub(super) fn goals(&self) -> Result<Vec<Goal>> {
        self.section.to.iter().flat_map(Names::all).map(|name| name.parse()).collect()
    }

    pub(super) fn goal(&self) -> Result<Option<Goal>> {
        self.goals()?
            .into_iter()
            .at_most_one()
            .map_err(|_| invalid!("`to` must be one target here"))
    }

    /// The goal is `tensor` by default, whatever the options of B-splines.
    pub(super) fn exact(&self) -> Result<ExactOptions> {
        let options = ExactOptions::from(self.goal()?.or(Some(Goal::Exact(Target::Tensor))));
        Ok(ExactOptions {
            max_megabytes: self.section.max_megabytes.unwrap_or(options.max_megabytes),
            ..options
        })
    }

    pub(super) fn parameters(&self) -> Result<Vec<Parameter>> {
        self.section.param.iter().flat_map(Names::all).map(|text| text.parse()).collect()
    }

    fn scope(&self) -> Result<Scope> {
        let (Section { sides, polygon, .. }, parameters) = (self.section, self.parameters()?);
        Ok(Scope {
            sides: parsed(sides)?,
            polygon: parsed(polygon)?,
            parameters,
            ..Scope::default()
        })
    }

    fn of(&self) -> Result<Of> {
        let Section { of, read_as, patch, .. } = self.section;
        let document = of.as_deref().map(|file| self.document(file)).transpose()?;
        Ok(Of { document, family: self.named_by(read_as)?, patch: *patch, file: None })
    }

    /// For one claim or, with the name of a scheme in its place, for a report card.
    pub(super) fn verify(
        &self,
        claim: Option<&str>,
        scheme: &Option<String>,
    ) -> Result<VerifyRequest> {
        Ok(VerifyRequest {
            claims: claim.into_iter().map(String::from).collect(),
            scheme: self.named_by(scheme)?,
            of: self.of()?,
            scope: self.scope()?,
            domain: self.domain_kind()?,
            degree: parsed(&self.section.degree)?,
            options: self.options()?,
            ..VerifyRequest::default()
        })
    }

    /// Stored studies may have keys here that have no effect, so those are noted and not refused.
    pub(super) fn prove(&self) -> Result<ProveRequest> {
        let section = self.section;
        let mut request = ProveRequest {
            scheme: self.named_by(&section.scheme)?,
            degree: parsed(&section.degree)?,
            scope: self.scope()?,
            of: self.of()?,
            on_side: section.on_side,
            interior: section.interior == Some(true),
            everywhere: section.everywhere == Some(true),
            sides_of: SidesOf::Domain,
            ..ProveRequest::default()
        };
        let has_net = section.scheme.is_some() || section.of.is_some();
        if section.sides.is_some() || section.polygon.is_some() || has_net {
            (request.domain, request.rotate) = (self.domain_kind()?, parsed(&section.rotate)?);
        } else if section.domain.is_some() || section.rotate.is_some() {
            self.listener.note("`domain` and `rotate` are ignored without `sides` or `polygon`; the statement is meant on the unit square");
        }
        if has_net {
            request.options = self.options()?;
        } else if section.set.is_some() || section.options.is_some() {
            self.listener.note("`set` and `options` are ignored without a `scheme`");
        }
        Ok(request)
    }

    pub(super) fn basis(&self, text: &str) -> Result<BasisName> {
        match Basis::scheme_in(text) {
            Some((name, degree)) => self.named(name).map(|name| BasisName::Scheme(name, degree)),
            None => Ok(BasisName::Typed(text.into())),
        }
    }

    pub(super) fn matrix(&self, from: &str, sides: Option<usize>) -> Result<MatrixRequest> {
        let Section { to, map, fit, keep, gram, .. } = self.section;

        let to = to
            .iter()
            .flat_map(Names::all)
            .at_most_one()
            .map_err(|_| invalid!("`to` must be one basis here"))?;
        Ok(MatrixRequest {
            from: self.basis(from)?,
            to: to.map(|to| self.basis(to)).transpose()?,
            map: map.clone(),
            fit: *fit == Some(true),
            keep: *keep,
            gram: *gram,
            parameters: self.parameters()?,
            sides,
            precision: self.section.digits,
            options: self.options()?,
            domain: Domain { sides_of: SidesOf::Surface, ..self.domain()? },
        })
    }

    /// A file beside the study, or one of the crate's after `example:`. A mesh gives its spline surface.
    pub(super) fn document(&self, file: &str) -> Result<Document> {
        let beside = self.folder.join(file);
        let (path, bytes) = match file.strip_prefix("example:") {
            Some(name) => examples::file(name).map(|(name, text)| (name.into(), text.into()))?,
            None => (beside.clone(), read_bytes(&beside).map_err(|error| error.in_file(&beside))?),
        };
        let parse =
            || match path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("obj")) {
                true => {
                    let mesh = parse_obj(&bytes)?;
                    mesh.spline(count(&self.section.degree, "degree")?.unwrap_or(3), 0, None)
                        .map(Document::Surface)
                }
                false => Document::parse(&bytes, Format::of_path(&path)?),
            };
        parse().map_err(|error| error.in_file(&path))
    }

    pub(super) fn input(&self) -> Result<PatchRequest> {
        let family = self.named_by(&self.section.read_as)?;
        Ok(PatchRequest {
            family,
            patch: self.section.patch,
            options: self.options()?,
            domain: self.domain()?,
            ..PatchRequest::default()
        })
    }

    /// One patch for each entry, as the `usual` scheme unless it is "FILE as SCHEME".
    pub(super) fn each_patch(&self, entries: &Names, usual: Option<&str>) -> Result<Vec<Patch>> {
        let patch = |entry: &String| {
            let (file, name) = entry
                .rsplit_once(" as ")
                .map_or((&**entry, usual), |(file, name)| (file, Some(name)));
            let kind = name
                .map(|name| self.options()?.kind(&self.named(name)?, self.listener))
                .transpose()?;
            self.document(file)?.patch_as(None, kind.as_ref())
        };
        entries.all().iter().map(patch).collect()
    }
}
