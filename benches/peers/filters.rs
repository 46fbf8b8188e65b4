//! Other people's lazy programs, from checkouts that the environment names.

use std::path::{Path, PathBuf};

pub struct Filter {
    pub program: PathBuf,
    /// `bits` or `bytes`, for binary lambda calculus.
    pub items: &'static str,
    pub input: Vec<u8>,
    /// How much is read of an output without end.
    pub most_output: u64,
}

impl Filter {
    pub fn of_bytes(program: PathBuf, input: Vec<u8>) -> Self {
        Self { program, items: "bytes", input, most_output: u64::MAX }
    }

    /// The program as uni reads it, given its bits as digits.
    pub fn for_uni(&self, digits: &[u8]) -> Vec<u8> {
        let digits = digits.trim_ascii();
        if self.items == "bits" {
            return digits.to_vec();
        }
        let byte = |bits: &[u8]| bits.iter().enumerate().map(|(place, digit)| (digit & 1) << (7 - place)).sum();
        digits.chunks(8).map(byte).collect()
    }
}

pub fn lambdalisp() -> Option<PathBuf> {
    Some(Path::new(&std::env::var_os("LAMBDALISP")?).join("bin/lambdalisp.blc"))
}

pub fn others() -> Option<Vec<Filter>> {
    let ait = PathBuf::from(std::env::var_os("AIT")?);
    let lisp = lambdalisp()?;
    let read = |path: PathBuf| std::fs::read(path).ok();
    let primes = ait.join("characteristic_sequences/primes.lam");
    Some(vec![
        Filter { program: primes, items: "bits", input: Vec::new(), most_output: 8192 },
        Filter::of_bytes(ait.join("hilbert"), b"12345678".into()),
        Filter::of_bytes(ait.join("lists/sort.lam"), read(ait.join("README.md"))?),
        Filter::of_bytes(ait.join("ait/uni8.lam"), [read(ait.join("hilbert"))?, b"1234567".into()].concat()),
        Filter::of_bytes(lisp.clone(), read(lisp.parent()?.join("../examples/metacircular.lisp"))?),
    ])
}

pub fn of_lazy_k() -> Option<Vec<Filter>> {
    let lazy_k = PathBuf::from(std::env::var_os("LAZYK")?);
    let lisp = lambdalisp()?.with_extension("lazy");
    let read = |path: PathBuf| std::fs::read(path).ok();
    Some(vec![
        Filter { most_output: 1024, ..Filter::of_bytes(lazy_k.join("eg/primes.lazy"), Vec::new()) },
        Filter::of_bytes(lazy_k.join("eg/sort.lazy"), read(lazy_k.join("test-data/words_1000"))?),
        Filter::of_bytes(lazy_k.join("eg/calc.lazy"), b"2^100\n123456789*987654321+1\n".into()),
        Filter::of_bytes(lazy_k.join("eg/reverse.lazy"), read(lazy_k.join("lazy-k.html"))?),
        Filter::of_bytes(lisp.clone(), read(lisp.parent()?.join("../examples/counter.lisp"))?),
    ])
}
