//! Open edges that nearly lie on each other, as they do in a model whose numbers were rounded.

use itertools::Itertools;

use super::brep::{Model, Net};
use crate::nurbs::{Weighted, blend, projected};
use crate::vector::{Vector, bounds, dot, length, sub};

/// Gaps up to this share of the model's size are sewn.
const ROUNDING: f64 = 1e-5;
/// Gaps up to this share are pointed out.
const NARROW: f64 = 1e-3;
/// A gap counts only between edges that are this many times as long.
const SLENDER: f64 = 20.0;
/// The places along two edges at which they are compared.
const MARKS: usize = 17;

/// Two open edges that nearly lie on each other.
struct Gap {
    edges: [usize; 2],
    /// Whether they run against each other.
    are_opposite: bool,
    width: f64,
    middle: Vector,
}

impl Net {
    /// A curve's point, by de Boor's algorithm.
    fn at(&self, t: f64) -> Vector {
        let (degree, knots) = (self.degrees[0], &self.knots[0]);
        let last =
            knots.partition_point(|&knot| knot <= t).clamp(degree + 1, self.points.len()) - 1;
        let weighted = |k: usize| {
            let ([x, y, z], w) = (self.points[k], self.weights[k]);
            [w * x, w * y, w * z, w]
        };
        let mut points: Vec<Weighted> = (last - degree..=last).map(weighted).collect();
        for level in 1..=degree {
            for j in (level..=degree).rev() {
                let (low, high) = (knots[last - degree + j], knots[last + 1 + j - level]);
                let share = (t - low) / (high - low);
                points[j] = blend([(1.0 - share, points[j - 1]), (share, points[j])]);
            }
        }
        projected(points[degree])
    }
}

fn widest<'a>(first: &[Vector], second: impl Iterator<Item = &'a Vector>) -> f64 {
    first.iter().zip(second).map(|(&a, &b)| length(sub(a, b))).fold(0.0, f64::max)
}

impl Model {
    /// The gaps up to a share of the model's size. An edge is in one of them at most, the narrowest.
    fn gaps(&self, share: f64) -> Vec<Gap> {
        let [low, high] = bounds(self.vertices.iter().copied());
        let (reach, users) = (share * length(sub(high, low)), self.users());
        let marks = |edge: usize| -> [Vector; MARKS] {
            std::array::from_fn(|k| self.edges[edge].curve.at(k as f64 / (MARKS - 1) as f64))
        };
        // Sorted along a slanted direction, each edge is compared with only a few others.
        let height = |marks: &[Vector; MARKS]| dot(marks[MARKS / 2], [0.48, 0.6, 0.64]);
        let open = users.iter().positions(|own| own.len() == 1);
        let mut open = open.map(|edge| (edge, marks(edge))).collect_vec();
        open.sort_by(|a, b| height(&a.1).total_cmp(&height(&b.1)));
        let mut gaps = Vec::new();
        for (k, (edge, own)) in open.iter().enumerate() {
            let extent: f64 = own.iter().tuple_windows().map(|(&a, &b)| length(sub(a, b))).sum();
            let top = height(own) + reach;
            for (other, theirs) in open[k + 1..].iter().take_while(|next| height(&next.1) <= top) {
                let (along, against) =
                    (widest(own, theirs.iter()), widest(own, theirs.iter().rev()));
                let (width, are_opposite) = (along.min(against), against < along);
                if width <= reach.min(extent / SLENDER) {
                    let (edges, middle) = ([*edge, *other], own[MARKS / 2]);
                    gaps.push(Gap { edges, are_opposite, width, middle });
                }
            }
        }
        gaps.sort_by(|a, b| a.width.total_cmp(&b.width));
        let mut is_taken = vec![false; self.edges.len()];
        gaps.retain(|gap| {
            let is_free = gap.edges.iter().all(|&edge| !is_taken[edge]);
            gap.edges.iter().for_each(|&edge| is_taken[edge] |= is_free);
            is_free
        });
        gaps
    }

    /// Gives the two faces beside each gap of rounding one edge, and its ends one vertex each.
    pub(super) fn sew_gaps(&mut self) {
        let gaps = self.gaps(ROUNDING);
        let mut partners = vec![None; self.edges.len()];
        let mut joined = (0..self.vertices.len()).collect_vec();
        let root = |joined: &[usize], mut vertex: usize| {
            while joined[vertex] != vertex {
                vertex = joined[vertex];
            }
            vertex
        };
        for &Gap { edges: [kept, dropped], are_opposite, .. } in &gaps {
            partners[dropped] = Some((kept, are_opposite));
            for end in 0..2 {
                let a = root(&joined, self.edges[kept].vertices[end]);
                let b =
                    root(&joined, self.edges[dropped].vertices[end ^ usize::from(are_opposite)]);
                joined[a.max(b)] = a.min(b);
            }
        }
        let roots = (0..joined.len()).map(|vertex| root(&joined, vertex)).collect_vec();
        let moves =
            (0..roots.len()).map(|k| length(sub(self.vertices[roots[k]], self.vertices[k])));
        self.sewn = (gaps.len(), moves.chain(gaps.iter().map(|gap| gap.width)).fold(0.0, f64::max));

        let vertices = compact(&mut self.vertices, |k| roots[k] == k);
        let edges = compact(&mut self.edges, |k| partners[k].is_none());
        self.edges
            .iter_mut()
            .for_each(|edge| edge.vertices = edge.vertices.map(|k| vertices[roots[k]]));
        for side in self.faces.iter_mut().flat_map(|face| &mut face.sides) {
            let (edge, is_opposite) = partners[side.edge].unwrap_or((side.edge, false));
            (side.edge, side.forwards) = (edges[edge], side.forwards ^ is_opposite);
            side.ends.rotate_left(usize::from(is_opposite));
        }
    }

    /// What was sewn, and where the model stays open by a little.
    pub(super) fn notes_on_gaps(&self) -> Vec<String> {
        let ((count, width), left) = (self.sewn, self.gaps(NARROW));
        let sewn = (count > 0).then(|| {
            format!("{count} pairs of edges that miss by up to {width:.1e}, as sampled, were sewn; the file's tolerance is {:.1e}", self.tolerance())
        });
        let open = left.last().map(|Gap { width, middle: [x, y, z], .. }| {
            format!("the shell is open at {} narrow gaps, which were not sewn; the widest is {width:.1e} across, at ({x:.6}, {y:.6}, {z:.6})", left.len())
        });
        sewn.into_iter().chain(open).collect()
    }
}

/// Keeps some items, and gives the new position of each that is kept.
fn compact<T>(items: &mut Vec<T>, is_kept: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut positions = Vec::new();
    for (k, item) in std::mem::take(items).into_iter().enumerate() {
        positions.push(items.len());
        items.extend(is_kept(k).then_some(item));
    }
    positions
}
