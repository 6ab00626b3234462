//! What the viewer says of each seam of a surface.

use itertools::Itertools;
use serde::Serialize;

use crate::Result;
use crate::float::Evaluator;
use crate::join::Continuity;
use crate::number::linear::doubles;
use crate::patch::Patch;
use crate::prove::{Outcome, Verdict};
use crate::scheme::Net;
use crate::surface::{Seam, Surface};
use crate::vector::{length, sub};

/// G2 is tried on so many seams that are not between two tensor product patches, and up to this
/// degree. Each takes an expansion of both patches.
const G2_SEAMS: usize = 200;
const G2_DEGREE: usize = 60;

/// What is known of a side. The page has a colour for each, under these names.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Edge,
    Face,
    Unchecked,
    G2,
    G1,
    Crease,
    Undecided,
    Refuted,
}

pub(super) struct Finding {
    pub seam: Seam,
    pub kind: Kind,
    /// Why G1 is not proved, if it was tried.
    pub reason: String,
}

/// The seams of a surface, and a sentence on all of them.
pub(super) struct Findings {
    pub all: Vec<Finding>,
    pub summary: String,
}

/// Whether two patches have the same curvatures at one point of their seam, as far as doubles tell.
/// That only chooses where a proof is tried.
fn may_be_g2(evaluators: [Option<&Evaluator>; 2], Seam { sides, opposite, .. }: Seam) -> bool {
    let sample = |which: usize| {
        let evaluator = evaluators[which].filter(|own| !own.patch().has_uneven_sides())?;
        let (domain, side) = (evaluator.patch().domain(), sides[which] as isize);
        let [from, to]: [[f64; 2]; 2] =
            [doubles(domain.vertex(side - 1)).ok()?, doubles(domain.vertex(side)).ok()?];
        let at = |t: f64| [0, 1].map(|c| from[c] + t * (to[c] - from[c]));
        let jet = evaluator.jet(at(if which == 1 && opposite { 0.625 } else { 0.375 })).ok()?;
        let chord = length(sub(jet.tangents.position, evaluator.position(at(0.5)).ok()?));
        Some([
            jet.mean_curvature().ok()?.abs() * chord,
            jet.gaussian_curvature().ok()? * chord * chord,
        ])
    };
    let is_near = |(a, b): (f64, f64)| (a - b).abs() <= 1e-8 * (1.0 + a.abs());
    sample(0)
        .zip(sample(1))
        .is_none_or(|(first, second)| first.into_iter().zip(second).all(is_near))
}

/// Marks the G1 seams that are proved G2, and returns on how many that was not tried.
fn find_g2(
    surface: &Surface,
    evaluators: &[Option<&Evaluator>],
    findings: &mut [Finding],
) -> Result<usize> {
    let patches = |finding: &Finding| finding.seam.patches.map(|k| &surface.patches()[k]);
    let is_tensor =
        |patch: &Patch| matches!(patch.scheme().net(), Net::Grid) && patch.scheme().degree <= 5;
    let is_small = |patch: &Patch| {
        patch.scheme().facts(patch.polygon()).is_ok_and(|facts| facts.degree_bound <= G2_DEGREE)
    };
    let likely = findings.iter_mut().filter(|finding| {
        finding.kind == Kind::G1
            && may_be_g2(finding.seam.patches.map(|k| evaluators[k]), finding.seam)
    });
    let (mut tried, others): (Vec<_>, Vec<_>) =
        likely.partition(|finding| patches(finding).into_iter().all(is_tensor));
    let count = tried.len() + others.len();
    tried.extend(
        others
            .into_iter()
            .filter(|finding| patches(finding).into_iter().all(is_small))
            .take(G2_SEAMS),
    );
    let seams = tried.iter().map(|finding| finding.seam).collect_vec();
    for (finding, verdict) in
        tried.into_iter().zip(surface.check_all(&seams, Continuity::G2, &|| ())?)
    {
        finding.kind = if verdict.is_proved() { Kind::G2 } else { Kind::G1 };
    }
    Ok(count - seams.len())
}

impl Finding {
    fn record(&mut self, verdict: Verdict) {
        self.kind = match verdict.outcome {
            Outcome::Proved => return self.kind = Kind::G1,
            Outcome::Refuted => Kind::Refuted,
            _ => Kind::Undecided,
        };
        let about = format!("{}: ", self.seam.name());
        self.reason = verdict.to_string().replacen(&about, "", 1);
    }
}

impl Findings {
    /// Without `evaluators`, of which each patch has one unless it is drawn in pieces, nothing is checked.
    pub(super) fn of(surface: &Surface, evaluators: Option<&[Option<&Evaluator>]>) -> Result<Self> {
        // A lone patch may have a side at infinity.
        let seams = match surface.seams() {
            Err(_) if surface.patches().len() == 1 => Vec::new(),
            found => found?.0,
        };
        let finding = |seam: Seam| {
            let kind = if surface.is_crease(seam) { Kind::Crease } else { Kind::Unchecked };
            Finding { seam, kind, reason: String::new() }
        };
        let mut all = seams
            .into_iter()
            .filter(|&seam| surface.is_within_component(seam))
            .map(finding)
            .collect_vec();
        let (mut untried, evaluators) =
            (0, evaluators.filter(|_| surface.patches()[0].dimension() == 3));
        if let Some(evaluators) = evaluators {
            let smooth =
                all.iter_mut().filter(|finding| finding.kind != Kind::Crease).collect_vec();
            let seams = smooth.iter().map(|finding| finding.seam).collect_vec();
            let verdicts = surface.check_all(&seams, Continuity::G1, &|| ())?;
            smooth.into_iter().zip(verdicts).for_each(|(finding, verdict)| finding.record(verdict));
            untried = find_g2(surface, evaluators, &mut all)?;
        }
        let count = |kind: Kind| all.iter().filter(|finding| finding.kind == kind).count();
        let (smooth, proved) = (all.len() - count(Kind::Crease), count(Kind::G1) + count(Kind::G2));
        let opening = match smooth {
            _ if all.is_empty() && surface.patches().len() == 1 => "one patch".into(),
            _ if all.is_empty() => "no two sides are exactly the same curve".into(),
            0 => "no seam is meant to be smooth".into(),
            _ if evaluators.is_none() => format!("{smooth} seams, not checked"),
            _ => format!("{proved} of {smooth} seams are proved G1"),
        };
        let more = [
            (count(Kind::G2), ", and # of those G2"),
            (untried, "; G2 was not tried on # that may have it"),
            (count(Kind::Refuted), "; G1 is refuted on #"),
            (count(Kind::Undecided), "; G1 is undecided on #"),
            (count(Kind::Crease), "; creases: #"),
        ];
        let more = more.into_iter().filter(|(count, _)| *count > 0);
        let summary =
            more.fold(opening, |all, (count, words)| all + &words.replace('#', &count.to_string()));
        Ok(Self { all, summary })
    }
}
