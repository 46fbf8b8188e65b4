//! Each program in `benches/workloads`, from text to result, in both gears.

use kapsi::{Decoding, Interpreter, Io, Language, Options, Source};
use std::path::Path;

fn folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/workloads"))
}

fn workloads() -> Vec<String> {
    let files = folder().read_dir().expect("the workloads are there");
    let paths = files.map(|file| file.expect("a workload is readable").path()).filter(|path| path.is_file());
    paths.filter_map(|path| Some(path.file_name()?.to_string_lossy().into_owned())).collect()
}

fn run(name: &str, fuse: bool) -> usize {
    let mut options = Options::default();
    options.language = Language::of_file(name).expect("a workload has a known extension");
    options.fuse = fuse;
    options.decoding = (name == "numeral.lc").then_some(Decoding::Number);
    let source = Source::new(name, std::fs::read(folder().join(name)).expect("a workload is readable"));
    let mut interpreter = Interpreter::new(options);
    if name.ends_with(".lam") {
        let text = &include_bytes!("../LICENSE")[..];
        let mut output = Vec::new();
        interpreter.stream(&[source], Io::Bytes, text, &mut output).expect("a workload ends");
        return output.len();
    }
    let answers = interpreter.run(&[source]).expect("a workload is well formed");
    answers.map(|answer| answer.expect("a workload ends").to_string().len()).sum()
}

#[divan::bench(args = workloads(), sample_count = 5, sample_size = 1)]
fn fused(name: &str) -> usize {
    run(name, true)
}

#[divan::bench(args = workloads(), sample_count = 1, sample_size = 1)]
fn plain(name: &str) -> usize {
    run(name, false)
}

fn main() {
    divan::main();
}
