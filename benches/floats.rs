//! The float back end on one thread, in nanoseconds a point and as ratios within one run.
//!
//! `cargo bench --bench floats` runs the comparisons. With `-- FILE` it prints the nanoseconds for
//! that file's patch alone, which `peers.py` sets against other libraries.

use std::hint::black_box;
use std::time::Instant;

use polypatch::float::Evaluator;
use polypatch::format::Document;
use polypatch::{Family, Number, Patch, Polygon, Result, Scheme, SchemeKind, Target, examples};
use pulp::{Arch, Simd, WithSimd};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Few enough for one thread's batch, and for the cache.
const POINTS: usize = 4096;

/// The least of each measurement over five seconds. They take turns, so that a busy spell of the
/// machine falls on all alike.
fn least<const N: usize>(mut measure: impl FnMut() -> Result<[f64; N]>) -> Result<[f64; N]> {
    let (mut best, start) = ([f64::INFINITY; N], Instant::now());
    while start.elapsed().as_secs() < 5 {
        for (best, time) in best.iter_mut().zip(measure()?) {
            *best = best.min(time);
        }
    }
    Ok(best)
}

fn nanoseconds_a_point(evaluator: &Evaluator, points: &[[f64; 2]]) -> Result<f64> {
    let mut results = vec![[0.0; 3]; points.len()];
    // The first pass fills the caches.
    evaluator.positions(points, &mut results)?;
    let start = Instant::now();
    evaluator.positions(black_box(points), black_box(&mut results))?;
    Ok(start.elapsed().as_secs_f64() * 1e9 / points.len() as f64)
}

fn five_sided(family: Family, degree: usize) -> Result<Patch> {
    let (scheme, mut random) = (Scheme::new(family, 5, degree), ChaCha8Rng::seed_from_u64(2));
    let point = |_| (0..3).map(|_| Number::from(random.random_range(-999..999))).collect();
    let points: Vec<_> = scheme.labels()?.iter().map(point).collect();
    Patch::new(scheme, Polygon::inscribed(5)?, &points)
}

/// Independent multiply-adds that never leave the registers. Gives the nanoseconds for one.
struct PlainLoop;

impl WithSimd for PlainLoop {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        const ROUNDS: usize = 200_000;
        let (factor, term) = (simd.splat_f64s(black_box(0.5)), simd.splat_f64s(black_box(1.0)));
        let (mut sums, start) = (black_box([term; 12]), Instant::now());
        for _ in 0..ROUNDS {
            for sum in &mut sums {
                *sum = simd.mul_add_e_f64s(*sum, factor, term);
            }
        }
        let count = ROUNDS * black_box(sums).len() * S::F64_LANES;
        start.elapsed().as_secs_f64() * 1e9 / count as f64
    }
}

/// `gregory.scheme` against the built-in scheme. Each conversion starts from the text.
fn scheme_file(time: &dyn Fn(&Evaluator) -> Result<f64>) -> Result<()> {
    let (built_in, text) = (five_sided(Family::Gregory, 5)?, examples::file("gregory")?.1);
    let typed = || built_in.read_as_kind(&SchemeKind::parse(text)?);
    let milliseconds = |patch: &dyn Fn() -> Result<Patch>| {
        let start = Instant::now();
        black_box(patch()?.convert(Target::Tensor)?);
        Ok::<_, polypatch::Error>(start.elapsed().as_secs_f64() * 1e3)
    };
    let one_thread =
        rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts");
    let [file, own] = one_thread.install(|| {
        least(|| Ok([milliseconds(&typed)?, milliseconds(&|| Ok(built_in.clone()))?]))
    })?;
    println!(
        "gregory.scheme converts in {file:.2} ms, {:.2} times the built-in (target 1.5)",
        file / own
    );
    let evaluators = [Evaluator::new(&typed()?)?, Evaluator::new(&built_in)?];
    let [file, own] = least(|| Ok([time(&evaluators[0])?, time(&evaluators[1])?]))?;
    println!(
        "gregory.scheme evaluates in {file:.1} ns, {:.2} times the built-in (target 1.5)",
        file / own
    );
    Ok(())
}

fn main() -> Result<()> {
    // Within every polygon that is inscribed in the unit square.
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let points: Vec<_> =
        (0..POINTS).map(|_| [(); 2].map(|()| random.random_range(0.35..0.65))).collect();
    let time = |evaluator: &Evaluator| nanoseconds_a_point(evaluator, &points);

    if let Some(path) = std::env::args().skip(1).find(|argument| argument != "--bench") {
        let evaluator = Evaluator::new(&Document::read(path)?.only_patch()?)?;
        println!("{}", least(|| Ok([time(&evaluator)?]))?[0]);
        return Ok(());
    }
    for family in [Family::Gb, Family::Gregory] {
        let patch = five_sided(family, 5)?;
        let (fast, portable) = (Evaluator::new(&patch)?, Evaluator::new(&patch)?.portable());
        let [lanes, scalar] = least(|| Ok([time(&fast)?, time(&portable)?]))?;
        println!(
            "{}: {lanes:.1} ns, scalar {scalar:.1} ns, ratio {:.1} (target 5)",
            patch.scheme(),
            scalar / lanes
        );
    }
    scheme_file(&time)?;
    let patch = five_sided(Family::SPatch, 8)?;
    let evaluator = Evaluator::new(&patch)?;
    let [lanes, plain] = least(|| Ok([time(&evaluator)?, Arch::new().dispatch(PlainLoop)]))?;
    let share = 100.0 * (3 * patch.points().len()) as f64 * plain / lanes;
    println!(
        "{}: {lanes:.1} ns, {share:.0}% of a plain loop's {:.1} multiply-adds a ns (target 40%)",
        patch.scheme(),
        1.0 / plain
    );
    Ok(())
}
