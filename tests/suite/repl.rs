//! The REPL and the rest of what needs a terminal, through a real pseudo-terminal.
#![cfg(unix)]

use rexpect::session::PtySession;
use std::path::Path;
use std::process::Command;

struct Terminal(PtySession);

impl Terminal {
    fn open(home: &Path, arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kapsi"));
        command.args(arguments).current_dir(home).env("XDG_STATE_HOME", home).env("TERM", "xterm").env("NO_COLOR", "1");
        Self(rexpect::session::spawn_command(command, Some(30_000)).unwrap())
    }

    /// Types keys, and waits for a text. The terminal is read a byte at a time.
    #[track_caller]
    fn press(&mut self, keys: &str, expected: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self.0.exp_string(&expected.bytes().map(char::from).collect::<String>()).unwrap();
    }

    /// Types a line at the next prompt.
    #[track_caller]
    fn enter(&mut self, prompt: &str, line: &str, expected: &str) {
        self.press("", &format!("\r\x1B[K{prompt}> "));
        self.press(&format!("{line}\r"), expected);
    }
}

#[test]
fn errors_continuation_lines_and_redefinition() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enter("mini", "n = 20", "\n");
    terminal.enter("mini", "n = (s s)", "expected type");
    terminal.enter("mini", "(+ n", "\n");
    terminal.enter("  ..", "22)", "42\r\n");
    terminal.enter("mini", "n = (* n n)", "\n");
    terminal.enter("mini", ":env", "n = (* n n)\r\n");
    terminal.enter("mini", "n", "400\r\n");
    terminal.enter("mini", ":quit", "\n");
    terminal.0.exp_eof().unwrap();
}

#[test]
fn completion_greek_and_history() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enter("mini", "doubled = (* 2)", "\n");
    terminal.enter("mini", "\\psi\t \\kappa\t \\kappa\t (doub\t 21)", "42\r\n");
    terminal.enter("mini", "\x1B[A", "42\r\n");
    terminal.enter("mini", ":lang lam\tb\t", "\n");
    terminal.enter("lamb", ":lang iswim", "\n");
    terminal.enter("iswim", "(\\lambda\tx. x * x) 12", "144\r\n");
    terminal.enter("iswim", "\x04", "");
    terminal.0.exp_eof().unwrap();
    Terminal::open(home.path(), &["--lang", "iswim"]).enter("iswim", "\x1B[A", "144\r\n");
}

#[test]
fn ctrl_c_stops_the_evaluation_and_not_the_repl() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["--lang", "iswim"]);
    terminal.enter("iswim", "kept = 6 * 7", "\n");
    terminal.enter("iswim", "Ω", " steps, ");
    terminal.press("\x03", "interrupted");
    terminal.enter("iswim", "kept", "42\r\n");
}

#[test]
fn commands() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("my file.lc"), "swap x y := y x").unwrap();
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enter("mini", ":help", ":combinators");
    terminal.enter("mini", ":load my file.lc", "\n");
    terminal.enter("lambda", ":type swap", "a -> (a -> b) -> b");
    terminal.enter("lambda", ":combinators swap", "swap := C I");
    terminal.enter("lambda", ":remove λx. a", "K a");
    terminal.enter("lambda", ":explain swap", "= \x1B[4m[x] C I x\x1B[0m  -- I");
    terminal.enter("lambda", ":trace swap a b", "→ b a  -- I");
    terminal.enter("lambda", ":set as number", "\n");
    terminal.enter("lambda", "swap n n where", "\n");
    terminal.enter("    ..", "  n := 3", "\n");
    terminal.enter("    ..", "", "27\r\n");
    terminal.enter("lambda", ":set eval eager", "one of strict, lazy");
}

#[test]
fn a_file_is_loaded_mended_and_saved() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("p.iswim");
    std::fs::write(&file, "old = 1\nf n = 6 / n\nf 0\n").unwrap();
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enter("mini", ":load p.iswim", "in `f`");
    terminal.enter("iswim", "g n = f (n + 1)", "\n");
    terminal.enter("iswim", ":show f", "at p.iswim:2:1");
    std::fs::write(&file, "f n = 600 / n\n").unwrap();
    terminal.enter("iswim", ":r", "\n");
    terminal.enter("iswim", "g 2", "200\r\n");
    terminal.enter("iswim", "old", "error");
    terminal.enter("iswim", ":profile g 2", "f  (p.iswim:1)");
    terminal.enter("iswim", ":find B", "S (K S) K");
    terminal.enter("iswim", ":save p.iswim", "exists");
    terminal.enter("iswim", ":save q.iswim", "saved 2 definitions");
    assert_eq!(std::fs::read_to_string(home.path().join("q.iswim")).unwrap(), "f n = 600 / n\ng n = f (n + 1)\n");
}

#[test]
fn a_file_is_loaded_as_tab_completes_it() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("answers (1).lc"), "K first x").unwrap();
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enter("mini", ":load ans\t", "first\r\n");
    terminal.enter("lambda", ":load week1\\l\t", "cannot read \"week1l\"");
}

#[test]
fn lines_that_are_pasted_or_typed_ahead_are_all_entered() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enter("mini", "a = 20\rb = 22\r(+ a b)", "42\r\n");
    terminal.enter("mini", "\x1B[200~:lang iswim\nf x = x * 111\nf 3\n:type f\x1B[201~", "333\r\nInt -> Int");
    terminal.enter("iswim", "g x = y\r  where\r    y = x + 1\r\rg 76", "77\r\n");
}

#[test]
fn a_script_is_loaded_and_its_main_waits() {
    let home = tempfile::tempdir().unwrap();
    let script = home.path().join("square.m");
    std::fs::write(&script, "square x = x * x\nmain = error \"too soon\"\n").unwrap();
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enter("mini", ":load square.m", "\n");
    terminal.enter("miranda", "map squa\t [1..3]", "[1,4,9]\r\n");
    terminal.enter("miranda", "|| no expression", "\n");
    terminal.enter("miranda", "square 3 +", "\n");
    terminal.press("", "> ");
    terminal.press("1\r", "10\r\n");
    terminal.enter("miranda", ":type square", "num->num\r\n");
    terminal.enter("miranda", ":combinators square", "square = S (*) I\r\n");
    terminal.enter("miranda", "\"name? \" ++ reverse (hd (lines $-))", "name? \"");
    terminal.press("", "name? ");
    terminal.press("stop\r", "pots\r\n");
    std::fs::write(&script, "square x = x + x\n").unwrap();
    terminal.enter("miranda", ":reload", "\n");
    terminal.enter("miranda", "square 21", "42\r\n");
}

#[test]
fn a_script_answers_each_line_as_it_is_typed() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["--lang", "miranda"]);
    terminal.enter("miranda", r#"lay (show (6 * 7) : map reverse (lines $-))"#, "42\r\n");
    terminal.press("stressed\r", "desserts\r\n");
    terminal.press("drawer\r", "reward\r\n");
    terminal.press("\x03", "interrupted");
    terminal.enter("miranda", "12 * 12", "144\r\n");
}
