//! Points, derivatives, normals and curvatures of a patch or of a B-spline face.

use std::borrow::Cow;
use std::sync::OnceLock;

use clap::Args;
use itertools::Itertools;

use super::{Listener, PatchRequest};
use crate::basis::{Cells, Net};
use crate::error::{ensure, invalid};
use crate::float::{Evaluator, Jet, Tangents};
use crate::format::Document;
use crate::{Number, NurbsFace, Patch, Polygon, Result, host, parallel};

#[derive(Args, Clone, Copy, Default)]
pub struct EvalRequest {
    /// Compute exactly, not in doubles
    #[arg(long)]
    pub exact: bool,
    /// Compute positions to this many bits
    #[arg(long, value_name = "BITS", conflicts_with_all = ["exact", "derivatives", "normal", "curvature"])]
    pub precision: Option<usize>,
    /// Also give the derivatives up to this order
    #[arg(long, value_name = "1|2", default_value_t = 0, hide_default_value = true, value_parser = clap::value_parser!(u8).range(0..=2))]
    pub derivatives: u8,
    /// Also give the unit normal
    #[arg(long, conflicts_with = "exact")]
    pub normal: bool,
    /// Also give the mean and the Gaussian curvature
    #[arg(long, conflicts_with = "exact")]
    pub curvature: bool,
    /// Allow points outside the domain
    #[arg(long)]
    pub outside: bool,
}

/// What is evaluated.
pub enum Subject {
    Patch(Patch),
    /// In its own parameters.
    Face(NurbsFace),
    /// A B-spline of two variables, over its knots.
    Spline(Box<Cells>),
}

fn rectangle(intervals: &[[Number; 2]]) -> Result<Polygon> {
    Polygon::new(
        &[[0, 0], [1, 0], [1, 1], [0, 1]]
            .map(|[a, b]| [intervals[0][a].clone(), intervals[1][b].clone()]),
    )
}

/// A B-spline's piece over its own rectangle.
fn patch_of(cells: &Cells, cell: usize) -> Result<Patch> {
    let (piece, rectangle) =
        (cells.piece(cell)?.to_bezier()?, rectangle(&cells.intervals(Some(cell))?)?);
    let field = piece.field().common(rectangle.field())?;
    Patch::from_bezier(&piece.embed(field)?, rectangle.written_in(field))
}

impl Subject {
    pub fn of(document: &Document, input: &PatchRequest, listener: &dyn Listener) -> Result<Self> {
        if let Document::Net(net) = document
            && net.knots().len() == 2
            && input.is_plain()
        {
            return Ok(Self::Spline(Cells::of_numbers(net)?.into()));
        }
        let Document::Nurbs(all) = document else {
            return input.patch(document, listener).map(Self::Patch);
        };
        let faces = all.iter().flat_map(|nurbs| &nurbs.faces).collect_vec();
        let face = input.patch.or((faces.len() == 1).then_some(0)).and_then(|k| faces.get(k));
        let face = face.ok_or_else(|| {
            invalid!("there are {} patches, counted from 0; choose one with ‹patch›", faces.len())
        })?;
        ensure!(
            PatchRequest { patch: None, ..input.clone() }.is_plain(),
            "B-splines have no other scheme or domain"
        );
        Ok(Self::Face(NurbsFace::clone(face)))
    }

    pub fn domain(&self) -> Result<Polygon> {
        match self {
            Self::Patch(patch) => Ok(patch.domain().clone()),
            Self::Face(_) => Polygon::inscribed(4),
            Self::Spline(cells) => rectangle(&cells.intervals(None)?),
        }
    }

    pub fn dimension(&self) -> usize {
        match self {
            Self::Patch(patch) => patch.dimension(),
            Self::Face(_) => 3,
            Self::Spline(cells) => cells.net().dimension(),
        }
    }
}

impl EvalRequest {
    /// The position and the derivatives that are asked for.
    pub fn vector_count(self) -> usize {
        [1, 3, 6][usize::from(self.derivatives.min(2))]
    }

    /// The number of doubles for one point: three for each vector and for the normal, then the two curvatures.
    pub fn width(self) -> usize {
        3 * (self.vector_count() + usize::from(self.normal)) + 2 * usize::from(self.curvature)
    }

    fn exactly<T: Send>(
        self,
        subject: &Subject,
        places: &[[Number; 2]],
        value: impl Fn(&Patch, &[Number; 2]) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        parallel::try_map(places, |place| {
            let patch = match subject {
                Subject::Patch(patch) => Cow::Borrowed(patch),
                Subject::Face(face) => Cow::Owned(face.patch_at(place)?),
                Subject::Spline(cells) => {
                    Cow::Owned(patch_of(cells, cells.cell_at(place, self.outside)?)?)
                }
            };
            if !self.outside && !patch.domain().contains(place)? {
                patch.evaluate(place)?;
            }
            value(&patch, place)
        })
    }

    /// At each place, the exact position and derivatives.
    pub fn jets(self, subject: &Subject, places: &[[Number; 2]]) -> Result<Vec<Vec<Vec<Number>>>> {
        self.exactly(subject, places, |patch, place| {
            patch.derivatives(place, self.derivatives.into())
        })
    }

    /// At each place of a B-spline that is no surface, the exact position and derivatives.
    pub fn spline_jets(self, net: &Net, places: &[Vec<Number>]) -> Result<Vec<Vec<Vec<Number>>>> {
        ensure!(
            self.derivatives == 0 || net.shape().len() == 1,
            "‹derivatives› is for curves and surfaces"
        );
        let cells = Cells::of_numbers(net)?;
        parallel::try_map(places, |place| cells.jet(place, self.derivatives.into(), self.outside))
    }

    /// At each place, the position as decimals of so many bits.
    pub fn decimals(
        self,
        subject: &Subject,
        places: &[[Number; 2]],
        bits: usize,
    ) -> Result<Vec<Vec<String>>> {
        self.exactly(subject, places, |patch, place| patch.evaluate_to(place, bits))
    }
}

/// The unit vector in the direction of an exact one of any length.
fn unit(vector: &[Number]) -> Result<Vec<f64>> {
    let largest =
        vector.iter().map(Number::abs).fold(Number::zero(), |a, b| if b > a { b } else { a });
    let scaled: Vec<_> = vector.iter().map(|x| x.div(&largest)?.to_f64()).try_collect()?;
    let length = scaled.iter().map(|x| x * x).sum::<f64>().sqrt();
    Ok(scaled.iter().map(|x| x / length).collect())
}

/// The exact place of the point at a position in a list.
type Place<'a> = &'a dyn Fn(usize) -> Result<[Number; 2]>;

/// Evaluates in doubles. It compiles a patch, or each cell of a face, when that is first needed.
pub struct Sampler {
    pub subject: Subject,
    /// For each cell: the evaluator that refuses points outside, and the one that extrapolates.
    evaluators: Vec<[OnceLock<Evaluator>; 2]>,
}

impl Sampler {
    pub fn new(subject: Subject) -> Self {
        let cells = match &subject {
            Subject::Patch(_) => 1,
            Subject::Face(face) => face.knots().map(<[_]>::len).iter().product(),
            Subject::Spline(cells) => cells.count(),
        };
        Self { subject, evaluators: (0..cells).map(|_| Default::default()).collect() }
    }

    fn evaluator(
        &self,
        request: EvalRequest,
        cell: usize,
        patch: impl FnOnce() -> Result<Patch>,
    ) -> Result<&Evaluator> {
        let slot = &self.evaluators[cell][usize::from(request.outside)];
        if let Some(known) = slot.get() {
            return Ok(known);
        }
        // It is made outside the lock, which a fork would otherwise leave held.
        host::long_step()?;
        let evaluator = Evaluator::new(&patch()?)?;
        Ok(slot.get_or_init(|| if request.outside { evaluator.allow_outside() } else { evaluator }))
    }

    /// Fills a row of [`EvalRequest::width`] for each point.
    pub fn write(
        &self,
        request: EvalRequest,
        points: &[[f64; 2]],
        place: Place,
        rows: &mut [f64],
    ) -> Result<()> {
        if let Subject::Patch(patch) = &self.subject {
            return write(
                self.evaluator(request, 0, || Ok(patch.clone()))?,
                request,
                points,
                place,
                rows,
            );
        }
        for (k, (point, row)) in points.iter().zip(rows.chunks_mut(request.width())).enumerate() {
            let evaluator = match &self.subject {
                Subject::Face(face) => {
                    let cell @ [i, j] = face.cell_at(*point);
                    self.evaluator(request, i * face.knots()[1].len() + j, || face.cell(cell))?
                }
                Subject::Spline(cells) => {
                    // The evaluator refuses a point outside, with room for rounding.
                    let cell = cells.cell_at(&place(k)?, true)?;
                    self.evaluator(request, cell, || patch_of(cells, cell))?
                }
                Subject::Patch(_) => continue,
            };
            write(evaluator, request, &[*point], &|_| place(k), row)?;
        }
        Ok(())
    }
}

fn write(
    evaluator: &Evaluator,
    request: EvalRequest,
    points: &[[f64; 2]],
    place: Place,
    rows: &mut [f64],
) -> Result<()> {
    if request.width() == 3 {
        return evaluator.positions(points, rows.as_chunks_mut().0);
    }
    // Only what is asked for is computed, since a corner may have a normal but no curvature.
    let mut jets = vec![Jet::default(); points.len()];
    if request.curvature || request.derivatives == 2 {
        evaluator.jets(points, &mut jets)?;
    } else {
        let mut tangents = vec![Tangents::default(); points.len()];
        evaluator.tangents(points, &mut tangents)?;
        jets.iter_mut().zip(tangents).for_each(|(jet, tangents)| jet.tangents = tangents);
    }
    for (k, (jet, row)) in jets.iter().zip(rows.chunks_mut(request.width())).enumerate() {
        let ([u, v], Tangents { position, du, dv, .. }) = (points[k], jet.tangents);
        let located = |error| match error {
            crate::Error::Cancelled => error,
            _ => crate::Error::Undefined(format!("at ({u}, {v}): {error}")),
        };
        let (vectors, rest) = row.split_at_mut(3 * request.vector_count());
        vectors.copy_from_slice(
            &[position, du, dv, jet.duu, jet.duv, jet.dvv].as_flattened()[..vectors.len()],
        );
        if request.normal {
            let limit =
                || host::long_step().and_then(|()| unit(&evaluator.patch().normal(&place(k)?)?));
            match jet.tangents.normal() {
                Err(_) if evaluator.patch().dimension() == 3 => {
                    rest[..3].copy_from_slice(&limit().map_err(located)?)
                }
                normal => rest[..3].copy_from_slice(&normal.map_err(located)?),
            }
        }
        if request.curvature
            && let [.., mean, gaussian] = rest
        {
            *mean = jet.mean_curvature().map_err(located)?;
            *gaussian = jet.gaussian_curvature().map_err(located)?;
        }
    }
    Ok(())
}
