//! Help, completions, exit codes for wrong usage, and closed pipes.

use crate::{Ran, Stage};

#[test]
fn every_help_has_an_example() {
    for command in [
        "",
        "print ",
        "explain ",
        "check ",
        "inject ",
        "write ",
        "example ",
        "completions ",
    ] {
        let help = Stage::new([]).ok(&format!("{command}--help")).stdout;
        assert!(help.contains(&format!(":\n  milieu {command}")), "{help}");
    }
}

#[test]
fn wrong_usage_exits_with_two() {
    for arguments in [
        "publish",
        "print --nope",
        "inject",
        "explain a..b",
        "print --file - --template -",
        "completions dos",
    ] {
        Stage::new([]).fails(arguments, 2, &["error:"]);
    }
}

#[test]
fn completions_know_the_options() {
    assert!(
        Stage::new([])
            .ok("completions bash")
            .stdout
            .contains("--base-href")
    );
}

/// The writing end of a pipe that has no reader.
fn closed_pipe() -> std::io::PipeWriter {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    writer
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let stage = Stage::new([("APP_A", "1")]);
    for arguments in ["print --prefix APP", "completions zsh", "--help"] {
        let ran = Ran::from(
            stage
                .command(arguments)
                .stdout(closed_pipe())
                .output()
                .unwrap(),
        );
        assert_eq!((ran.code, &*ran.stderr), (Some(0), ""));
    }
    let code_with_closed_stderr = |arguments: &str| {
        let status = stage.command(arguments).stderr(closed_pipe()).status();
        status.unwrap().code()
    };
    assert_eq!(
        code_with_closed_stderr("write c.json --prefix APP"),
        Some(0)
    );
    assert_eq!(code_with_closed_stderr("print --file gone.json"), Some(1));
}
