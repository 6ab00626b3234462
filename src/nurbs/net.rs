//! Bézier nets in doubles: their halves and their products, as the bound needs them.
//!
//! A patch of high degree is halved into thousands of cells. Fresh memory for each would cost as
//! much as the arithmetic, so results go into buffers that the caller keeps.

use itertools::{Itertools, izip};
use pulp::{Arch, Simd, WithSimd};

/// A tensor product net whose points have `N` coordinates.
#[derive(Default)]
pub(super) struct Net<const N: usize> {
    /// The numbers of rows and of columns. Each is two at least.
    pub size: [usize; 2],
    /// Row after row.
    pub points: Vec<[f64; N]>,
}

/// So many sequences are halved together, and by so many levels at once, which keeps
/// them in registers.
const STRIP: usize = 8;
const LEVELS: usize = 4;

/// De Casteljau's algorithm at 1/2. It leaves the second half in `points`.
struct Halving<'a> {
    points: &'a mut [[f64; STRIP]],
    first: &'a mut [[f64; STRIP]],
}

impl WithSimd for Halving<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let mean = |sum: [f64; STRIP], level: usize| sum.map(|x| x * (1.0 / f64::from(1 << level)));
        for (round, first) in self.first.chunks_mut(LEVELS).enumerate() {
            let length = self.points.len() - round * LEVELS;
            // The latest sum on each level.
            let (points, mut latest) = (&mut self.points[..length], [[0.0; STRIP]; LEVELS]);
            for k in 0..length {
                let mut sum = points[k];
                for before in &mut latest {
                    (sum, *before) = (std::array::from_fn(|c| sum[c] + before[c]), sum);
                }
                if k >= LEVELS {
                    points[k - LEVELS] = mean(sum, LEVELS);
                } else {
                    first[k] = mean({ latest }[k], k);
                }
            }
            for level in 0..first.len() {
                points[length - 1 - level] = mean({ latest }[level], level);
            }
        }
    }
}

fn binomials(count: usize) -> Vec<f64> {
    let next = |&(k, value): &(usize, f64)| {
        Some((k + 1, value * (count - 1 - k.min(count - 1)) as f64 / (k + 1) as f64))
    };
    std::iter::successors(Some((0, 1.0)), next).take(count).map(|(_, value)| value).collect()
}

impl<const N: usize> Net<N> {
    pub(super) fn new(rows: &[Vec<[f64; N]>]) -> Self {
        Self { size: [rows.len(), rows[0].len()], points: rows.concat() }
    }

    /// Cuts this net at the middle of a parameter. It becomes the second half, and `first` the first.
    pub(super) fn halve(&mut self, parameter: usize, first: &mut Self) {
        first.size = self.size;
        first.points.resize(self.points.len(), [0.0; N]);
        let (second, first) = (self.points.as_flattened_mut(), first.points.as_flattened_mut());
        // Each coordinate of each line of the net is one sequence.
        let steps = [N * self.size[1], N];
        let start = |sequence: usize| sequence / N * steps[1 - parameter] + sequence % N;
        let (count, step) = (N * self.size[1 - parameter], steps[parameter]);
        let [mut front, mut back] = [(); 2].map(|()| vec![[0.0; STRIP]; self.size[parameter]]);
        for strip in (0..count).step_by(STRIP) {
            // The last strip is filled up with copies of the last sequence.
            let starts: [_; STRIP] = std::array::from_fn(|k| start((strip + k).min(count - 1)));
            // Across the rows, the sequences lie side by side and move as one slice.
            let is_slice = starts[STRIP - 1] == starts[0] + STRIP - 1 && parameter == 0;
            for (k, values) in back.iter_mut().enumerate() {
                match is_slice {
                    true => values.copy_from_slice(&second[starts[0] + k * step..][..STRIP]),
                    false => *values = starts.map(|start| second[start + k * step]),
                }
            }
            Arch::new().dispatch(Halving { points: &mut back, first: &mut front });
            for (half, strip) in [(&mut *first, &front), (&mut *second, &back)] {
                for (k, values) in strip.iter().enumerate() {
                    match is_slice {
                        true => half[starts[0] + k * step..][..STRIP].copy_from_slice(values),
                        false => {
                            izip!(starts, values).for_each(|(start, &x)| half[start + k * step] = x)
                        }
                    }
                }
            }
        }
    }

    /// Writes one coordinate times the binomials, so that a product's points are plain convolutions.
    /// The rows lie `width` apart in `plane`, and what is between them stays as it is.
    fn spread(&self, c: usize, width: usize, plane: &mut [f64]) {
        let [along, across] = self.size.map(binomials);
        for (target, row, a) in
            izip!(plane.chunks_mut(width), self.points.chunks(self.size[1]), along)
        {
            izip!(target, row, &across).for_each(|(x, point, b)| *x = point[c] * (a * b));
        }
    }
}

/// Sums of multiples of some slices, in blocks that stay in registers.
struct Sum<'a> {
    terms: Vec<(&'a [f64], f64)>,
    sums: &'a mut [f64],
}

const BLOCK: usize = 32;

impl WithSimd for Sum<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for (block, target) in self.sums.chunks_exact_mut(BLOCK).enumerate() {
            let mut sums = [0.0; BLOCK];
            for &(values, factor) in &self.terms {
                let values = &values[block * BLOCK..][..BLOCK];
                (0..BLOCK).for_each(|k| sums[k] += values[k] * factor);
            }
            target.copy_from_slice(&sums);
        }
    }
}

/// The products that compare a patch N/D with a spline S/W, for nets of fixed sizes.
#[derive(Default)]
pub(super) struct Products {
    /// A coordinate of the patch, the same with its degree elevated along the rows, and D.
    planes: [Vec<f64>; 3],
    sums: [Vec<f64>; 5],
}

impl Products {
    /// N·W - S·D, D·W and the patch's fifth coordinate times W, each times its binomials and row
    /// after row. `is_polynomial` says that W = 1.
    pub(super) fn of(
        &mut self,
        exact: &Net<5>,
        spline: &Net<4>,
        is_polynomial: bool,
    ) -> [&mut [f64]; 5] {
        let [rows, columns] = spline.size;
        let [height, width] = [0, 1].map(|c| exact.size[c] + spline.size[c] - 1);
        // A margin of zeros comes before each plane, so that it can be shifted.
        let (margin, length) = (rows * width, (height * width).next_multiple_of(BLOCK));
        self.planes.iter_mut().for_each(|plane| plane.resize(margin + length, 0.0));
        let factors = |c: usize| {
            let mut values = vec![0.0; rows * columns];
            spline.spread(c, columns, &mut values);
            (0..rows).cartesian_product(0..columns).map(|(a, b)| margin - a * width - b).zip(values)
        };
        let [above, elevated, below] = &mut self.planes;
        exact.spread(3, width, &mut below[margin..]);
        for (c, sums) in self.sums.iter_mut().enumerate() {
            exact.spread(c, width, &mut above[margin..]);
            let mut terms: Vec<_> = if is_polynomial {
                // W = 1 only elevates the degree, which takes one parameter at a time.
                let terms = (0..columns).map(|b| &above[margin - b..]).zip(binomials(columns));
                Arch::new().dispatch(Sum { terms: terms.collect(), sums: &mut elevated[margin..] });
                (0..rows).map(|a| &elevated[margin - a * width..]).zip(binomials(rows)).collect()
            } else {
                factors(3).map(|(start, w)| (&above[start..], w)).collect()
            };
            if c < 3 {
                terms.extend(factors(c).map(|(start, s)| (&below[start..], -s)));
            }
            sums.resize(length, 0.0);
            Arch::new().dispatch(Sum { terms, sums });
        }
        self.sums.each_mut().map(|sums| &mut sums[..height * width])
    }
}
