//! Spline surfaces over meshes: section 6 of Karčiauskas, "Rational m-sided Sabin and
//! Hosaka–Kimura like surface patches", with rims and creases added.
//!
//! In both schemes each boundary point is the midpoint of its two neighbours across the seam,
//! which is the condition of Definition 7 with k = 1.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::mesh::{Corner, Kind, Sector};
use super::{ControlMesh, Seam, Surface};
use crate::cancel::checkpoint;
use crate::domain::Polygon;
use crate::error::ensure;
use crate::number::linear::{combine, mean};
use crate::number::{Number, Rational};
use crate::patch::Patch;
use crate::poly::{Bezier, Polynomial, Simplex};
use crate::scheme::rows::Rows;
use crate::scheme::{Family, Scheme};
use crate::{Result, parallel};

/// A patch and one of its sides.
type Side = (usize, usize);

/// The surface over a control mesh, and where it is meant to be sharp.
#[derive(Clone, Debug)]
pub struct Spline {
    surface: Surface,
}

impl Spline {
    /// Returns the surface.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// Returns the surface alone.
    pub fn into_surface(self) -> Surface {
        self.surface
    }

    /// Returns whether one of the surface's seams is the mesh's own, and not a place where two of
    /// its parts happen to touch.
    pub fn is_own(&self, seam: Seam) -> bool {
        self.surface.is_within_component(seam)
    }

    /// Returns whether one of the surface's seams lies on a crease.
    pub fn is_crease(&self, seam: Seam) -> bool {
        self.surface.is_crease(seam)
    }
}

/// The patches before the ends of creases are mended.
#[derive(Default)]
struct Layout {
    patches: Vec<Patch>,
    sharp: BTreeSet<Side>,
    darts: Vec<Dart>,
}

/// One side of the end of a crease.
struct Dart {
    /// The side of a patch along the crease.
    along: Side,
    /// The side of the patch beyond its end.
    beyond: Side,
    /// Whether `along` starts at the end.
    starts: bool,
}

/// Makes the patches of two rows along each side: SHK-patches, or for four sides tensor product patches.
struct Maker<'a> {
    order: usize,
    shape: Option<&'a Rational>,
    polygons: BTreeMap<usize, Polygon>,
}

impl<'a> Maker<'a> {
    fn new(
        order: usize,
        shape: Option<&'a Rational>,
        sides: impl Iterator<Item = usize>,
    ) -> Result<Self> {
        let polygon = |sides: usize| Polygon::affine(sides).map(|polygon| (sides, polygon));
        Ok(Self { order, shape, polygons: sides.unique().map(polygon).collect::<Result<_>>()? })
    }

    fn patch(
        &self,
        sides: usize,
        point: impl Fn(usize, usize, usize) -> Vec<Number>,
    ) -> Result<Patch> {
        checkpoint();
        let shape = self.shape.filter(|_| sides == 3).cloned();
        let scheme = Scheme { shape, ..Scheme::new(Family::Shk, sides, self.order) };
        let net = Rows::ribbons(&scheme);
        let indices = net.indices().chain(net.has_centre.then_some((0, 1, 1))).collect_vec();
        let point =
            |&(side, j, k): &_| point(side, j, k).into_iter().chain([Number::one()]).collect();
        if sides == 4 {
            let tensor = Scheme::tensor(self.order, self.order);
            let points = net.grid().map(|k| point(&indices[k])).collect();
            return Patch::rational(tensor, Polygon::unit_square(), points);
        }
        Patch::rational(scheme, self.polygons[&sides].clone(), indices.iter().map(point).collect())
    }
}

impl Layout {
    /// Three patches meet at the end of a crease, so their tangents there sum to zero instead of
    /// being opposite. With P on the seam and D across it from the patch beyond, the patch along the
    /// crease gets the cross-derivative -D - (1 - t)²·P′, at degree 4. Its far end stays as it was.
    fn mend(&mut self, dart: Dart) -> Result<()> {
        let Dart { along: (patch, side), beyond: (beyond, theirs), starts } = dart;
        let from_dart = |patch: &Patch, side: usize, k: usize, is_forwards: bool| {
            let row = patch.scheme().row(side as isize, k).unwrap_or_default();
            if is_forwards { row } else { row.into_iter().rev().collect() }
        };
        let (other, own) = (&self.patches[beyond], &self.patches[patch]);
        let curve = |k: usize| {
            let row = from_dart(other, theirs, k, !starts);
            let points = row.into_iter().map(|position| other.points()[position].clone());
            Bezier::curve(&points.collect_vec()).map(|curve| curve.to_power())
        };
        let (seam, next, rest) =
            (curve(0)?, curve(1)?, Polynomial::segment(&Number::one(), &Number::zero()));
        let outward = next.minus(&seam).scaled(&other.scheme().degree.into());
        let across = outward.plus(&seam.derivative(0).times_power(&rest, 2));
        let row = seam.minus(&across.scaled(&Number::ratio(1, 4)));
        let row = Bezier::from_power(&row, &Simplex::intervals(&[4]))?;
        let mut points =
            own.to_bezier()?.elevate(&[4 - own.scheme().degree; 2])?.homogeneous().points();
        let elevated = own.with_net(Scheme::tensor(4, 4), points.clone())?;
        for (position, point) in from_dart(&elevated, side, 1, starts).into_iter().zip(row.points())
        {
            points[position] = point;
        }
        self.patches[patch] = own.with_net(Scheme::tensor(4, 4), points)?;
        Ok(())
    }
}

impl ControlMesh {
    /// Returns the spline surface of order 2 or 3, after at least `steps` subdivisions.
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
        self.spline_with_creases(order, steps, shape).map(Spline::into_surface)
    }

    /// Returns [`Self::spline`], and which of its seams are creases. The two patches at the end of
    /// a crease are biquartic.
    pub fn spline_with_creases(
        &self,
        order: usize,
        steps: usize,
        shape: Option<&Rational>,
    ) -> Result<Spline> {
        ensure!(matches!(order, 2 | 3), "a spline surface has order 2 or 3, not {order}");
        let mut used = self.faces.iter().flatten().map(|&vertex| &self.vertices()[vertex]);
        ensure!(!used.all_equal(), "all vertices of the mesh are one point, so it has no surface");
        self.check_growth(steps)?;
        let simpler = self.simplified()?;
        let mesh = simpler.as_ref().unwrap_or(self);
        let is_quad = |&(face, _): &Corner| mesh.faces[face].len() == 4;
        let is_ready = |own: &Sector| match (order, own.kind, own.corners.len()) {
            (2, kind, _) => kind != Kind::Dart && own.corners.iter().all(is_quad),
            (_, Kind::Smooth, 4) | (_, Kind::Crease, 2) | (_, Kind::Corner, 1) => true,
            _ => false,
        };
        let refine = if order == 2 { Self::catmull_clark } else { Self::doo_sabin };
        let steps = steps.max(usize::from(!mesh.sectors().iter().all(is_ready)));
        let mesh = (0..steps).try_fold(mesh.clone(), |mesh, _| refine(&mesh))?;
        let mut layout = if order == 2 { mesh.biquadratic(shape)? } else { mesh.bicubic(shape)? };
        for dart in std::mem::take(&mut layout.darts) {
            layout.mend(dart)?;
        }
        let in_faces = mesh.parts();
        let of_sectors = || mesh.sectors().iter().map(|own| in_faces[own.corners[0].0]).collect();
        let parts: Vec<_> = if order == 2 { of_sectors() } else { in_faces.clone() };
        let mut surface = Surface::new(layout.patches)?;
        surface.creases = layout.sharp;
        surface.components = parts;
        Ok(Spline { surface })
    }

    /// For each corner, the position of its sector.
    fn owners(&self, sectors: &[Sector]) -> Vec<Vec<usize>> {
        let mut owners = self.faces.clone();
        for (position, sector) in sectors.iter().enumerate() {
            sector.corners.iter().for_each(|&(face, place)| owners[face][place] = position);
        }
        owners
    }

    /// A patch for each sector, with its vertex for the centre. The means of the centres round each
    /// face are the corners, and those along each edge lie between them. Beside a sharp edge the
    /// centre moves inwards, and the rim is a quadratic B-spline.
    fn biquadratic(&self, shape: Option<&Rational>) -> Result<Layout> {
        let (sectors, centroids) = (self.sectors(), self.centroids());
        let owners = self.owners(&sectors);
        let owner = |(face, place): Corner| owners[face][place];
        let third = |&corner: &Corner| self.along(self.edge(corner), Number::ratio(1, 3));
        let centre = |Sector { vertex, kind, corners }: &Sector| match kind {
            Kind::Smooth | Kind::Dart => self.vertices[*vertex].clone(),
            _ if corners.len() > 1 => mean(corners[1..].iter().map(third)),
            _ => {
                let inside = mean(corners.iter().map(|&(face, _)| &centroids[face]));
                let own = &self.vertices[*vertex];
                combine([(Number::ratio(1, 3), &own[..]), (Number::ratio(2, 3), &inside[..])])
            }
        };
        let centres = sectors.iter().map(centre).collect_vec();
        let in_face = |face: &Vec<usize>| mean(face.iter().map(|&sector| &centres[sector]));
        let in_faces = owners.iter().map(in_face).collect_vec();
        let between =
            |corner: Corner| mean([corner, self.step(corner, 1)].map(|own| &centres[owner(own)]));
        // The middle point of the rim's curve at one corner of a face, on its edge to another.
        let handle = |from: Corner, to: Corner| {
            let share = Number::ratio(i32::from(sectors[owner(from)].kind == Kind::Corner), 3);
            self.along([from, to].map(|own| self.edge(own)[0]), share)
        };
        let on_rim = |edge: Corner| {
            let ends = [edge, self.step(edge, 1)];
            let dart = ends.iter().position(|&end| sectors[owner(end)].kind == Kind::Dart);
            match (dart, self.twin(edge)) {
                (Some(k), Some(twin)) => {
                    mean([between(edge), between(twin), handle(ends[1 - k], ends[k])])
                }
                _ => mean([handle(ends[0], ends[1]), handle(ends[1], ends[0])]),
            }
        };
        // Each side's first two points.
        let outline = |Sector { vertex, kind, corners }: &Sector| {
            let (first, last) = (corners[0], corners[corners.len() - 1]);
            let (before, own) = (self.step(last, -1), &self.vertices[*vertex]);
            let side = |&at: &Corner| [in_faces[at.0].clone(), between(self.step(at, -1))];
            let mut sides = corners.iter().map(side).collect_vec();
            match kind {
                Kind::Smooth => return sides,
                Kind::Dart => {}
                Kind::Crease => sides.push([on_rim(before), own.clone()]),
                Kind::Corner => sides.extend([
                    [on_rim(before), handle(last, before)],
                    [own.clone(), handle(first, self.step(first, 1))],
                ]),
            }
            sides.push([on_rim(first), between(first)]);
            sides
        };
        let outlines = parallel::map(&sectors, outline);
        let (maker, mut layout) =
            (Maker::new(2, shape, outlines.iter().map(Vec::len))?, Layout::default());
        for (k, (Sector { kind, corners, .. }, sides)) in sectors.iter().zip(&outlines).enumerate()
        {
            layout.sharp.extend((corners.len()..sides.len() - 1).map(|side| (k, side)));
            if *kind == Kind::Dart {
                let last = corners.len() - 1;
                let left = owner(self.step(corners[0], 1));
                let right = owner(self.step(corners[last], -1));
                let along = (left, sectors[left].corners.len() - 1);
                layout.darts.push(Dart { along, beyond: (k, sides.len() - 1), starts: false });
                let along = (right, outlines[right].len() - 1);
                layout.darts.push(Dart { along, beyond: (k, last), starts: true });
            }
        }
        let patch = |(sides, centre): (&Vec<[Vec<Number>; 2]>, &Vec<Number>)| {
            maker.patch(sides.len(), |side, j, k| match k {
                0 => sides[side][j].clone(),
                _ => centre.clone(),
            })
        };
        layout.patches = parallel::try_map(outlines.iter().zip(&centres), patch)?;
        Ok(layout)
    }

    /// In each face: an inner point for each corner, as the bicubic B-spline has it. A boundary
    /// point is the mean of the two inner points beside it, and a corner of the four around it. A
    /// sharp edge is a span of the cubic B-spline of its own vertices.
    fn bicubic(&self, shape: Option<&Rational>) -> Result<Layout> {
        let (sectors, insets) = (self.sectors(), self.insets(&Number::ratio(2, 3)));
        let (owners, inner) = (self.owners(&sectors), |(face, place): Corner| &insets[face][place]);
        let third = |pair: [usize; 2]| self.along(pair, Number::ratio(1, 3));
        // The boundary point near an edge's start, or its end.
        let on_edge = |edge: Corner, end: isize| match self.across(edge) {
            Some(twin) => mean([self.step(edge, end), self.step(twin, 1 - end)].map(inner)),
            None => third([end, 1 - end].map(|k| self.edge(edge)[k as usize])),
        };
        let at_vertex = |sector @ Sector { vertex, kind, corners }: &Sector| match kind {
            Kind::Smooth => mean(corners.iter().copied().map(inner)),
            Kind::Dart => mean(corners.iter().map(|&corner| on_edge(corner, 0))),
            Kind::Crease => mean(self.ends(sector).map(|end| third([*vertex, end]))),
            Kind::Corner => self.vertices[*vertex].clone(),
        };
        let corners = parallel::map(&sectors, at_vertex);
        let maker = Maker::new(3, shape, self.faces.iter().map(Vec::len))?;
        let within = |(face, vertices): (usize, &Vec<usize>)| {
            maker.patch(vertices.len(), |side, j, k| match (j, k) {
                (0, 0) => corners[owners[face][side]].clone(),
                (_, 0) => on_edge((face, side), j as isize - 1),
                _ => inner((face, side)).clone(),
            })
        };
        let mend = |Sector { corners: c, .. }: &Sector| {
            let before = Dart { along: self.step(c[0], -1), beyond: c[1], starts: false };
            [before, Dart { along: c[2], beyond: self.step(c[1], -1), starts: true }]
        };
        Ok(Layout {
            patches: parallel::try_map(self.faces.iter().enumerate(), within)?,
            sharp: self.all_corners().filter(|&corner| self.across(corner).is_none()).collect(),
            darts: sectors.iter().filter(|own| own.kind == Kind::Dart).flat_map(mend).collect(),
        })
    }
}
