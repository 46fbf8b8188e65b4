//! Hot code, as a user can see it. The tests that must know that native code ran are in `src/runtime/fused/native`.

use kapsi::Options;

use crate::harness::*;

#[test]
fn an_affine_loop_takes_few_steps_however_long_it_is() {
    let cases = [
        ("(^ (x -> + 7 x) (** 10 30) 1)", "7000000000000000000000000000001"),
        ("(^ (x -> - (- x 2) 1) (** 10 20) (** 10 21))", "700000000000000000000"),
        ("(^ (* 3) (** 10 30) 0)", "0"),
        ("f = (^ $ 99 (b n x -> ^ (y -> + y (* b b)) n x))\n(f (** 2 10000000) 0 1)", "1"),
        ("(% (^ (x -> + 3 (* 2 x)) 100000 5) 1000)", "5"),
        ("ack = (` (^ (f y -> ^ f y (f 1))) s)\n(- (** 2 65536) (ack 4 2))", "3"),
    ];
    for native in [true, false] {
        let mut brief = with(Options::default(), |options| options.native = native);
        brief.limits.steps = Some(2000);
        for (program, expected) in cases {
            assert_eq!(run(&brief, program).unwrap(), [expected], "{program}");
        }
        assert!(run(&brief, "(^ (* 2) (** 10 30) 1)").unwrap_err().message().contains("max-bits"));
        brief.prelude = false;
        let product = run(&brief, "((x y -> ^ (^ s x) y 0) 123456789012 987654321098)").unwrap();
        assert_eq!(product, ["121932631136585886175176"]);
    }
}

#[cfg(all(target_os = "linux", feature = "native", any(target_arch = "x86_64", target_arch = "aarch64")))]
#[test]
fn code_pages_are_executable_and_not_writable() {
    let mut kapsi = interpreter(&with(Options::default(), |options| options.always_compile = true));
    assert_eq!(kapsi.eval("((x -> * x x) 5)").unwrap(), ["25"]);
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let anonymous = maps.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()).filter(|map| map.len() == 5);
    let modes: Vec<&str> = anonymous.map(|map| map[1]).collect();
    assert!(modes.contains(&"r-xp") && !modes.contains(&"rwxp"), "{maps}");
}
