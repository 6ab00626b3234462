//! Each method alone, against the complete decision and against points.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::system::Answer;
use super::{Bits, Point, Range, Search, Signs, Stack, System};
use crate::number::Number;
use crate::poly::Polynomial;

fn polynomial(random: &mut ChaCha8Rng, variables: usize, degrees: [usize; 2]) -> Polynomial {
    let mut term = || {
        let scale = Polynomial::scalar(&random.random_range(-4..=4).into()).widened(variables);
        let degree = random.random_range(degrees[0]..=degrees[1]);
        (0..degree).fold(scale, |term, _| {
            term.times(&Polynomial::variable(variables, random.random_range(0..variables)))
        })
    };
    term().plus(&term()).plus(&term())
}

fn ranges() -> [Range; 4] {
    [[None, None], [Some(0), None], [Some(-1), Some(2)], [Some(0), Some(1)]]
        .map(|ends| Range::closed(ends.map(|end| end.map(Number::from))))
}

/// A square, and a little more or less.
fn nearly_square(random: &mut ChaCha8Rng, variables: usize, degrees: [usize; 2]) -> Polynomial {
    let rest =
        polynomial(random, variables, degrees.map(|own| 2 * own)).scaled(&Number::ratio(1, 5));
    polynomial(random, variables, degrees).raised(2).plus(&rest)
}

/// Holds a method's answers against the decomposition's, and asks that it gives some of each kind.
fn agrees(
    system: impl Fn(&mut ChaCha8Rng) -> System,
    method: impl Fn(&mut Search, &System) -> Option<Answer>,
) {
    let mut counts = [0, 0];
    for seed in 0..120 {
        let Some(system) = system(&mut ChaCha8Rng::seed_from_u64(seed)).simplified() else {
            continue;
        };
        let is_usable =
            system.used().len() > 1 && system.stated().all(|(_, signs)| signs != Signs::NONZERO);
        let Some(Ok(found)) = is_usable.then(|| method(&mut Search::new(200), &system)).flatten()
        else {
            continue;
        };
        let expected = Search::new(200).by_cells(&system).unwrap();
        assert_eq!(found.is_some(), expected.is_some(), "seed {seed}: {system:?}");
        assert!(
            found.iter().chain(&expected).all(|own| !own.is_exact || system.holds_at(&own.at)),
            "seed {seed}"
        );
        counts[usize::from(found.is_some())] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 2), "{counts:?}");
}

fn negative(range: &Range, polynomial: &Polynomial) -> System {
    System::new(vec![range.clone(); polynomial.variables()])
        .with(polynomial, Signs::NEGATIVE)
        .interior()
}

fn mixed(random: &mut ChaCha8Rng, first: Signs) -> System {
    let all = [Signs::POSITIVE, Signs::NONNEGATIVE, Signs::NEGATIVE, Signs::NONPOSITIVE];
    let system = System::new((0..2).map(|_| ranges().choose(random).unwrap().clone()).collect());
    let system = system.with(&polynomial(random, 2, [0, 2]), first);
    (0..2).fold(system, |system, _| {
        system.with(&polynomial(random, 2, [0, 3]), *all.choose(random).unwrap())
    })
}

#[test]
fn the_decomposition_finds_a_solution_wherever_a_grid_does() {
    let grid = (-8..=8).map(|k| Number::ratio(k, 4)).collect_vec();
    for seed in 0..150 {
        let signs = [Signs::ZERO, Signs::NONPOSITIVE, Signs::NEGATIVE][seed as usize % 3];
        let system = mixed(&mut ChaCha8Rng::seed_from_u64(seed), signs);
        let Some(simpler) = system.simplified() else {
            assert!(
                !grid
                    .iter()
                    .cartesian_product(&grid)
                    .any(|(x, y)| system.holds_at(&[x.clone(), y.clone()])),
                "seed {seed}"
            );
            continue;
        };
        let found = Search::new(200).by_cells(&simpler).unwrap();
        let is_met = grid
            .iter()
            .cartesian_product(&grid)
            .any(|(x, y)| system.holds_at(&[x.clone(), y.clone()]));
        assert!(
            found.map_or(!is_met, |own| !own.is_exact || system.holds_at(&own.at)),
            "seed {seed}"
        );
    }
}

#[test]
fn boxes_agree_with_the_decomposition() {
    agrees(
        |random| {
            negative(
                &ranges()[2],
                &nearly_square(random, 3, [0, 1]).plus(&Polynomial::scalar(&Number::one())),
            )
        },
        |search, own| Some(search.by_boxes(own, 2, 30)),
    );
    agrees(
        |random| mixed(random, Signs::NEGATIVE),
        |search, own| Some(search.by_boxes(own, 2, 12)),
    );
}

#[test]
fn difference_substitutions_agree_with_the_decomposition() {
    let squares = |random: &mut ChaCha8Rng| {
        nearly_square(random, 3, [1, 1]).plus(&nearly_square(random, 3, [1, 1]))
    };
    let cubic = |random: &mut ChaCha8Rng| {
        squares(random)
            .times(&Polynomial::variable(3, 0))
            .plus(&squares(random).times(&Polynomial::variable(3, 1)))
    };
    agrees(|random| negative(&ranges()[1], &cubic(random)), Search::by_differences);
}

#[test]
fn reductions_agree_with_the_decomposition() {
    let any = |random: &mut ChaCha8Rng| ranges().choose(random).unwrap().clone();
    agrees(
        |random| negative(&any(random), &nearly_square(random, 3, [0, 1])),
        Search::by_low_degree,
    );
    agrees(
        |random| negative(&any(random), &nearly_square(random, 3, [2, 2])),
        Search::by_homogeneity,
    );
    agrees(|random| mixed(random, Signs::ZERO), Search::by_equation);
    let symmetric = |random: &mut ChaCha8Rng| {
        let sum = |power: usize| {
            (0..3).fold(Polynomial::zero(3, 1), |sum, k| {
                sum.plus(&Polynomial::variable(3, k).raised(power))
            })
        };
        let (square, rest) =
            (sum(2).raised(2), polynomial(random, 2, [0, 2]).composed(&[sum(1), sum(2)]));
        negative(
            &any(random),
            &square
                .plus(&sum(4))
                .plus(&rest)
                .plus(&sum(3).scaled(&random.random_range(-3..=3).into())),
        )
    };
    agrees(symmetric, Search::by_symmetry);
}

#[test]
fn the_whole_search_agrees_with_the_decomposition() {
    for signs in [Signs::ZERO, Signs::NONPOSITIVE, Signs::NEGATIVE] {
        agrees(|random| mixed(random, signs), |search, own| Some(search.solution(own)));
    }
}

#[test]
fn planted_roots_are_found_above_an_irrational_point() -> crate::Result<()> {
    let (whole, parse) = (Range::default(), |text: &str| Polynomial::parse(text, &["x", "y"]));
    let below = Stack::new(&Point::default(), &[parse("x^3 - 2")?], &whole);
    let (point, mut random) = (Point(below.roots), ChaCha8Rng::seed_from_u64(28));
    for _ in 0..10 {
        let [a, b] = [(); 2].map(|()| random.random_range(1..=5));
        // The first two factors have the same root there, and the last has none.
        let lines = [
            format!("y - {a}*x"),
            format!("2*y - {a}*x^4"),
            format!("y + {b}*x^2"),
            "y^2 + x".into(),
        ];
        let Stack { roots, samples } =
            Stack::new(&point, &[parse(&format!("({})", lines.join(")*(")))?], &whole);
        assert_eq!([roots.len(), samples.len()], [2, 3]);
        let signs = |k: usize| {
            lines
                .iter()
                .map(|own| point.with(roots[k].clone()).sign(&parse(own).unwrap()) as i8)
                .collect_vec()
        };
        assert_eq!([signs(0), signs(1)], [[-1, -1, 0, 1], [0, 0, 1, 1]]);
    }
    Ok(())
}

#[test]
fn bounds_hold_the_exact_results() {
    let (bits, mut random) = (Bits(12), ChaCha8Rng::seed_from_u64(28));
    for _ in 0..300 {
        let [x, y] = [(); 2]
            .map(|()| Number::ratio(random.random_range(-900..900), random.random_range(1..200)));
        let ([a, b], exponent) =
            ([&x, &y].map(|own| bits.number(own)), random.random_range(-3..=3));
        let holds = |bounds, value: Number| {
            bits.ends(&bounds)[0] <= value && value <= bits.ends(&bounds)[1]
        };
        assert!(
            holds(bits.times(&a, &b), x.times(&y))
                && holds(a.plus(&b.negated()).abs(), x.minus(&y).abs())
        );
        assert!(
            bits.power(&a, exponent.into()).is_none_or(|own| holds(own, x.pow(exponent).unwrap()))
        );
        assert!(holds(bits.root(&bits.number(&x.times(&x))).unwrap(), x.abs()));
    }
}
