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

#[test]
fn a_closed_pipe_is_no_panic() {
    let closed = || std::io::pipe().unwrap().1;
    let stage = Stage::new([("APP_A", "1")]);
    for arguments in ["print --prefix APP", "completions zsh", "--help"] {
        let ran = Ran::from(stage.command(arguments).stdout(closed()).output().unwrap());
        assert_eq!((ran.code, &*ran.stderr), (Some(0), ""));
    }
    assert_eq!(
        stage
            .command("write c.json --prefix APP")
            .stderr(closed())
            .status()
            .unwrap()
            .code(),
        Some(0)
    );
    assert_eq!(
        stage
            .command("print --file gone.json")
            .stderr(closed())
            .status()
            .unwrap()
            .code(),
        Some(1)
    );
}
