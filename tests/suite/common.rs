//! Seeded inputs, and ways to look at results.

use std::fmt::Debug;
use std::path::Path;
use std::process::{Command, Output};

use polypatch::format::{Document, Format, WriteOptions};
use polypatch::prove::{Polygons, Theorem};
use polypatch::{
    Bezier, Family, Field, Number, Patch, Polygon, Polynomial, Rational, Result, Scheme, Simplex,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const IRREGULAR: &str = "0,0 4,0 5,3 2,5 -1,2";

/// Compares with a file in `snapshots/`.
macro_rules! snapshot {
    ($name:expr, $value:expr) => {
        insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!($name, $value)
        })
    };
}
pub(crate) use snapshot;

pub fn number(text: &str) -> Number {
    text.parse().unwrap()
}

/// The numbers of a text with spaces between them.
pub fn numbers(text: &str) -> Vec<Number> {
    text.split_whitespace().map(number).collect()
}

/// Points with commas between them.
pub fn points(text: &str) -> Vec<Vec<Number>> {
    text.split(',').map(numbers).collect()
}

pub fn place(text: &str) -> [Number; 2] {
    numbers(text).try_into().unwrap()
}

pub fn sum(terms: impl IntoIterator<Item = Number>) -> Number {
    terms.into_iter().fold(Number::zero(), |sum, term| sum.add(&term).unwrap())
}

pub fn product(factors: impl IntoIterator<Item = Number>) -> Number {
    factors.into_iter().fold(Number::one(), |product, factor| product.mul(&factor).unwrap())
}

pub fn binomial(n: usize, k: usize) -> Number {
    product((0..k).map(|i| Rational::new(n - i, i + 1).unwrap().into()))
}

/// Asserts that something is refused with a message that has all of `words`.
#[track_caller]
pub fn refused<T: Debug>(result: Result<T>, words: &[&str]) {
    let message = result.expect_err("this should be refused").to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} are not all in: {message}");
}

pub fn written(document: &Document, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    document.write(&mut bytes, format, &WriteOptions::default()).unwrap();
    bytes
}

pub fn text(document: &Document, format: Format) -> String {
    String::from_utf8(written(document, format)).unwrap()
}

/// The tensor product patch of a polynomial in u and v, whose fourth coordinate, if any, is the weight.
pub fn tensor(text: &str) -> Patch {
    let map = Polynomial::parse(text, &["u", "v"]).unwrap();
    let degrees: Vec<_> = map.degrees().into_iter().map(|degree| degree.max(1)).collect();
    let net = Bezier::from_power(&map, &Simplex::intervals(&degrees)).unwrap();
    let net = if map.dimension() == 4 { net.into_rational().unwrap() } else { net };
    Patch::from_bezier(&net, "0,0 1,0 1,1 0,1".parse().unwrap()).unwrap()
}

pub fn example(name: &str) -> Document {
    let (file, text) = polypatch::examples::file(name).unwrap();
    Document::parse(text.as_bytes(), Format::of_path(file.as_ref()).unwrap()).unwrap()
}

/// A scheme of every family, and of every option that changes a formula.
pub fn schemes() -> Vec<Scheme> {
    let with = |family, sides, degree, change: fn(&mut Scheme)| {
        let mut scheme = Scheme::new(family, sides, degree);
        change(&mut scheme);
        scheme
    };
    let plain = [
        (Family::SPatch, 5, 2),
        (Family::SPatch, 3, 3),
        (Family::Gregory, 3, 3),
        (Family::Gregory, 5, 2),
        (Family::GregoryH, 6, 3),
        (Family::Kato, 4, 3),
        (Family::Gb, 3, 5),
        (Family::Gb, 5, 3),
        (Family::TPatch, 5, 2),
        (Family::Shk, 6, 3),
        (Family::Sabin, 3, 2),
        (Family::Sabin, 3, 3),
        (Family::Midpoint, 3, 3),
        (Family::Coons, 4, 2),
        (Family::C0Coons, 5, 2),
    ];
    let special = [
        Scheme::tensor(2, 3),
        Scheme::warren(4, &[1, 2, 0]),
        Scheme::warren(3, &[1, 1, 0, 1]),
        with(Family::TPatch, 3, 3, |scheme| {
            (scheme.rings, scheme.shape) = (Some(1), "1/4".parse().ok())
        }),
        with(Family::Shk, 3, 3, |scheme| scheme.twists = true),
        with(Family::Shk, 5, 2, |scheme| {
            scheme.extension = Some(["1", "2", "1/2"].map(|a| a.parse().unwrap()).into())
        }),
    ];
    plain
        .map(|(family, sides, degree)| Scheme::new(family, sides, degree))
        .into_iter()
        .chain(special)
        .collect()
}

/// Random inputs that are the same in every run.
pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// Skewed towards 0, 1 and the values around whole limbs, where carries go wrong.
    pub fn integer(&mut self) -> Number {
        let magnitude = match self.below(4) {
            0 => self.below(3).into(),
            1 => self.below(1000).into(),
            2 => Number::from(2)
                .pow(self.pick(&[31, 62, 63, 64, 127, 128, 191, 192, 448]))
                .unwrap()
                .add(&self.pick(&[-1, 0, 1]).into())
                .unwrap(),
            _ => number(
                &(0..1 + self.below(70)).map(|_| self.below(10).to_string()).collect::<String>(),
            ),
        };
        if self.below(2) == 0 { magnitude } else { -magnitude }
    }

    pub fn rational(&mut self) -> Number {
        let (above, below) =
            (self.integer(), if self.below(2) == 0 { Number::one() } else { self.integer() });
        above.div(&below).unwrap_or(above)
    }

    pub fn small(&mut self) -> Number {
        Rational::new(self.below(201) as i64 - 100, 1 + self.below(4)).unwrap().into()
    }

    pub fn element(&mut self, field: Field) -> Number {
        let coefficients: Vec<_> =
            (0..field.degree()).map(|_| self.rational().to_rational().unwrap()).collect();
        Number::new(field, &coefficients).unwrap()
    }

    pub fn point(&mut self, dimension: usize) -> Vec<Number> {
        (0..dimension).map(|_| self.small()).collect()
    }

    pub fn polynomial(&mut self, field: Field, variables: usize, dimension: usize) -> Polynomial {
        let term = |_| {
            (
                (0..variables).map(|_| self.below(4) as u32).collect(),
                (0..dimension).map(|_| self.element(field)).collect(),
            )
        };
        Polynomial::new(variables, dimension, (0..7).map(term).collect::<Vec<_>>()).unwrap()
    }

    pub fn bezier(&mut self, shape: &[Simplex], dimension: usize) -> Bezier {
        let count = product(
            shape
                .iter()
                .map(|simplex| binomial(simplex.degree + simplex.dimension, simplex.dimension)),
        );
        let points: Vec<_> =
            (0..count.to_string().parse().unwrap()).map(|_| self.point(dimension)).collect();
        Bezier::new(shape, &points).unwrap()
    }

    /// A patch in space, with positive weights if `rational`.
    pub fn patch(&mut self, scheme: &Scheme, polygon: &Polygon, rational: bool) -> Patch {
        let point = |_| {
            [
                self.point(3),
                vec![if rational { (20 + self.below(5)).into() } else { Number::one() }],
            ]
            .concat()
        };
        Patch::rational(
            scheme.clone(),
            polygon.clone(),
            scheme.labels().unwrap().iter().map(point).collect(),
        )
        .unwrap()
    }

    /// A point strictly inside a polygon.
    pub fn inside(&mut self, polygon: &Polygon) -> [Number; 2] {
        let shares: Vec<Number> =
            polygon.vertices().iter().map(|_| (1 + self.below(4).pow(3)).into()).collect();
        [0, 1].map(|c| {
            sum(polygon.vertices().iter().zip(&shares).map(|(v, share)| v[c].mul(share).unwrap()))
                .div(&sum(shares.clone()))
                .unwrap()
        })
    }
}

/// A folder with the examples in it, in which the binary runs.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn new() -> Self {
        let folder = Self::empty();
        polypatch::examples::FILES.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// The binary with the words of a line, which may be in double quotes.
    pub fn command(&self, line: &str) -> Command {
        let words = line.split('"').enumerate().flat_map(|(k, part)| {
            if k % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        });
        let mut command = Command::new(env!("CARGO_BIN_EXE_polypatch"));
        command.args(words).current_dir(self.path());
        command
    }

    /// Runs a line, and gives its standard output and standard error.
    #[track_caller]
    pub fn run(&self, status: i32, line: &str) -> (String, String) {
        let Output { status: found, stdout, stderr } = self.command(line).output().unwrap();
        let (out, error) =
            (String::from_utf8_lossy(&stdout).into_owned(), String::from_utf8(stderr).unwrap());
        assert_eq!(found.code(), Some(status), "polypatch {line}\n{out}\n{error}");
        (out, error)
    }

    #[track_caller]
    pub fn json(&self, status: i32, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(status, &format!("--json {line}")).0).unwrap()
    }
}

pub fn values(numbers: &[Number]) -> Vec<polypatch::basis::Value> {
    numbers.iter().cloned().map(Into::into).collect()
}

/// Reads formulas with spaces between them, in the parameters a, b and w.
pub fn formulas(text: &str) -> Vec<polypatch::basis::Value> {
    let parameters = ["a", "b", "w"].map(|name| name.parse().unwrap());
    text.split_whitespace()
        .map(|own| polypatch::basis::Value::parse(own, &parameters).unwrap())
        .collect()
}

/// A theorem whose parameters are parted by spaces.
pub fn theorem(text: &str, polygons: &Polygons, parameters: &str) -> Result<Theorem> {
    let mut theorem = Theorem::new(text, polygons.clone());
    theorem.parameters = parameters.split_whitespace().map(str::parse).collect::<Result<_>>()?;
    Ok(theorem)
}

/// Each line is an outcome, the parameters and a statement, parted by `|`.
pub fn assert_outcomes(polygons: &Polygons, lines: &str) -> Result<()> {
    for line in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let [outcome, parameters, text] =
            <[_; 3]>::try_from(line.split('|').collect::<Vec<_>>()).unwrap();
        let verdict = theorem(text, polygons, parameters)?.prove()?;
        assert_eq!(verdict.outcome.to_string(), outcome.trim(), "{line}: {verdict}");
    }
    Ok(())
}
