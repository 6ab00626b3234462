//! No input makes a parser panic: seeded mutations of good ones.

use polypatch::examples;

use crate::common::Random;

#[path = "../fuzz/parsers.rs"]
mod targets;

type Parser = fn(&[u8]) -> bool;

const PIECES: [&str; 22] = [
    "",
    "0",
    "-1",
    "4",
    "1/0",
    "1e9",
    "99999999999999999999",
    ",",
    ";",
    "\n",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "\"",
    "^",
    "é",
    "\0",
    "sum(i,",
    "null",
];

fn mutated(random: &mut Random, text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..1 + random.below(3) {
        let start = random.below(bytes.len() + 1);
        let end = (start + random.below(4)).min(bytes.len());
        bytes.splice(start..end, random.pick(&PIECES).bytes());
    }
    bytes
}

#[test]
fn mutated_inputs_are_read_or_refused() {
    let (mut random, file) = (Random::new(100), |name| examples::file(name).unwrap().1);
    let cases: [(Parser, &str); _] = [
        (targets::trp, file("toric-pentagon")),
        (
            targets::bv,
            "group 0 top\n4\n1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n11\n1\n0 0 0 1\n2 0 0 2\n0 1 0 1\n",
        ),
        (targets::scheme, file("c0-coons")),
        (
            targets::scheme,
            "net labels\nparam a = 1\npoints [i] for i in 0..n-1 if i >= 0\nsurface over(m, a*l[m[0]]*P[m])",
        ),
        (targets::gbp, file("box-corner")),
        (targets::sp, file("sphere-triangle")),
        (targets::json, file("fillets")),
        (targets::json, file("ribbons")),
        (targets::json, include_str!("../fixtures/format-1/quads.json")),
        (targets::json, include_str!("../fixtures/format-1/patch-with-options.json")),
        (targets::obj, file("cube")),
        (targets::points, "u;v\n0,5;1\n1/3;2"),
        (targets::statement, "sum(i, 0, 2, B(2, i, s[1]))*cos(pi/3) + diff(u^2, u) >= 1/L[0]"),
        (targets::words, "0,0 4,0 5,3 -1/2,2.5"),
        (targets::study, include_str!("../fixtures/format-1/study.toml")),
        (targets::json, include_str!("../fixtures/format-1-derived/surface.json")),
        (targets::json, include_str!("../fixtures/format-1-derived/b-spline.json")),
    ];
    for (target, text) in cases {
        assert!(target(text.as_bytes()), "{text}");
        let accepted = (0..300).filter(|_| target(&mutated(&mut random, text))).count();
        assert!((1..300).contains(&accepted), "{accepted} mutations were accepted of {text}");
    }
}
