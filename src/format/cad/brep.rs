//! The boundary representation that both formats write. What is shared is decided exactly, and
//! each number is then rounded once. Only edges that are left open are compared in doubles.

use itertools::Itertools;

use crate::error::{ensure, invalid};
use crate::float::Evaluator;
use crate::float::shells::{Shell, Shells, outline};
use crate::number::Number;
use crate::number::linear::{doubles, project};
use crate::poly::{Bezier, Simplex};
use crate::surface::{Register, Surface, is_collapsed};
use crate::vector::Vector;
use crate::{Result, parallel};

/// A rational B-spline curve or patch in doubles.
#[derive(Clone)]
pub(super) struct Net {
    pub degrees: Vec<usize>,
    /// In each parameter, from 0 to 1 and with repeats.
    pub knots: Vec<Vec<f64>>,
    /// The last index runs fastest.
    pub points: Vec<Vector>,
    pub weights: Vec<f64>,
}

pub(super) struct Edge {
    pub curve: Net,
    pub vertices: [usize; 2],
}

/// An edge as a part of one face's boundary.
pub(super) struct Side {
    pub edge: usize,
    /// Whether the edge runs counter-clockwise in the face's parameters.
    pub forwards: bool,
    /// The parameters of the edge's start and end. Between them it is a straight line.
    pub ends: [[f64; 2]; 2],
}

pub(super) struct Face {
    pub surface: Net,
    /// Counter-clockwise, without the sides that collapse to a point.
    pub sides: Vec<Side>,
    /// Whether its outside is opposite to du × dv.
    pub flipped: bool,
}

#[derive(Default)]
pub(super) struct Model {
    pub vertices: Vec<Vector>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    pub shells: Vec<Shell>,
    /// How many pairs of edges were sewn though they differ, and the widest gap between them.
    pub sewn: (usize, f64),
}

fn cartesian(homogeneous: &[Number]) -> Result<Vector> {
    let point = project(homogeneous).ok_or_else(|| invalid!("a control point has weight zero"))?;
    doubles(&point)
}

impl Net {
    fn new(net: &Bezier) -> Result<Self> {
        let steps = net.degrees().iter().map(|&degree| usize::from(degree == 0)).collect_vec();
        let net = net.homogeneous().elevate(&steps)?;
        let exact = net.points();
        // Open CASCADE sets all weights of an IGES surface to 1 if one is below 1e-9. A common factor
        // changes nothing.
        let (least, greatest) = Number::extremes(exact.iter().map(|point| &point[3]));
        let moderate =
            [&least, &greatest].iter().all(|w| w.to_f64().is_ok_and(|w| (1e-4..1e6).contains(&w)));
        let scale = if moderate { Number::one() } else { least.inverse()? };
        let weights = exact.iter().map(|point| point[3].times(&scale).to_f64()).try_collect()?;
        let degrees = net.degrees();
        let clamped = |&degree: &usize| [0.0, 1.0].map(|end| vec![end; degree + 1]).concat();
        let knots: Vec<Vec<f64>> = degrees.iter().map(clamped).collect();
        let points = parallel::try_map(&exact, |point| cartesian(point))?;
        Ok(Self { degrees, knots, points, weights })
    }

    /// In lowest terms a curve may need a higher degree for its weights to be positive.
    fn of_curve(curve: &Bezier) -> Result<Self> {
        for raised in (0..100).filter_map(|steps| curve.elevate(&[steps]).ok()) {
            if raised.weights().signs().iter().all(|sign| sign.is_gt()) {
                return Self::new(&raised);
            }
        }
        Err(invalid!("a boundary curve has no form with positive weights"))
    }

    /// The number of control points in each parameter.
    pub(super) fn counts(&self) -> Vec<usize> {
        let bases = self.knots.iter().zip(&self.degrees);
        bases.map(|(knots, degree)| knots.len() - degree - 1).collect()
    }

    pub(super) fn is_rational(&self) -> bool {
        !self.weights.iter().all_equal()
    }
}

/// A part of a face's boundary, counter-clockwise, with the face's parameters at its ends.
struct Stretch {
    curve: Vec<Vec<Number>>,
    ends: [[f64; 2]; 2],
}

fn bezier(homogeneous: &[Vec<Number>]) -> Result<Bezier> {
    Bezier::from_homogeneous(&Simplex::intervals(&[homogeneous.len() - 1]), homogeneous)
}

impl Stretch {
    fn halves(&self) -> Result<Vec<Self>> {
        let [start, end] = self.ends;
        let middle = [0, 1].map(|c| start[c].midpoint(end[c]));
        let halves = bezier(&self.curve)?.subdivide(&[Number::ratio(1, 2)])?;
        let half = |(half, ends): (&Bezier, _)| Self { curve: half.homogeneous().points(), ends };
        Ok(halves.iter().zip([[start, middle], [middle, end]]).map(half).collect())
    }
}

/// Each patch's sides that are more than a point. One that meets two halves of itself is halved.
fn stretches(surface: &Surface) -> Result<Vec<Vec<Stretch>>> {
    let (mut all, mut curves, mut groups) = (Vec::new(), Register::default(), Vec::new());
    for (k, (patch, boundary)) in surface.patches().iter().zip(surface.boundaries()).enumerate() {
        curves.component = surface.component(k);
        let place =
            |vertex| patch.domain().vertex(vertex).each_ref().map(|x| x.to_f64().unwrap_or(0.0));
        let sides =
            patch.domain().indices().zip(boundary?).filter(|(_, curve)| !is_collapsed(curve));
        let sides = sides
            .map(|(side, curve)| Stretch { curve, ends: [side - 1, side].map(place) })
            .collect_vec();
        groups.extend(sides.iter().map(|side| curves.enter_curve(&side.curve).0));
        all.push(sides);
    }
    let (uses, mut groups) = (groups.iter().copied().counts(), groups.into_iter());
    let is_alone = |group: usize| uses.get(&group) == Some(&1);
    for (k, sides) in all.iter_mut().enumerate().filter(|_| surface.patches().len() > 1) {
        curves.component = surface.component(k);
        for (side, group) in std::mem::take(sides).into_iter().zip(&mut groups) {
            let halves = if is_alone(group) { side.halves()? } else { Vec::new() };
            let are_met = halves.iter().all(|half| is_alone(curves.enter_curve(&half.curve).0));
            sides.extend(if are_met && !halves.is_empty() { halves } else { vec![side] });
        }
    }
    Ok(all)
}

impl Model {
    /// The model of tensor product patches with positive weights, trimmed or whole. Components that touch stay apart.
    pub(super) fn new(surface: &Surface) -> Result<Self> {
        let mut model = Self::default();
        let (mut corners, mut curves) = (Register::default(), Register::default());
        for (k, (patch, boundary)) in surface.patches().iter().zip(stretches(surface)?).enumerate()
        {
            [corners.component, curves.component] = [surface.component(k); 2];
            let mut sides = Vec::new();
            for Stretch { curve, ends: [start, end] } in boundary {
                let (edge, is_new, reversed) = curves.enter_curve(&curve);
                if is_new {
                    let points = if reversed { curve.into_iter().rev().collect() } else { curve };
                    let mut vertex = |point: &Vec<Number>| {
                        let (vertex, is_new) = corners.enter(project(point).unwrap_or_default());
                        model.vertices.extend(is_new.then(|| cartesian(point)).transpose()?);
                        Ok::<_, crate::Error>(vertex)
                    };
                    let vertices = [vertex(&points[0])?, vertex(&points[points.len() - 1])?];
                    model.edges.push(Edge { curve: Net::of_curve(&bezier(&points)?)?, vertices });
                }
                let ends = if reversed { [end, start] } else { [start, end] };
                sides.push(Side { edge, forwards: !reversed, ends });
            }
            let face = model.faces.len();
            ensure!(sides.len() >= 2, "patch {face} has collapsed: its boundary encloses nothing");
            let surface = Net::new(&patch.to_bezier()?)?;
            model.faces.push(Face { surface, sides, flipped: false });
        }
        let patches = surface.patches();
        let rough =
            |k: usize| outline(&Evaluator::new(&patches[k])?, patches[k].domain(), patches.len());
        model.find_shells(rough).map(|()| model)
    }

    /// For each edge, the faces that use it, each with its side.
    pub(super) fn users(&self) -> Vec<Vec<(usize, &Side)>> {
        let mut users = vec![Vec::new(); self.edges.len()];
        for (index, face) in self.faces.iter().enumerate() {
            face.sides.iter().for_each(|side| users[side.edge].push((index, side)));
        }
        users
    }

    /// Sews up the gaps of rounding, and finds the shells. `rough` gives some triangles of a face.
    pub(super) fn find_shells(
        &mut self,
        rough: impl Fn(usize) -> Result<Vec<[Vector; 3]>>,
    ) -> Result<()> {
        self.sew_gaps();
        let uses = |face: &Face| face.sides.iter().map(|side| (side.edge, side.forwards)).collect();
        let Shells { all, flipped } =
            Shells::new(&self.faces.iter().map(uses).collect_vec(), rough)?;
        self.faces.iter_mut().zip(flipped).for_each(|(face, flipped)| face.flipped = flipped);
        self.shells = all;
        Ok(())
    }

    /// Each shell that is not a cavity, by its position, with the positions of its cavities.
    pub(super) fn bodies(&self) -> Vec<(usize, Vec<usize>)> {
        let within =
            self.shells.iter().enumerate().filter_map(|(k, shell)| Some((shell.cavity_of?, k)));
        let mut cavities = within.into_group_map();
        let outer = self.shells.iter().positions(|shell| shell.cavity_of.is_none());
        outer.map(|k| (k, cavities.remove(&k).unwrap_or_default())).collect()
    }

    fn nets(&self) -> impl Iterator<Item = &Net> {
        self.faces.iter().map(|face| &face.surface).chain(self.edges.iter().map(|edge| &edge.curve))
    }

    /// The largest coordinate of a control point.
    pub(super) fn reach(&self) -> f64 {
        largest(self.nets().flat_map(|net| &net.points))
    }

    /// The largest ratio of two weights of one net.
    pub(super) fn weight_span(&self) -> f64 {
        let span =
            |net: &Net| net.weights.iter().minmax().into_option().map_or(1.0, |(a, b)| b / a);
        self.nets().map(span).fold(1.0, f64::max)
    }

    /// The distance within which the file says that points are the same. Rounding stays far below it.
    pub(super) fn tolerance(&self) -> f64 {
        let size = largest(&self.vertices);
        (2.0 * self.sewn.1).max(if size < 1e4 { 1e-7 } else { 1e-11 * size })
    }
}

fn largest<'a>(points: impl IntoIterator<Item = &'a Vector>) -> f64 {
    points.into_iter().flatten().fold(0.0, |size, x| x.abs().max(size))
}
