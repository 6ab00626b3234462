//! Files: what is written reads back, and what people save is read.

use polypatch::format::{Document, Format, WriteOptions, read_points};
use polypatch::{
    Bezier, Continuity, Family, JoinOptions, Polygon, Result, Scheme, Simplex, Target, examples,
};

use crate::common::{IRREGULAR, Random, example, numbers, place, refused, schemes, text, written};

#[track_caller]
fn assert_round_trip(document: &Document, format: Format) {
    assert_eq!(&Document::parse(&written(document, format), format).unwrap(), document);
}

/// One small document of every kind, by the name of its file among the fixtures.
fn of_each_kind() -> Result<Vec<(&'static str, Document)>> {
    let (sphere, dome) = (examples::patch("sphere-triangle")?, examples::patch("dome")?);
    let mut options = Scheme::new(Family::TPatch, 3, 2);
    (options.rings, options.shape) = (Some(1), "1/4".parse().ok());
    options.multipliers =
        Some(vec![vec!["1".parse()?, "3".parse()?, "1".parse()?], vec!["1/2".parse()?; 2]]);
    let (mut random, triangle) = (Random::new(80), Polygon::affine(3)?);
    let surface = crate::surfaces::mesh("cube").spline(2, 0, None)?;
    Ok(vec![
        ("patch", Document::Patch(dome.clone())),
        ("patch-with-options", Document::Patch(random.patch(&options, &triangle, true))),
        ("trimmed-patch", Document::Patch(sphere.convert(Target::Tensor)?.patches()?.remove(0))),
        ("join", Document::Join(sphere.join(0, &JoinOptions::new(4, Continuity::C(0)))?)),
        ("ribbons", example("ribbons")),
        ("bezier", Document::Bezier(sphere.to_bezier()?)),
        ("tensor", Document::Conversion(sphere.convert(Target::Tensor)?)),
        ("quads", Document::Conversion(sphere.convert(Target::Quads)?)),
        ("spatch", Document::Conversion(sphere.convert(Target::SPatch(4))?)),
        (
            "coefficients",
            Document::Table(
                Scheme::new(Family::SPatch, 5, 1)
                    .coefficients(&Polygon::affine(5)?, Target::Tensor)?,
            ),
        ),
        (
            "converted-surface",
            Document::Conversions(
                polypatch::Surface::new(example("fillets").patches()?)?.convert(Target::Tensor)?,
            ),
        ),
        ("surface", Document::Surface(surface)),
    ])
}

/// The fixtures are files of format 1 as users have stored them. They are never rewritten.
#[test]
fn files_of_format_1_open_whole() -> Result<()> {
    for (name, document) in of_each_kind()? {
        let path = format!("{}/tests/fixtures/format-1/{name}.json", env!("CARGO_MANIFEST_DIR"));
        assert_eq!(Document::read(path)?, document, "{name}");
        assert_round_trip(&document, Format::Json);
    }
    let study = polypatch::report::Study::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/format-1/study.toml"
    ))?;
    assert_eq!(study.render(&|| ())?.files.len(), 7);
    Ok(())
}

#[test]
fn random_documents_read_back_from_json() -> Result<()> {
    let mut random = Random::new(81);
    for (scheme, target) in
        schemes().iter().zip([Target::Tensor, Target::Quads, Target::Triangle].into_iter().cycle())
    {
        let patch =
            random.patch(scheme, &Polygon::inscribed(scheme.sides)?, target == Target::Quads);
        assert_round_trip(&Document::Conversion(patch.convert(target)?), Format::Json);
        assert_round_trip(&Document::Patch(patch), Format::Json);
    }
    for shape in [
        Simplex::intervals(&[0]),
        Simplex::intervals(&[2, 1, 3]),
        vec![Simplex { dimension: 3, degree: 2 }, Simplex { dimension: 1, degree: 1 }],
    ] {
        assert_round_trip(&Document::Bezier(random.bezier(&shape, 1)), Format::Json);
    }
    Ok(())
}

#[test]
fn json_numbers_are_in_lowest_terms_however_large() -> Result<()> {
    let (mut random, scheme) = (Random::new(82), Scheme::new(Family::Gregory, 5, 2));
    let net: Vec<_> = (0..11).map(|_| vec![random.rational(), random.small()]).collect();
    let conversion =
        polypatch::Patch::new(scheme, Polygon::inscribed(5)?, &net)?.convert(Target::Tensor)?;
    let exact = |x: &polypatch::Number| match &x.embed(conversion.field()).unwrap().coefficients()[..]
    {
        [rational] => serde_json::json!(rational),
        all => serde_json::json!(all),
    };
    let expected: Vec<serde_json::Value> = conversion.pieces[0]
        .net
        .points()
        .iter()
        .map(|point| point.iter().map(exact).collect())
        .collect();
    let json: serde_json::Value =
        serde_json::from_str(&text(&Document::Conversion(conversion), Format::Json)).unwrap();
    assert!(
        json["patches"][0]["points"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|row| row.as_array().unwrap())
            .eq(&expected)
    );
    Ok(())
}

#[test]
fn rows_that_nearly_mirror_read_back_from_json() -> Result<()> {
    for row in ["1/3 5 0 -5 1/3", "0 2/7 1 2/7 4", "-1e40 1 1 2 1e40", "0 0 3 0 0", "6 0 0 0 -6"] {
        let points: Vec<_> = row.split(' ').map(numbers).collect();
        let twice = [&points[..], &points[..]].concat();
        assert_round_trip(&Document::Bezier(Bezier::tensor(&[1, 4], &twice)?), Format::Json);
        assert_round_trip(&Document::Bezier(Bezier::tensor(&[4, 1], &twice)?), Format::Json);
    }
    Ok(())
}

#[test]
fn random_nets_read_back_from_gbp_and_sp() -> Result<()> {
    let mut random = Random::new(83);
    for _ in 0..12 {
        let (sides, degree) = (3 + random.below(4), 1 + random.below(4));
        for (family, format) in [(Family::Gb, Format::Gbp), (Family::SPatch, Format::Sp)] {
            let scheme = Scheme::new(family, sides, degree);
            let net: Vec<_> = scheme
                .labels()?
                .iter()
                .map(|_| {
                    (0..3)
                        .map(|_| random.integer().mul(&"1e-9".parse().unwrap()).unwrap())
                        .collect()
                })
                .collect();
            assert_round_trip(
                &Document::Patch(polypatch::Patch::new(scheme, Polygon::inscribed(sides)?, &net)?),
                format,
            );
        }
    }
    assert_round_trip(&example("sphere-triangle"), Format::Sp);
    Ok(())
}

#[test]
fn what_a_format_loses_is_said() -> Result<()> {
    let notes = |patch, format| {
        Document::Patch(patch).write(&mut Vec::new(), format, &WriteOptions::default())
    };
    let (dome, hole) = (examples::patch("dome")?, example("five-sided-hole").patch(None, None)?);
    assert!(notes(hole.clone(), Format::Gbp)?.is_empty());
    assert!(notes(hole.elevate(4)?, Format::Gbp)?[0].contains("rounded to 17"));
    assert!(notes(dome.with_polygon(IRREGULAR.parse()?)?, Format::Sp)?[0].contains("no domain"));
    refused(notes(dome, Format::Gbp), &["write .json"]);
    Ok(())
}

#[test]
fn files_as_people_save_them_read_the_same() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    for (name, format) in
        [("five-sided-hole", Format::Gbp), ("dome", Format::Sp), ("ribbons", Format::Json)]
    {
        let clean = examples::file(name).unwrap().1;
        let mut variants = vec![
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into(),
            clean.replace('\n', " \n\n").into(),
            format!("\u{feff}{clean}\u{1a}").into(),
            utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
        ];
        let numbers_only = clean
            .lines()
            .filter(|line| !line.starts_with('#'))
            .map(|line| line.replace("  ", " ") + "\n")
            .collect::<String>();
        let spellings = [
            (" ", "\t"),
            (" ", ","),
            (" ", ", "),
            (" ", "\u{a0}"),
            (".", ","),
            ("-", "\u{2212}"),
            ("\n", "D+00 # note\n"),
            ("\n", ";;\n"),
        ];
        if format != Format::Json {
            variants.extend(
                spellings.iter().map(|(from, to)| numbers_only.replace(from, to).into_bytes()),
            );
            variants.push(numbers_only.replace('.', ",").replace(' ', ";").into());
            variants
                .push([b"5 sided B\xe9zier patch\n% by hand\n", numbers_only.as_bytes()].concat());
        }
        for variant in variants {
            assert_eq!(
                Document::parse(&variant, format).map_err(|error| error.to_string()),
                Ok(example(name)),
                "{}",
                String::from_utf8_lossy(&variant)
            );
        }
    }
    assert_eq!(Format::of_path("NET.GBP".as_ref()).unwrap(), Format::Gbp);
}

#[test]
fn broken_nets_are_refused_with_the_line_and_the_count() {
    let (gbp, sp) = ("3 1\n0 0 0\n1 0 0\n0 1 0\n", "3 1\n1 0 0 0 0 0\n0 1 0 1 0 0\n");
    for (format, text, words) in [
        (Format::Gbp, gbp.to_owned(), ["line 4", "need 4 points"]),
        (Format::Gbp, format!("{gbp}0 0 1\n0 0 2"), ["line 6", "need 4 points"]),
        (Format::Gbp, format!("{gbp}0 0"), ["line 5", "found 2 values"]),
        (Format::Gbp, format!("{gbp}0 nan 0"), ["line 5", "`nan`"]),
        (Format::Gbp, format!("{gbp}1,234 0.5 0"), ["line 5", "ambiguous"]),
        (Format::Gbp, format!("{gbp}1;;2"), ["line 5", "empty value"]),
        (Format::Gbp, "2 5".into(), ["line 1", "at least 3 sides"]),
        (Format::Gbp, "1000000000 1000000000".into(), ["line 1", "limit"]),
        (Format::Gbp, String::new(), ["no numbers", "sides"]),
        (Format::Gbp, "3 1\0\u{1}\u{2}binary".into(), ["binary", "not text"]),
        (Format::Sp, sp.to_owned(), ["[0,0,1] is missing", "need 3 points"]),
        (
            Format::Sp,
            format!("{sp}0 1 0 1 1 1"),
            ["line 4: the point [0,1,0] is repeated from line 3", "need 3 points"],
        ),
        (Format::Sp, format!("{sp}0 1 1 1 1 1"), ["line 4", "do not sum to the depth 1"]),
        (Format::Sp, format!("{sp}0 0 1 1 1 1 1"), ["line 4", "found 7 values"]),
    ] {
        refused(Document::parse(text.as_bytes(), format), &words);
    }
}

#[test]
fn json_by_hand_is_short_and_its_slips_are_named() -> Result<()> {
    let json = "{\"format\": \"polypatch/1\",\n\"patches\": [{\"degree\": [0, 1],\n\"points\": [[[0.1, 1], [\"1/3\", 1]]]}]}";
    let parse = |text: String| Document::parse(text.as_bytes(), Format::Json);
    assert_eq!(parse(json.into())?.patch(None, None)?.evaluate(&place("0 0"))?, numbers("1/10"));
    let remarked = format!("A line\n// {{saved}}\n{}", json.replacen('\n', "\n  # note\n", 1));
    assert_eq!(parse(remarked.clone())?, parse(json.into())?);
    refused(parse(remarked.replace("0.1", "−0.1")), &["line 6", "at `−0.1, 1]"]);
    for (from, to, words) in [
        ("/1", "/2", ["line 1", "this release reads `polypatch/1`"]),
        ("[0, 1]", "[0, 2]", ["line 3", "expected 3"]),
        ("\"1/3\"", "\"1/0\"", ["line 3", "divides by zero"]),
        ("\"1/3\"", "[1, 2]", ["line 3", "degree 1"]),
        ("\"points\"", "\"weigths\": 1, \"points\"", ["line 3", "\"weigths\" is unknown"]),
        ("]}]}", "]}]", ["line 3", "EOF"]),
    ] {
        refused(parse(json.replacen(from, to, 1)), &words);
    }
    Ok(())
}

#[test]
fn lists_of_points_have_any_header_and_separator() -> Result<()> {
    for list in [
        "0.5,0.25\n1/3,1",
        "u;v\r\n0,5;0,25\r\n1/3;1\r\n",
        "My points\n\"v\",\"u\"\n\"0,25\",\"0,5\"\n1,1/3",
        "name,V,U\nfirst,0.25,0.5\nsecond,1,1/3",
        "Points in u and v\n# v u\n0.25 0.5\n1 1/3",
        "sqrt(1/4),1/2 - 1/4\n1/3,1",
        "v [mm],u (mm)\n0.25,0.5\n1,1/3",
        "v (m) u (m)\n0.25 0.5\n1 1/3",
        "point no,v_coord,u_coord,note\n1 a,0.25,0.5,\n2,1,1/3,\"two lines,\n3,4,5\"",
        "u,v,size\n0.5,0.25,2\" pipe\n# 7,8,9\n1/3,1,3\" pipe",
        "name,u,v\n\"#1\",0.5,0.25\np 1 2,1/3,1",
        "0.5,0.25,first point\n1/3,1,second",
        "0.5,0.25,a;b\n1/3,1,c",
        "x,y,u (m),v (m)\n7,8,0.5,0.25\n7,8,1/3,1",
        "v,u,name\nmm,mm,\n0.25,0.5,a\n1,1/3,b",
        "param v,param u\n0.25,0.5\n1,1/3",
        "name\tu\tv\nfirst point\t0,5\t0,25\n\t1/3\t1",
    ] {
        assert_eq!(read_points(list.as_bytes())?, [place("1/2 1/4"), place("1/3 1")], "{list}");
    }
    refused(read_points(&b"u,v\n1,2\n1,2,3"[..]), &["line 3", "found 3 values"]);
    refused(read_points(&b"u,v\n1,2\n1"[..]), &["line 3", "found one value"]);
    refused(read_points(&b"u,v\nn/a,2\n1,2"[..]), &["line 2", "`n/a` is not a number"]);
    refused(read_points(&b"u,v\n#DIV/0!,2\n1,2"[..]), &["line 2", "`#DIV/0!` is not a number"]);
    refused(read_points(&b"1,2\n#N/A,2"[..]), &["line 2", "`#N/A` is not a number"]);
    refused(read_points(&b"u,v\nabout 0.5,0.5\n1,2"[..]), &["line 2"]);
    refused(read_points(&b"n/a,2\n1,2"[..]), &["line 1", "`n/a` is not a number"]);
    refused(read_points(&b"pi/4,pi/5\n1,2"[..]), &["line 1", "`pi/4` is not a number"]);
    refused(read_points(&b"id,u,v\n#1,1,2\n2,1,2"[..]), &["line 2", "a comment or a point"]);
    refused(read_points(&b"pi / 8,pi / 9\n1,2"[..]), &["line 1"]);
    refused(read_points(&b"1,2,sqrt(2)/2\n1,2"[..]), &["line 1", "found 3 values"]);
    refused(read_points(&b"A,1,2\n1,2"[..]), &["line 1", "found 3 values"]);
    refused(read_points(&b"0,1,2\n1,1,2"[..]), &["line 1", "found 3 values"]);
    Ok(())
}

#[test]
fn unmarked_utf32_reads_and_a_false_claim_of_even_weights_does_not() -> Result<()> {
    let source = polypatch::examples::file("dome")?.1;
    for unit in [u32::to_le_bytes, u32::to_be_bytes] {
        let bytes: Vec<_> = source.chars().flat_map(|c| unit(c.into())).collect();
        assert_eq!(Document::parse(&bytes, Format::Sp)?, example("dome"));
    }
    let curve = r#"{"format": "polypatch/1", "kind": "bezier", "dimensions": [1], "degree": [1],
        "rational": false, "points": [[0, 1], [1, 2]]}"#;
    refused(Document::parse(curve.as_bytes(), Format::Json), &["line 2", "weights vary"]);
    Ok(())
}

#[test]
fn long_numbers_and_counts_with_a_decimal_point_are_read() -> Result<()> {
    let long = polypatch::Number::from(7).pow(-130_000)?.add(&3.into())?;
    assert_round_trip(
        &Document::Bezier(Bezier::curve(&[vec![long], vec![1.into()]])?),
        Format::Json,
    );
    let json = text(&example("dome"), Format::Json);
    let parse =
        |sides: &str| Document::parse(json.replace("\"sides\":5", sides).as_bytes(), Format::Json);
    assert_eq!(parse("\"sides\":5.0")?, example("dome"));
    refused(parse("\"sides\":5.5"), &["whole number"]);
    Ok(())
}
