//! Prints the seconds of one exact conversion in process and on one thread, for `exact.py`.
//!
//! `cargo bench --bench conversion -- FILE SCHEME`

use std::hint::black_box;
use std::time::Instant;

use polypatch::format::Document;
use polypatch::{Result, SchemeKind, Target, examples};

fn main() -> Result<()> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    one_thread.build_global().expect("no pool has been built");
    let arguments: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let patch = match &arguments[..] {
        [path, file] if file.ends_with(".scheme") => {
            let text = std::fs::read_to_string(file).expect("the scheme file can be read");
            Document::read(path)?.only_patch()?.read_as_kind(&SchemeKind::parse(&text)?)?
        }
        [path, family] => Document::read(path)?.patch(None, Some(family.parse()?))?,
        _ => examples::patch("five-sided-hole")?,
    };
    let (mut best, first) = (f64::INFINITY, Instant::now());
    while first.elapsed().as_secs() < 1 {
        let start = Instant::now();
        black_box(patch.convert(Target::Tensor)?);
        best = best.min(start.elapsed().as_secs_f64());
    }
    println!("{best}");
    Ok(())
}
