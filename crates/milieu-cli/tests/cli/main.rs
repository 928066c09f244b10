//! The `milieu` command, run as an operator runs it.

#![cfg(unix)]
#![allow(clippy::unwrap_used)]

mod documents;
mod files;
mod formats;
mod inputs;
mod names;
mod outputs;
mod pages;
mod publishing;
mod schema;
mod schema_forms;
mod secrets;
mod slots;
mod templates;
mod typed;
mod typos;
mod usage;
mod values;

use std::path::PathBuf;
use std::process::{Command, Output};

use milieu::Value;

/// A temporary folder to run the command in, with no environment variables but those given.
struct Stage {
    folder: tempfile::TempDir,
    variables: Vec<(String, String)>,
}

impl Stage {
    fn new<const N: usize>(variables: [(&str, &str); N]) -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            variables: variables
                .map(|(name, value)| (name.into(), value.into()))
                .into(),
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Adds a file to the folder.
    fn file(self, name: &str, content: impl ToString) -> Self {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content.to_string()).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command, not yet started. `arguments` is split at spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_milieu"));
        command
            .args(arguments.split(' '))
            .current_dir(&self.folder)
            .env_clear()
            .env("PATH", "/usr/bin:/bin")
            .envs(self.variables.clone());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs the command and expects the exit code 0.
    #[track_caller]
    fn ok(&self, arguments: &str) -> Ran {
        let ran = self.run(arguments);
        assert_eq!(ran.code, Some(0), "{}", ran.stderr);
        ran
    }

    /// The JSON that `milieu print` gives for these input options.
    #[track_caller]
    fn print(&self, inputs: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("print {inputs}")).stdout).unwrap()
    }

    /// [`Stage::print`], which must have no warning.
    #[track_caller]
    fn print_quietly(&self, inputs: &str) -> Value {
        assert_eq!(self.ok(&format!("print {inputs}")).stderr, "");
        self.print(&format!("{inputs} --strict"))
    }

    /// Expects a warning with each of `parts`, which `--strict` makes an error.
    #[track_caller]
    fn warns(&self, arguments: &str, parts: &[&str]) {
        self.fails(&format!("{arguments} --strict"), 1, parts);
        let stderr = self.ok(arguments).stderr;
        let is_expected =
            |line: &str| line.contains("warning: ") && parts.iter().all(|part| line.contains(part));
        assert!(stderr.lines().any(is_expected), "{stderr}");
    }

    /// Expects `variable` to be refused as a secret. Each secret in these tests holds `made-up`.
    #[track_caller]
    fn refuses_secret(&self, arguments: &str, variable: &str) {
        let stderr = self.fails(arguments, 1, &[&format!("--allow {variable} ")]);
        assert!(!stderr.contains("made-up"), "{stderr}");
    }

    /// Expects this exit code, nothing on standard output, and each of `parts` on standard error.
    /// Returns standard error.
    #[track_caller]
    fn fails(&self, arguments: &str, code: i32, parts: &[&str]) -> String {
        let Ran {
            code: actual,
            stdout,
            stderr,
        } = self.run(arguments);
        assert_eq!((actual, &*stdout), (Some(code), ""), "{stderr}");
        assert!(parts.iter().all(|part| stderr.contains(part)), "{stderr}");
        stderr
    }
}

/// The outcome of one run of the command.
struct Ran {
    /// The exit code, or `None` if a signal ended the process.
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

/// Property tests use a fixed seed and few cases, since each case starts a process.
fn property_config() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases: 100,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
