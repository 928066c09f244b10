//! How `inject` and `write` replace their output, what they report, and the command after `--`.

use std::fs::{self, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use milieu::json;

use crate::{Ran, Stage};

/// The permission bits of a file.
fn mode(stage: &Stage, name: &str) -> u32 {
    fs::metadata(stage.path(name)).unwrap().permissions().mode() & 0o777
}

/// Runs the command from a shell that first runs `setup`.
fn run_in_shell(stage: &Stage, setup: &str, arguments: &str) -> Ran {
    let script = format!("{setup}; exec \"$0\" {arguments}");
    Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_milieu")])
        .current_dir(&stage.folder)
        .output()
        .unwrap()
        .into()
}

#[test]
fn a_second_start_leaves_nothing_of_the_first_in_the_compressed_copies_either() {
    let mut stage = Stage::new([("APP_FIRST", "one")])
        .file("p.html", "<head></head>")
        .file("p.html.gz", "")
        .file("p.html.br", "");
    stage.ok("inject p.html --prefix APP");
    stage.variables = vec![("APP_SECOND".into(), "two".into())];
    stage.ok("inject p.html --prefix APP");
    let page = stage.read("p.html");
    assert!(page.contains("two") && !page.contains("first"));
    let copies = || ["p.html.gz", "p.html.br"].map(|name| fs::read(stage.path(name)).unwrap());
    let [gz, br] = copies();
    let decoders: [Box<dyn Read>; 2] = [
        Box::new(flate2::read::GzDecoder::new(&gz[..])),
        Box::new(brotli::Decompressor::new(&br[..], 4096)),
    ];
    for decoder in decoders {
        assert_eq!(std::io::read_to_string(decoder).unwrap(), page);
    }
    stage.ok("inject p.html --prefix APP");
    assert_eq!(
        (copies(), fs::read_dir(&stage.folder).unwrap().count()),
        ([gz, br], 3)
    );
}

#[test]
fn out_leaves_the_page_alone_and_a_new_file_is_readable_whatever_the_umask() {
    let stage = Stage::new([]).file("p.html", "<head></head>");
    assert_eq!(
        run_in_shell(&stage, "umask 077", "inject p.html --out new.html").code,
        Some(0)
    );
    assert_eq!(
        (stage.read("p.html"), mode(&stage, "new.html")),
        ("<head></head>".into(), 0o644)
    );
    assert!(
        stage.read("new.html").contains("milieu-config") && !stage.path("new.html.gz").exists()
    );
}

#[test]
fn a_file_keeps_its_mode_and_a_link_stays_a_link() {
    let stage = Stage::new([]).file("real.json", "old");
    fs::set_permissions(stage.path("real.json"), Permissions::from_mode(0o640)).unwrap();
    symlink("real.json", stage.path("link.json")).unwrap();
    stage.ok("write link.json");
    assert_eq!(
        (
            stage.read("real.json"),
            mode(&stage, "real.json"),
            stage.path("link.json").is_symlink()
        ),
        ("{}\n".into(), 0o640, true)
    );
}

#[test]
fn a_kill_during_the_write_leaves_the_old_file() {
    let stage = Stage::new([])
        .file("big.json", json!({ "a": "x".repeat(100_000) }))
        .file("out.json", "old");
    // The kernel kills the process at the write that passes this size.
    let killed = run_in_shell(
        &stage,
        "ulimit -c 0; ulimit -f 20",
        "write out.json --file big.json",
    );
    assert_eq!((killed.code, stage.read("out.json")), (None, "old".into()));
    stage.ok("write out.json --file big.json");
    assert!(stage.read("out.json").len() > 100_000);
}

#[test]
fn an_output_that_cannot_be_written_is_named_and_no_copy_changes() {
    let stage = Stage::new([]).file("c.json", "old");
    stage.fails(
        "write missing/c.json -- touch started",
        1,
        &["missing/c.json cannot be written"],
    );
    stage.fails("write /proc/c.json", 1, &["/proc/c.json cannot be written"]);
    fs::create_dir(stage.path("c.json.br")).unwrap();
    stage.fails("write c.json", 1, &["c.json.br cannot be written"]);
    assert_eq!(
        (
            stage.read("c.json"),
            fs::read_dir(&stage.folder).unwrap().count()
        ),
        ("old".into(), 2)
    );
}

#[test]
fn an_output_that_is_also_an_input_is_refused() {
    let stage = Stage::new([]).file("c.json", "{}");
    symlink("c.json", stage.path("link.json")).unwrap();
    for arguments in [
        "write c.json --file ./c.json",
        "write link.json --template c.json",
        "write c.json --file {profile}.json --profile C",
    ] {
        stage.fails(arguments, 2, &["both an input and the output"]);
    }
}

#[test]
fn the_paths_that_variables_set_are_listed_without_their_values() {
    let stage = Stage::new([("APP_API__KEY", "abc")]);
    let ran = stage.ok("write c.json --prefix APP");
    assert_eq!(
        (&*ran.stdout, &*ran.stderr),
        ("", "milieu: api.key is set by APP_API__KEY\n")
    );
    assert_eq!(stage.ok("write c.json --prefix APP --quiet").stderr, "");
}

#[test]
fn an_output_without_values_is_written_with_a_warning() {
    let stage = Stage::new([("AP_NAME", "Fern")])
        .file("page.html", "<head></head>")
        .file("f.json", r#"{"a": 1}"#);
    assert_eq!(
        stage.ok("inject page.html --prefix APP --quiet").stderr,
        "milieu: warning: page.html gets no values, since no input supplies one; \
         set a variable that starts with APP_\n"
    );
    assert!(stage.read("page.html").contains(">{}</script>"));
    assert!(
        stage
            .ok("write c.json")
            .stderr
            .contains("c.json gets no values")
    );
    assert_eq!(
        stage.ok("write c.json --file f.json --prefix APP").stderr,
        ""
    );
}

#[test]
fn a_script_keeps_big_integers_and_any_key() {
    let values = r#"{
        "__proto__": {"a\\": -9007199254740992},
        "n": [9007199254740991, 1.5e300],
        "s": "__proto__"
    }"#;
    let stage = Stage::new([]).file("f.json", values);
    stage.ok("write e.js --global __env --file f.json");
    assert_eq!(
        stage.read("e.js"),
        "window.__env = {[\"__proto__\"]:{\"a\\\\\":\"-9007199254740992\"},\
         \"n\":[9007199254740991,1.5e300],\"s\":\"__proto__\"};\n"
    );
    stage.fails("write e.js --global a;b", 2, &["JavaScript name"]);
}

#[test]
fn the_process_becomes_the_command_and_one_that_does_not_exist_stops_the_write() {
    let stage = Stage::new([]);
    let child = stage
        .command("write c.json -- sh -c")
        .arg("cat c.json; echo $$; exit 7")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let id = child.id();
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!((ran.code, ran.stdout), (Some(7), format!("{{}}\n{id}\n")));
    stage.fails(
        "write other.json -- no-such-program",
        1,
        &["no-such-program cannot be started"],
    );
    assert!(!stage.path("other.json").exists());
}
