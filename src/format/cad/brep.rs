//! The boundary representation that both formats write. What is shared is decided exactly, and
//! each number is then rounded once.

use itertools::Itertools;
use rayon::prelude::*;

use crate::Result;
use crate::error::{ensure, invalid};
use crate::float::Tessellation;
use crate::float::vector::{Vector, bounds, cross, dot, sub};
use crate::number::Number;
use crate::number::linear::project;
use crate::poly::Bezier;
use crate::scheme::Patch;
use crate::surface::{Register, Surface, is_collapsed};

/// A rational Bézier curve or patch in doubles.
pub(super) struct Net {
    pub degrees: Vec<usize>,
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

/// Faces that hang together.
pub(super) struct Shell {
    pub faces: Vec<usize>,
    pub closed: bool,
}

#[derive(Default)]
pub(super) struct Model {
    pub vertices: Vec<Vector>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    pub shells: Vec<Shell>,
}

fn cartesian(homogeneous: &[Number]) -> Result<Vector> {
    let point = project(homogeneous).ok_or_else(|| invalid!("a control point has weight zero"))?;
    Ok([point[0].to_f64()?, point[1].to_f64()?, point[2].to_f64()?])
}

impl Net {
    fn new(net: &Bezier) -> Result<Self> {
        let net = net
            .homogeneous()
            .elevate(&net.degrees().iter().map(|&degree| usize::from(degree == 0)).collect_vec())?;
        let exact = net.points();
        // Kernels refuse tiny weights, and a common factor changes nothing.
        let (least, greatest) = Number::extremes(exact.iter().map(|point| &point[3]));
        let moderate = [&least, &greatest]
            .iter()
            .all(|w| w.to_f64().is_ok_and(|w| (1e-12..1e12).contains(&w)));
        let scale = if moderate { Number::one() } else { least.inverse()? };
        let weights = exact.iter().map(|point| point[3].times(&scale).to_f64()).try_collect()?;
        Ok(Self {
            degrees: net.degrees(),
            points: exact.par_iter().map(|point| cartesian(point)).collect::<Result<_>>()?,
            weights,
        })
    }

    /// In lowest terms a curve may need a higher degree for its weights to be positive.
    fn of_curve(curve: &Bezier) -> Result<Self> {
        let mut elevations = (0..100).map(|steps| curve.elevate(&[steps]));
        let positive = elevations.find(|curve| {
            curve
                .as_ref()
                .is_ok_and(|curve| curve.weights().signs().iter().all(|sign| sign.is_gt()))
        });
        Self::new(
            &positive
                .ok_or_else(|| invalid!("a boundary curve has no form with positive weights"))??,
        )
    }

    pub(super) fn is_rational(&self) -> bool {
        !self.weights.iter().all_equal()
    }
}

impl Model {
    /// The model of tensor product patches with positive weights, trimmed or whole.
    pub(super) fn new(patches: Vec<Patch>) -> Result<Self> {
        let (surface, mut model) = (Surface::new(patches)?, Self::default());
        let (mut corners, mut curves) = (Register::default(), Register::default());
        for (patch, boundary) in surface.patches().iter().zip(surface.boundaries()?) {
            let mut sides = Vec::new();
            for (side, curve) in
                patch.domain().indices().zip(boundary).filter(|(_, curve)| !is_collapsed(curve))
            {
                let (edge, is_new, reversed) = curves.enter_curve(&curve);
                if is_new {
                    let curve = if reversed {
                        curve.restrict(0, &[vec![1.into()], vec![0.into()]])?
                    } else {
                        curve
                    };
                    let points = curve.homogeneous().points();
                    let mut vertex = |point: &Vec<Number>| {
                        let (vertex, is_new) = corners.enter(project(point).unwrap_or_default());
                        model.vertices.extend(is_new.then(|| cartesian(point)).transpose()?);
                        Ok::<_, crate::Error>(vertex)
                    };
                    let vertices = [vertex(&points[0])?, vertex(&points[points.len() - 1])?];
                    model.edges.push(Edge { curve: Net::of_curve(&curve)?, vertices });
                }
                let end = |vertex: isize| {
                    patch.domain().vertex(vertex).each_ref().map(|x| x.to_f64().unwrap_or(0.0))
                };
                sides.push(Side {
                    edge,
                    forwards: !reversed,
                    ends: if reversed { [side, side - 1] } else { [side - 1, side] }.map(end),
                });
            }
            ensure!(
                sides.len() >= 2,
                "patch {} has collapsed: its boundary encloses nothing",
                model.faces.len()
            );
            model.faces.push(Face {
                surface: Net::new(&patch.to_bezier()?)?,
                sides,
                flipped: false,
            });
        }
        model.find_shells(surface.patches()).map(|()| model)
    }

    /// For each edge, the faces that use it, each with its side.
    pub(super) fn users(&self) -> Vec<Vec<(usize, &Side)>> {
        let mut users = vec![Vec::new(); self.edges.len()];
        for (index, face) in self.faces.iter().enumerate() {
            face.sides.iter().for_each(|side| users[side.edge].push((index, side)));
        }
        users
    }

    /// Groups the faces, turns them all one way, and a closed shell's outwards.
    fn find_shells(&mut self, patches: &[Patch]) -> Result<()> {
        let (users, mut flipped, mut shells) =
            (self.users(), vec![None; self.faces.len()], Vec::new());
        for first in 0..self.faces.len() {
            if flipped[first].is_some() {
                continue;
            }
            flipped[first] = Some(false);
            let (mut shell, mut done) = (Shell { faces: vec![first], closed: true }, 0);
            while let Some(&face) = shell.faces.get(done) {
                for side in &self.faces[face].sides {
                    let [a, b] = users[side.edge][..] else {
                        shell.closed = false;
                        continue;
                    };
                    // Neighbours that face the same way run along their edge in opposite directions.
                    let (other, wanted) = (
                        if a.0 == face { b.0 } else { a.0 },
                        flipped[face].map(|own| own ^ (a.1.forwards == b.1.forwards)),
                    );
                    if flipped[other].is_none() {
                        flipped[other] = wanted;
                        shell.faces.push(other);
                    }
                    shell.closed &= flipped[other] == wanted;
                }
                done += 1;
            }
            shells.push(shell);
        }
        for shell in shells {
            let signed = |&face: &usize| {
                volume(&patches[face])
                    .map(|volume| if flipped[face] == Some(true) { -volume } else { volume })
            };
            let inside_out =
                shell.closed && shell.faces.iter().map(signed).sum::<Result<f64>>()? < 0.0;
            shell.faces.iter().for_each(|&face| {
                self.faces[face].flipped = (flipped[face] == Some(true)) ^ inside_out
            });
            self.shells.push(shell);
        }
        Ok(())
    }

    /// The largest coordinate of a vertex.
    pub(super) fn size(&self) -> f64 {
        bounds(self.vertices.iter().copied())
            .as_flattened()
            .iter()
            .fold(0.0, |size, x| x.abs().max(size))
    }

    /// The distance within which the file says that points are the same. Rounding stays far below it.
    pub(super) fn tolerance(&self) -> f64 {
        if self.size() < 1e4 { 1e-7 } else { 1e-11 * self.size() }
    }
}

/// A patch's share of the volume that a closed shell encloses, roughly.
fn volume(patch: &Patch) -> Result<f64> {
    let mut sum = 0.0;
    Tessellation::new(std::slice::from_ref(patch), 4)?.for_each_triangle(|triangles| {
        sum += triangles
            .iter()
            .map(|&[a, b, c]| dot(a, cross(sub(b, a), sub(c, a))) / 6.0)
            .sum::<f64>();
        Ok(())
    })?;
    Ok(sum)
}
