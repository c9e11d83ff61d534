//! `batch-gcd`: finds RSA public keys that share a prime. docs/batch-gcd.md is its manual.

use big_gcd_cli::input::{Entries, Radix};
use big_gcd_cli::memory::{self, Budget};
use big_gcd_cli::{audit, report};
use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::{fs::File, path::Path, path::PathBuf, process::ExitCode, thread, time::Duration};

/// Finds RSA public keys that share a prime, or that occur twice.
///
/// It reads numbers, one a line; `Modulus=` lines; PEM and DER certificates and public keys; and OpenSSH public keys,
/// `authorized_keys` and `known_hosts`. It prints a line for each entry that has something in common with another:
///
///   FILE:LINE  shared     FACTOR
///   FILE:LINE  duplicate  FILE:LINE
///
/// The exit status is 0 if it found nothing, 1 if it found something, and 2 for an error.
#[derive(Parser)]
#[command(name = "batch-gcd", version, verbatim_doc_comment)]
struct Options {
    /// Files of keys; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// More entries to compare with, which get no lines of their own; may be repeated
    #[arg(long, value_name = "FILE")]
    against: Vec<PathBuf>,
    /// Of bare numbers [default: 16 in a file where any has a letter, and else 10]
    #[arg(long, value_name = "10|16")]
    radix: Option<Radix>,
    /// Print a JSON object a line
    #[arg(long)]
    json: bool,
    /// The most memory to use, such as 512M or 8G [default: half the machine's]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse_size)]
    memory: Option<u64>,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn main() -> ExitCode {
    let options = Options::parse();
    // It draws only on a terminal.
    let style =
        ProgressStyle::with_template("{elapsed:>4} [{bar:30}] {pos}/{len} {msg}").expect("a valid template");
    let progress = ProgressBar::new(0).with_style(style.progress_chars("=> "));
    let outcome = run(&options, &progress);
    progress.finish_and_clear();
    let (status, message) = outcome.unwrap_or_else(|error| (2, format!("batch-gcd: {error}")));
    if !message.is_empty() {
        _ = writeln!(io::stderr(), "{message}");
    }
    ExitCode::from(status)
}

/// The exit status and the summary.
fn run(options: &Options, progress: &ProgressBar) -> Result<(u8, String), String> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let budget = Budget::new(options.memory, options.threads.map_or(cores, usize::from));
    // Where no thread can start, the library works alone.
    let has_threads = thread::Builder::new().spawn(|| ()).is_ok_and(|probe| probe.join().is_ok());
    if has_threads {
        _ = rayon::ThreadPoolBuilder::new().num_threads(budget.threads).build_global();
        if !progress.is_hidden() {
            progress.enable_steady_tick(Duration::from_millis(500));
        }
    }

    let paths: Vec<&Path> = options.files.iter().chain(&options.against).map(PathBuf::as_path).collect();
    let mut entries = read(&paths, options.radix, budget, progress)?;
    let own = entries.places.partition_point(|place| (place.file as usize) < options.files.len());
    if own == 0 {
        return Err(format!(
            "found no RSA key or number to check\n{}",
            report::sources(&entries, &paths).trim_end()
        ));
    }
    let plan = budget.plan(&entries.values)?;
    let findings = audit::audit(std::mem::take(&mut entries.values), own, plan, progress);
    progress.finish_and_clear();

    let mut out = BufWriter::new(io::stdout().lock());
    let printer = report::Printer { paths: &paths, places: &entries.places, is_json: options.json };
    match findings
        .iter()
        .try_for_each(|(entry, finding)| printer.print(&mut out, entry, finding))
        .and_then(|()| out.flush())
    {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok((1, String::new())),
        Err(error) => Err(format!("cannot write the findings: {error}")),
        Ok(()) => {
            Ok((findings.iter().next().is_some().into(), report::summary(&entries, &paths, own, &findings)))
        }
    }
}

fn read(
    paths: &[&Path],
    radix: Option<Radix>,
    budget: Budget,
    progress: &ProgressBar,
) -> Result<Entries, String> {
    let mut entries = Entries::new(budget);
    progress.set_length(paths.len() as u64);
    progress.set_message("files read");
    for &path in paths {
        let name = report::shown(path);
        let outcome = match path == Path::new("-") {
            true => entries.read(io::stdin().lock(), radix),
            false => entries.read(File::open(path).map_err(|error| format!("{name}: {error}"))?, radix),
        };
        outcome.map_err(|fault| format!("{name}:{}: {}", fault.line, fault.cause))?;
        progress.inc(1);
    }
    Ok(entries)
}
