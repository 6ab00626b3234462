//! Spline surfaces over closed meshes: section 6 of Karčiauskas, "Rational m-sided Sabin and
//! Hosaka–Kimura like surface patches".
//!
//! In both schemes each boundary point is the midpoint of its two neighbours across the seam,
//! which is the condition of Definition 7 with k = 1.

use itertools::Itertools;

use super::mesh::Corner;
use super::{ControlMesh, Surface};
use crate::Result;
use crate::domain::Polygon;
use crate::error::ensure;
use crate::number::linear::mean;
use crate::number::{Number, Rational};
use crate::scheme::rows::Rows;
use crate::scheme::{Family, Patch, Scheme};

/// The patch of two rows along each side: an SHK-patch, or for four sides a tensor product patch.
fn patch(
    sides: usize,
    order: usize,
    shape: Option<&Rational>,
    point: impl Fn(usize, usize, usize) -> Vec<Number>,
) -> Result<Patch> {
    let scheme = Scheme {
        shape: shape.filter(|_| sides == 3).cloned(),
        ..Scheme::new(Family::Shk, sides, order)
    };
    let net = Rows::ribbons(&scheme);
    let points = net
        .indices()
        .chain(net.has_centre.then_some((0, 1, 1)))
        .map(|(side, j, k)| point(side, j, k))
        .collect_vec();
    if sides != 4 {
        return Patch::new(scheme, Polygon::affine(sides)?, &points);
    }
    Patch::new(
        Scheme::tensor(order, order),
        Polygon::unit_square(),
        &net.grid().map(|position| points[position].clone()).collect_vec(),
    )
}

impl ControlMesh {
    /// Returns the closed spline surface of order 2 or 3, after at least `steps` subdivisions.
    ///
    /// Order 2 has a patch for each vertex and needs four-sided faces, which Catmull–Clark steps
    /// give. Order 3 has a patch for each face and needs four edges at each vertex, which Doo–Sabin
    /// steps give. Four-sided patches are biquadratic or bicubic, and the others SHK-patches;
    /// `shape` is the three-sided ones' parameter e.
    ///
    /// ```
    /// use polypatch::{Continuity, examples, format};
    /// let cube = format::parse_obj(examples::file("cube")?.1.as_bytes())?;
    /// let surface = cube.spline(3, 0, None)?;
    /// let (seams, open) = surface.seams()?;
    /// assert_eq!((surface.patches().len(), seams.len(), open), (26, 48, 0));
    /// assert!(surface.check(seams[0], Continuity::G1)?.is_proved());
    /// # Ok::<(), polypatch::Error>(())
    /// ```
    pub fn spline(&self, order: usize, steps: usize, shape: Option<&Rational>) -> Result<Surface> {
        ensure!(matches!(order, 2 | 3), "a spline surface has order 2 or 3, not {order}");
        let corners =
            self.all_corners().count().saturating_mul(4_usize.saturating_pow(steps.min(64) as u32));
        crate::limits::check(
            "the number of face corners after subdivision",
            corners,
            crate::limits::TERMS,
        )?;
        let ready = if order == 2 {
            self.faces.iter().all(|face| face.len() == 4)
        } else {
            self.fans().all(|fan| fan.len() == 4)
        };
        let refine = if order == 2 { Self::catmull_clark } else { Self::doo_sabin };
        let mesh =
            (0..steps.max(usize::from(!ready))).try_fold(self.clone(), |mesh, _| refine(&mesh))?;
        Surface::new(if order == 2 { mesh.biquadratic(shape)? } else { mesh.bicubic(shape)? })
    }

    /// Around each vertex: the faces' centroids are the corners, the edges' midpoints lie between
    /// them, and the vertex is the centre.
    fn biquadratic(&self, shape: Option<&Rational>) -> Result<Vec<Patch>> {
        let centroids = self.centroids();
        let around = |fan: Vec<Corner>| {
            patch(fan.len(), 2, shape, |side, j, k| match (j, k) {
                (0, 0) => centroids[fan[side].0].clone(),
                (_, 0) => self.midpoint(self.step(fan[side], -1)),
                _ => self.position(fan[0]).to_vec(),
            })
        };
        self.fans().map(around).collect()
    }

    /// In each face: an inner point for each corner, as the bicubic B-spline has it. A boundary
    /// point is the mean of the two inner points beside it, and a corner of the four around it.
    fn bicubic(&self, shape: Option<&Rational>) -> Result<Vec<Patch>> {
        let centroids = self.centroids();
        let inner = |corner: Corner| self.inset(corner, &centroids[corner.0], &Number::ratio(2, 3));
        let within = |(face, vertices): (usize, &Vec<usize>)| {
            patch(vertices.len(), 3, shape, |side, j, k| {
                let (here, twin) = ((face, side), self.twin((face, side)));
                let corners = match (j, k) {
                    (0, 0) => self.fan(here),
                    (1, 0) => vec![here, self.step(twin, 1)],
                    (_, 0) => vec![self.step(here, 1), twin],
                    _ => vec![here],
                };
                mean(corners.into_iter().map(inner))
            })
        };
        self.faces.iter().enumerate().map(within).collect()
    }
}
