//! The float back end on one thread, in nanoseconds a point and as ratios within one run.
//!
//! `cargo bench --bench floats` runs the comparisons. With `-- FILE` it prints the nanoseconds for
//! that file's patch alone, which `peers.py` sets against other libraries.

use std::hint::black_box;
use std::time::Instant;

use polypatch::float::Evaluator;
use polypatch::format::Document;
use polypatch::{Family, Number, Patch, Polygon, Result, Scheme};
use pulp::{Arch, Simd, WithSimd};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Few enough for one thread's batch, and for the cache.
const POINTS: usize = 4096;

/// The least time of many runs, in nanoseconds.
fn best_time(mut run: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        run();
        start.elapsed().as_secs_f64() * 1e9
    };
    (0..200).map(time).fold(f64::INFINITY, f64::min)
}

fn nanoseconds_a_point(evaluator: &Evaluator) -> Result<f64> {
    // Within every polygon that is inscribed in the unit square.
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let points: Vec<_> =
        (0..POINTS).map(|_| [(); 2].map(|()| random.random_range(0.35..0.65))).collect();
    let mut results = vec![[0.0; 3]; POINTS];
    evaluator.positions(&points, &mut results)?;
    Ok(best_time(|| drop(evaluator.positions(black_box(&points), black_box(&mut results))))
        / POINTS as f64)
}

fn five_sided(family: Family, degree: usize) -> Result<Patch> {
    let (scheme, mut random) = (Scheme::new(family, 5, degree), ChaCha8Rng::seed_from_u64(2));
    let point = |_| (0..3).map(|_| Number::from(random.random_range(-999..999))).collect();
    let points: Vec<_> = scheme.labels()?.iter().map(point).collect();
    Patch::new(scheme, Polygon::inscribed(5)?, &points)
}

/// Independent multiply-adds that never leave the registers. Gives their number in a nanosecond.
struct PlainLoop;

impl WithSimd for PlainLoop {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        const ROUNDS: usize = 2_000_000;
        let (factor, term) = (simd.splat_f64s(black_box(0.5)), simd.splat_f64s(black_box(1.0)));
        let (mut sums, start) = (black_box([term; 12]), Instant::now());
        for _ in 0..ROUNDS {
            for sum in &mut sums {
                *sum = simd.mul_add_e_f64s(*sum, factor, term);
            }
        }
        let count = ROUNDS * black_box(sums).len() * S::F64_LANES;
        count as f64 / (start.elapsed().as_secs_f64() * 1e9)
    }
}

fn main() -> Result<()> {
    if let Some(path) = std::env::args().skip(1).find(|argument| argument != "--bench") {
        let patch = Document::read(path)?.patch(None, None)?;
        println!("{}", nanoseconds_a_point(&Evaluator::new(&patch)?)?);
        return Ok(());
    }
    for family in [Family::Gb, Family::Gregory] {
        let patch = five_sided(family, 5)?;
        let lanes = nanoseconds_a_point(&Evaluator::new(&patch)?)?;
        let scalar = nanoseconds_a_point(&Evaluator::new(&patch)?.portable())?;
        println!(
            "{}: {lanes:.1} ns, scalar {scalar:.1} ns, ratio {:.1} (target 3)",
            patch.scheme(),
            scalar / lanes
        );
    }
    let patch = five_sided(Family::SPatch, 8)?;
    let time = nanoseconds_a_point(&Evaluator::new(&patch)?)?;
    let peak = (0..20).map(|_| Arch::new().dispatch(PlainLoop)).fold(0.0, f64::max);
    let share = 100.0 * (3 * patch.points().len()) as f64 / time / peak;
    println!(
        "{}: {time:.1} ns, {share:.0}% of a plain loop's {peak:.1} multiply-adds a ns (target 40%)",
        patch.scheme()
    );
    Ok(())
}
