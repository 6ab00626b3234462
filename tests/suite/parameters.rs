//! A result with parameters is, at their values, the result for those values.

use itertools::Itertools;
use polypatch::basis::{Net, SymbolicTable, Value};
use polypatch::format::{Document, Format};
use polypatch::{Bezier, Number, Result, Simplex};

use crate::common::{Folder, Random, formulas, numbers, refused, snapshot, text};

fn open_net(random: &mut Random, shape: &[Simplex], dimension: usize) -> Result<Net> {
    let choices = formulas("1 2 -3 a w a*b 1-a 1/w (a+1)/(b^2+1)");
    let points = random
        .bezier(shape, 1)
        .indices()
        .map(|_| (0..dimension).map(|_| random.pick(&choices)).collect());
    let net = Net::bezier(shape, points.collect())?.with_parameters(&[
        "a".parse()?,
        "b".parse()?,
        "w".parse()?,
    ])?;
    if dimension > 2 { net.into_rational() } else { Ok(net) }
}

#[test]
fn each_step_of_a_bezier_map_commutes_with_giving_values() -> Result<()> {
    let mut random = Random::new(2621);
    let shapes: [&[(usize, usize)]; 3] = [&[(1, 3)], &[(2, 2)], &[(1, 1), (1, 2)]];
    for (shape, dimension) in shapes.into_iter().cartesian_product([1, 3]) {
        let shape =
            shape.iter().map(|&(dimension, degree)| Simplex { dimension, degree }).collect_vec();
        let (net, at) =
            (open_net(&mut random, &shape, dimension)?, [random.small(), random.small(), 3.into()]);
        let valued = |net: &Net| net.at(&at)?.to_bezier();
        let all = |point: &[Value]| point.iter().map(|x| x.at(&at).unwrap()).collect_vec();
        let (plain, steps) = (valued(&net)?, vec![1; shape.len()]);
        assert_eq!(valued(&net.elevate(&steps)?)?, plain.elevate(&steps)?);
        assert_eq!(net.elevate(&steps)?.reduce(&steps)?, net);
        if dimension == 1 {
            assert_eq!(valued(&net.fit(&steps, 0)?)?, plain.fit(&steps, 0)?);
        }
        let point = &formulas("a b/w")[..plain.parameters()];
        let pieces: Vec<_> = net.subdivide(point)?.iter().map(valued).try_collect()?;
        assert_eq!(pieces, plain.subdivide(&all(point))?);
        let argument = |simplex: &Simplex| {
            (0..simplex.dimension).map(|_| random.pick(&formulas("a b 1/3 1-w"))).collect_vec()
        };
        let arguments =
            shape.iter().flat_map(|own| vec![own; own.degree]).map(argument).collect_vec();
        assert_eq!(
            all(&net.blossom(&arguments, None)?.0),
            plain.blossom(&arguments.iter().map(|own| all(own)).collect_vec())?
        );
        let inner = open_net(
            &mut random,
            &Simplex::intervals(&[1]),
            if plain.parameters() == 1 { 1 } else { 3 },
        )?;
        assert_eq!(valued(&net.compose(&inner)?)?, plain.compose(&valued(&inner)?)?);
    }
    Ok(())
}

#[test]
fn a_net_says_what_it_cancelled() -> Result<()> {
    let net =
        Net::parse("t*(a^2 - 1)/(a - 1)", &["t"], &["a".parse()?], &Simplex::intervals(&[1]))?;
    assert_eq!(net.points()[1][0].to_string(), "a + 1");
    refused(net.elevate(&[1])?.at(&[1.into()]), &["is not zero"]);
    refused(Net::parse("a/t", &["t"], &["a".parse()?], net.shape()), &["not a polynomial"]);
    Ok(())
}

fn table(folder: &Folder, line: &str) -> SymbolicTable {
    let json = folder.run(0, &format!("coefficients {line} --json")).0;
    let document = Document::parse(json.as_bytes(), Format::Json).unwrap();
    assert_eq!(text(&document, Format::Json), json);
    match document {
        Document::SymbolicTable(table) => table,
        Document::Table(table) => (&table).into(),
        _ => panic!("this is no table"),
    }
}

/// For each piece, its blending functions and its chart at one place.
fn sampled(table: &SymbolicTable, at: &[Number]) -> Result<Vec<Vec<Number>>> {
    table.validity.check(at)?;
    let all = |values: &[Value]| {
        values.iter().map(|x| x.at(at).unwrap().embed(table.field()).unwrap()).collect_vec()
    };
    let piece = |piece: &polypatch::basis::SymbolicPiece| {
        let columns =
            piece.blends.iter().chain([&piece.weights]).map(|values| all(values)).collect_vec();
        let points = (0..piece.weights.len())
            .map(|k| columns.iter().map(|column| column[k].clone()).collect())
            .collect_vec();
        let mut values =
            Bezier::new(&piece.shape, &points)?.into_rational()?.evaluate(&numbers("3/7 2/5"))?;
        if let Some(chart) = &piece.chart {
            let chart =
                Bezier::tensor(&[1, 1], &chart.iter().map(|point| all(point)).collect_vec())?;
            values.extend(chart.into_rational()?.evaluate(&numbers("3/7 2/5"))?);
        }
        Ok(values)
    };
    table.pieces.iter().map(piece).collect()
}

#[test]
fn a_table_has_the_functions_of_the_table_for_its_values() -> Result<()> {
    let (folder, mut random) = (Folder::new(), Random::new(2622));
    folder.write("mix.scheme", "net labels\nparam k = 0\npoints [i] for i in 0..n-1\nsurface sum(i, ((1 - k)*lambda[i] + k*lambda[i+1])*P[i])");
    for line in [
        "tpatch --sides 3 --order 2 --shape A",
        "tpatch --sides 5 --order 2 --rings 1 --multipliers 1,A,1;B,B --to quads",
        "shk --sides 3 --order 3 --shape A --to triangle",
        "shk --sides 5 --order 2 --extension B,2,A",
        "sabin --order 2 --shape A --to quads",
        "mix.scheme --sides 7 --degree 1 --set k=A/B",
        "spatch --polygon \"0,0 1,0 A,B 0,1\" --coordinates wachspress --degree 2",
        "spatch --polygon \"0,0 2,0 3,2 A,3 -1,B\" --degree 1 --to quads",
        "gb --polygon \"0,0 A,0 A,B 0,B\" --degree 2 --to quads",
        "warren --polygon \"0,0 A,0 0,B\" --degree 3 --cuts 1,1,0 --to quads",
        "shk --polygon \"0,0 1,0 A,B\" --order 2 --shape A",
    ] {
        let at =
            [(); 2].map(|()| polypatch::Rational::new(61 + random.below(37), 100).unwrap().into());
        let with = |[a, b]: [&dyn ToString; 2]| {
            line.replace('A', &a.to_string()).replace('B', &b.to_string())
        };
        let open = table(&folder, &(with([&"a", &"b"]) + " --param a=0.6..1 --param b=0.6..1"));
        let [a, b]: &[Number; 2] = &at;
        let plain = table(
            &folder,
            &with([a, &b.to_decimal(2)?]).replace(&format!("{a}/"), &format!("({a})/")),
        );
        assert_eq!(sampled(&open, &at)?, sampled(&plain, &[])?, "{line}");
        assert_ne!(sampled(&open, &numbers("0.599 0.598"))?, sampled(&plain, &[])?, "{line}");
    }
    Ok(())
}

#[test]
fn a_table_says_where_it_fails() {
    let folder = Folder::empty();
    let kite =
        table(&folder, "spatch --polygon \"0,0 1,0 a,b 0,1\" --degree 1 --param a --param b");
    refused(kite.validity.check(&numbers("1/4 1/4")), &["holds only where"]);
    refused(
        table(&folder, "sabin --order 2 --shape r --param r").validity.check(&[4.into()]),
        &["0 < 4 - r"],
    );
    refused(
        table(&folder, "tpatch --sides 3 --order 1 --shape 1/e --param e")
            .validity
            .check(&[0.into()]),
        &["e is not zero"],
    );
    folder.write(
        "off.scheme",
        "net labels\nparam k = 1\npoints [i] for i in 0..n-1\nsurface sum(i, k*lambda[i]*P[i])",
    );
    for (line, words) in [
        ("coefficients off.scheme --sides 4 --degree 1 --param k", "do not sum to 1"),
        ("coefficients tpatch --sides 3 --order 2 --shape e", "`e`"),
        ("coefficients tpatch --sides 5 --order 2 --shape e --param e", "three-sided"),
        (
            "coefficients tpatch --sides 5 --order 2 --rings 0 --multipliers a,2,1 --param a",
            "backwards",
        ),
        (
            "coefficients shk --polygon \"0,0 2,0 3,2 a,3 -1,2\" --order 2 --param a",
            "regular polygons",
        ),
        ("coefficients spatch --polygon \"0,0 a,0 2*a,0\" --degree 1 --param a", "were tried"),
        ("net dome tpatch --sides 3 --order 2 --shape e", "not a number"),
    ] {
        let error = folder.run(2, line).1;
        assert!(error.contains(words), "{line}: {error}");
    }
}

#[test]
fn statements_and_matrices_take_options_and_vertices() {
    let folder = Folder::empty();
    let scheme = "--scheme tpatch --sides 3 --order 1 --shape e --param e";
    folder.run(0, &format!("prove \"over(m, blend[m]) == 1\" {scheme}"));
    folder.run(1, &format!("prove \"diff(blend[0,0,0], e) == 0\" {scheme}"));
    let rectangle = "--polygon \"0,0 a,0 a,b 0,b\" --param a --param b";
    assert_eq!(
        folder.json(0, &format!("prove lambda[2] {rectangle}"))["results"][0]["value"],
        "u*v/(a*b)"
    );
    assert_eq!(
        folder.json(0, &format!("matrix [1,u] --gram 0 {rectangle}"))["entries"][1][1],
        "a^3*b/3"
    );
    let kite = "--polygon \"0,0 1,0 a,b 0,1\" --param a --param b";
    assert_eq!(
        folder.json(0, &format!("matrix [u,v] spatch(1) --coordinates wachspress {kite}"))["entries"]
            [2],
        serde_json::json!(["a", "b"])
    );
    folder.run(1, &format!("matrix [u,v] spatch(1) {kite}"));
}

#[test]
fn results_are_laid_out_for_a_paper() {
    let folder = Folder::empty();
    let lines = [
        "coefficients tpatch --sides 3 --order 1 --shape e --param e --to triangle --grids",
        "coefficients tpatch --sides 3 --order 1 --shape e --param e --to triangle --format latex",
        "coefficients spatch --polygon \"0,0 1,0 a,b 0,1\" --param a --param b --coordinates wachspress --degree 1 --grids --format latex",
        "coefficients spatch --sides 4 --degree 1 --to quads --one-piece",
        "blossom \"a*t^2 + t/b\" --param a --param b",
        "compose \"t^2\" \"a + (b - a)*t\" --param a --param b --json",
        "prove \"s[0] + h[0] > 0\" --sides 5 --interior -o -",
        "prove \"(a^2 - 1)/(a - 1)*u\" --param a -o -",
    ];
    snapshot!(
        "parameters",
        lines.map(|line| format!("$ {line}\n{}", folder.run(0, line).0)).join("\n")
    );
    let irregular = folder
        .run(
            0,
            "coefficients spatch --polygon \"0,0 2,0 3,2 0,1\" --degree 1 --to quads --one-piece",
        )
        .0;
    assert!(irregular.contains("all are shown") && irregular.contains("patch 3"));
}
