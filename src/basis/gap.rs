//! A function outside the span of a basis, and the points that show it.

use std::fmt;

use itertools::Itertools;

use super::pieces::Pieces;
use super::setting::{Cell, Setting};
use crate::Result;
use crate::domain::{Coordinates, Polygon};
use crate::expr::{Expr, Functions, Samples, Variable};
use crate::number::linear::written;
use crate::number::modular::Residues;
use crate::number::scattered;
use crate::number::{Integer, Number};
use crate::poly::{Polynomial, relations};

/// A witness with more points than this has no weights, which would run to pages.
const WEIGHTED: usize = 30;
/// A text lists so many labels or points.
const LISTED: usize = 12;

/// Why there is no matrix.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The basis that was to be written in the other.
    pub from: String,
    /// The basis that does not span it.
    pub to: String,
    /// The labels of functions outside the span. The witness is for the first.
    pub labels: Vec<String>,
    /// The names of the points' coordinates.
    pub variables: Vec<String>,
    /// Points at which no combination of the other basis has all of that function's values.
    /// There are none if the search for them failed.
    pub points: Vec<Vec<Number>>,
    /// If the points are few, a weight for each: the weighted values of each function of the other
    /// basis sum to 0, and those of this one to 1.
    pub weights: Vec<Number>,
    /// The values that the parameters have in the witness.
    pub parameters: Vec<(String, Number)>,
}

/// What the values at some points show, modulo a prime. A minor that is not zero there is not zero.
pub(super) struct Sampled {
    /// For each function, the point at which it first differs from the span of the earlier targets.
    pivots: Vec<Option<usize>>,
    targets: usize,
    /// Each place with its piece.
    places: Vec<(usize, Vec<Number>)>,
}

/// A point with short decimals that is near a weighted mean of the vertices, and so in the polygon.
fn inside(polygon: &Polygon, weights: &[usize]) -> Vec<Number> {
    let total: usize = weights.iter().sum();
    let mean = [0, 1].map(|c| {
        let terms =
            polygon.vertices().iter().zip(weights).map(|(vertex, &w)| vertex[c].scaled(w, total));
        Number::total(&terms.collect_vec())
    });
    let mut scale = Integer::from(1000);
    loop {
        let near = mean
            .each_ref()
            .map(|x| Number::ratio(x.scaled(scale.clone(), 1).round(), scale.clone()));
        // The rounding must be small beside the way to the boundary.
        let further = [0, 1].map(|c| mean[c].plus(&near[c].minus(&mean[c]).scaled(20, 1)));
        if polygon.contains(&further).unwrap_or(true) {
            return near.into();
        }
        scale = scale * Integer::from(10);
    }
}

/// Places inside a piece, the simpler ones first.
fn places(
    setting: &Setting,
    pieces: &Pieces,
    ends: &[Expr; 2],
    skipped: usize,
) -> Result<impl Iterator<Item = Vec<Number>>> {
    let [low, high] =
        [setting.at(&ends[0], &pieces.example)?, setting.at(&ends[1], &pieces.example)?];
    let variables = setting.variables(pieces.cell);
    let mut next = scattered(1);
    let place = move |denominator: usize| {
        let mut share =
            |parts: usize| Number::ratio(1 + next(denominator - 1), denominator * parts);
        let point = match (pieces.cell, &setting.coordinates) {
            (Cell::Polygon, Some(Coordinates { polygon, .. })) => inside(
                polygon,
                &(0..polygon.sides()).map(|_| 1 + next(denominator).pow(2)).collect_vec(),
            ),
            (Cell::Interval, _) => vec![low.plus(&high.minus(&low).times(&share(1)))],
            (Cell::Simplex(dimension), _) => (0..dimension).map(|_| share(dimension)).collect(),
            _ => vec![share(1), share(1)],
        };
        let mut place = pieces.example.clone();
        variables
            .iter()
            .filter_map(|variable| variable.position())
            .zip(point)
            .for_each(|(k, x)| place[k] = x);
        place
    };
    Ok((2 + skipped..).map(place))
}

impl Sampled {
    /// None if a function has a pole at one of the points; another `attempt` takes others, and more.
    pub(super) fn new(setting: &Setting, pieces: &Pieces, attempt: usize) -> Result<Option<Self>> {
        let formulas = pieces.formulas().chain(pieces.all.iter().flat_map(|piece| &piece.ends));
        let field = setting.field(formulas)?.common(Number::common_field(&pieces.example)?)?;
        let Some(ring) = Residues::all(field).nth(attempt).map(|rings| rings[0]) else {
            return Ok(None);
        };
        let (mut values, mut all) = (vec![Vec::new(); pieces.all[0].functions.len()], Vec::new());
        for (number, piece) in pieces.all.iter().enumerate() {
            let nonzero =
                piece.functions[..pieces.targets].iter().filter(|function| function.has_operands());
            let count = (2 + attempt) * (nonzero.count() + 4)
                + if pieces.all.len() == 1 { pieces.targets } else { 0 };
            let places =
                places(setting, pieces, &piece.ends, 100 * attempt)?.take(count).collect_vec();
            let Some(mut samples) = Samples::at(field, ring, &places) else { return Ok(None) };
            for (values, function) in values.iter_mut().zip(&piece.functions) {
                let Some(found) = samples.of(function) else { return Ok(None) };
                values.extend_from_slice(&found);
            }
            all.extend(places.into_iter().map(|place| (number, place)));
        }
        Ok(Some(Self {
            pivots: ring.pivots(values, pieces.targets),
            targets: pieces.targets,
            places: all,
        }))
    }

    /// The sources that are shown to be outside the span of targets whose rank is at most `rank`.
    pub(super) fn outside(&self, rank: usize) -> Vec<usize> {
        let (targets, sources) = self.pivots.split_at(self.targets);
        let has_rank = targets.iter().flatten().count() == rank;
        sources.iter().positions(|pivot| has_rank && pivot.is_some()).collect()
    }

    /// Fills in the witness for one of [`Self::outside`].
    pub(super) fn witness(
        &self,
        setting: &Setting,
        pieces: &Pieces,
        source: usize,
        gap: &mut Gap,
    ) -> Result<()> {
        let functions = (0..self.targets)
            .chain([self.targets + source])
            .filter(|&k| self.pivots[k].is_some())
            .collect_vec();
        let mut places =
            functions.iter().filter_map(|&k| Some(&self.places[self.pivots[k]?])).collect_vec();
        let variables = setting.variables(pieces.cell);
        let point = |place: &[Number]| {
            variables.iter().filter_map(|variable| variable.entry(place).cloned()).collect_vec()
        };
        places.sort_by(|a, b| {
            point(&a.1).partial_cmp(&point(&b.1)).unwrap_or(std::cmp::Ordering::Equal)
        });
        if places.len() <= WEIGHTED {
            let field = setting.field(pieces.formulas())?;
            let values = |(piece, place): &&(usize, Vec<Number>)| {
                let mut at = Functions::at(field, place)?;
                let values: Vec<_> = functions
                    .iter()
                    .map(|&k| at.number(&pieces.all[*piece].functions[k]))
                    .try_collect()?;
                Ok(Polynomial::linear(values.len(), values.into_iter().enumerate()))
            };
            let mut all = places.iter().map(values).collect::<Result<Vec<_>>>()?;
            all.push(-&Polynomial::variable(functions.len(), functions.len() - 1));
            let mut relation = relations(&all)?.pop().unwrap_or_default();
            relation.pop();
            (places, gap.weights) =
                relation.into_iter().map(|(k, weight)| (places[k], weight)).unzip();
        }
        gap.points = places.iter().map(|(_, place)| point(place)).collect();
        gap.variables = variables.iter().map(|&variable| setting.name(variable).into()).collect();
        let named = |(k, value): (usize, &Number)| {
            (setting.name(Variable::Parameter(k)).into(), value.clone())
        };
        gap.parameters =
            pieces.example[2..][..setting.parameters.len()].iter().enumerate().map(named).collect();
        Ok(())
    }
}

fn first_few(items: Vec<String>) -> String {
    let more = items.len().saturating_sub(LISTED);
    items.into_iter().take(LISTED).chain((more > 0).then(|| format!("and {more} more"))).join(", ")
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { from, to, labels, points, weights, .. } = self;
        let (noun, verb) =
            if labels.len() == 1 { ("function", "is") } else { ("functions", "are") };
        write!(
            f,
            "the {noun} {} of {from} {verb} outside the span of {to}",
            first_few(labels.clone())
        )?;
        let (Some(label), false) = (labels.first(), points.is_empty()) else { return Ok(()) };
        let place = |point: &Vec<Number>| {
            if let [only] = &point[..] { only.to_string() } else { written(point) }
        };
        let values =
            self.parameters.iter().map(|(name, value)| format!("{name} = {value}")).join(", ");
        write!(f, "\n  {}", if values.is_empty() { values } else { format!("with {values}, ") })?;
        let names =
            points.iter().map(|point| format!("f({})", point.iter().format(", "))).collect_vec();
        let sum = Polynomial::linear(weights.len(), weights.iter().cloned().enumerate())
            .to_string_with(&names);
        if !weights.is_empty() && sum.len() <= 600 && !sum.contains('θ') {
            write!(f, "{sum} is 1 for the function {label}, and 0 for every function of that span")
        } else {
            let listed = first_few(points.iter().map(place).collect());
            write!(
                f,
                "no function of that span has the values of the function {label} at all of {listed}"
            )
        }
    }
}
