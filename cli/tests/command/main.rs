//! The command as users run it, on files that the tests make.

mod errors;
mod findings;
mod formats;
mod keys;
mod mutations;
mod options;
mod warnings;
mod wrappers;

use num_bigint::BigUint;
use std::io::Write;
use std::process::{Command, Stdio};
use tempfile::TempDir;

struct Folder(TempDir);

#[derive(Debug)]
struct Run {
    status: i32,
    out: String,
    summary: String,
}

impl Run {
    /// The moduli that `--list` printed.
    fn listed(&self) -> Vec<BigUint> {
        let digits = self.out.lines().map(|line| line.split_once("\t0x").unwrap().1);
        digits.map(|digits| BigUint::parse_bytes(digits.as_bytes(), 16).unwrap()).collect()
    }
}

impl Folder {
    fn with<C: AsRef<[u8]>>(files: &[(&str, C)]) -> Self {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
        Self(folder)
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_batch-gcd"));
        command
            .current_dir(self.0.path())
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &[&str]) -> Run {
        self.run_on(arguments, "")
    }

    fn run_on(&self, arguments: &[&str], input: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let [out, summary] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), out, summary }
    }
}

fn hex_lines<'a>(values: impl IntoIterator<Item = &'a BigUint>) -> String {
    values.into_iter().map(|value| format!("{value:#x}\n")).collect()
}
