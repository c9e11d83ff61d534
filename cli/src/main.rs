//! `batch-gcd`: finds RSA public keys that share a prime. docs/batch-gcd.md is its manual.

use big_gcd_cli::audit::{self, Finding};
use big_gcd_cli::entries::Entries;
use big_gcd_cli::files::Files;
use big_gcd_cli::input::{self, Radix};
use big_gcd_cli::memory::{self, Budget};
use big_gcd_cli::report::{self, Printer};
use big_gcd_cli::{escape, threads};
use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};
use std::{path::PathBuf, process::ExitCode, thread};

/// Finds RSA public keys that share a prime, or that occur twice.
///
/// It reads certificates and public keys in PEM, DER, base64 or hex, wherever they stand in a text; SSH and OpenPGP
/// keys; JWK, DNSKEY and lists or tables of moduli; and gzip and folders of all these. Every RSA key is checked, or a
/// message names its place. It prints a line for each entry that has something in common with another:
///
///   FILE:LINE  shared     FACTOR
///   FILE:LINE  duplicate  FILE:LINE
///
/// The exit status is 0 if it found nothing, 1 if it found something, and 2 for an error.
#[derive(Parser)]
#[command(name = "batch-gcd", version, verbatim_doc_comment)]
struct Options {
    /// Files or folders of keys; `-` is standard input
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
    /// Name each entry that cannot be read, and check the rest
    #[arg(long)]
    keep_going: bool,
    /// Leave duplicates out of the lines and of the exit status
    #[arg(long)]
    no_duplicates: bool,
    /// Check nothing, and print the place and the modulus of each entry
    #[arg(long, conflicts_with = "json")]
    list: bool,
    /// The most memory to use, such as 512M or 8G [default: half of what the system allows]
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
    let (status, message) = outcome.unwrap_or_else(|message| (2, message));
    if !message.is_empty() {
        _ = writeln!(io::stderr(), "{message}");
    }
    ExitCode::from(status)
}

/// The exit status and the summary, or the last message of an error.
type Outcome = Result<(u8, String), String>;

fn run(options: &Options, progress: &ProgressBar) -> Outcome {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let budget = Budget::new(options.memory, options.threads.map_or(cores, usize::from));
    threads::start_pool(if budget.may_start_threads { budget.threads } else { 0 });
    if budget.may_start_threads {
        threads::keep_ticking(progress);
    }

    let (entries, own) = read(options, budget, progress)?;
    if entries.notices.faults > 0 && !options.keep_going {
        let faults = report::count(entries.notices.faults, "entry", "entries");
        let warnings = entries.notices.warnings();
        Err(format!("{warnings}batch-gcd: {faults} cannot be read; --keep-going checks the rest"))
    } else if own == 0 {
        Err(format!(
            "batch-gcd: found no RSA key or number to check\n{}",
            report::sources(&entries).trim_end()
        ))
    } else if options.list {
        progress.finish_and_clear();
        list(&entries)
    } else {
        check(entries, own, options, budget, progress)
    }
}

/// All entries, and the count of those that are not from `--against`.
fn read(options: &Options, budget: Budget, progress: &ProgressBar) -> Result<(Entries, usize), String> {
    let mut files = Files::default();
    let mut add = |arguments: &[PathBuf]| {
        for path in arguments {
            files.add(path).map_err(|error| format!("batch-gcd: {}: {error}", escape::in_message(path)))?;
        }
        Ok::<_, String>(files.all.len())
    };
    let (own_files, all_files) = (add(&options.files)?, add(&options.against)?);
    progress.set_length(all_files as u64);
    progress.set_message("files read");
    let reading =
        input::Options { radix: options.radix, keeps_going: options.keep_going, is_in_folder: false };
    let (mut entries, mut own) = (Entries::default(), 0);
    for (index, file) in files.all.into_iter().enumerate() {
        entries.keeps_names = options.json && index < own_files;
        entries.read(file, reading, budget, progress)?;
        if index < own_files {
            own = entries.values.len();
        }
        progress.inc(1);
    }
    entries.name_private_keys();
    Ok((entries, own))
}

fn list(entries: &Entries) -> Outcome {
    let (printer, count) = (Printer { entries, is_json: false }, entries.values.len());
    let summary = format!("{}listed {}", report::sources(entries), report::count(count, "entry", "entries"));
    print(0, summary, |out| (0..count).try_for_each(|entry| printer.entry(out, entry)))
}

fn check(
    mut entries: Entries,
    own: usize,
    options: &Options,
    budget: Budget,
    progress: &ProgressBar,
) -> Outcome {
    let budget = budget.without(entries.names_size);
    let plan = budget.plan(&entries.values).map_err(|cause| format!("batch-gcd: {cause}"))?;
    let findings = audit::audit(std::mem::take(&mut entries.values), own, plan, progress);
    progress.finish_and_clear();

    let is_shared = |(_, finding): &(usize, Finding)| matches!(finding, Finding::Shared(_));
    let shown = || findings.iter().filter(|finding| !options.no_duplicates || is_shared(finding));
    let shared = findings.iter().filter(is_shared).count();
    let summary = report::summary(&entries, own, shared, findings.iter().count() - shared);
    let printer = Printer { entries: &entries, is_json: options.json };
    print(shown().next().is_some().into(), summary, |out| {
        shown().try_for_each(|(entry, finding)| printer.finding(out, entry, finding))
    })
}

/// Ends the run with these lines. If nobody reads them to their end, it ends without its summary.
fn print(
    status: u8,
    summary: String,
    lines: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>,
) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    match lines(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok((status, String::new())),
        Err(error) => Err(format!("batch-gcd: cannot write the findings: {error}")),
        Ok(()) => Ok((status, summary)),
    }
}
