//! Outputs as containers have them: linked, mounted, compressed, several, or wrongly named.

use std::fs::{self, Permissions};
use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::{Ran, Stage};

const PAGE: &str = "<head><meta charset=\"utf-8\"></head>";
const JSON: &str = "{\n  \"title\": \"Shop\"\n}\n";

fn stage() -> Stage {
    Stage::new([("APP_TITLE", "Shop")]).file("index.html", PAGE)
}

#[test]
fn a_zstandard_copy_is_refreshed_and_no_other_appears() {
    let stage = stage().file("index.html.zst", "old");
    assert_eq!(
        stage.ok("inject index.html --prefix APP --quiet").stderr,
        ""
    );
    let copy = fs::read(stage.path("index.html.zst")).unwrap();
    let mut unpacked = String::new();
    let mut decoder = ruzstd::decoding::StreamingDecoder::new(&copy[..]).unwrap();
    decoder.read_to_string(&mut unpacked).unwrap();
    assert_eq!(unpacked, stage.read("index.html"));
    assert!(!stage.path("index.html.gz").exists());
}

#[test]
fn a_link_stays_whether_or_not_its_target_is_there_yet() {
    let stage = stage().file("www/other", "").file("run/other", "");
    symlink("../run/config.json", stage.path("www/config.json")).unwrap();
    for _ in 0..2 {
        stage.ok("write www/config.json --prefix APP");
        assert!(stage.path("www/config.json").is_symlink());
        assert_eq!(stage.read("run/config.json"), JSON);
    }
    symlink("loop.json", stage.path("loop.json")).unwrap();
    stage.fails("write loop.json --prefix APP", 1, &["form a loop"]);
}

#[test]
fn a_file_in_a_folder_that_cannot_be_written_is_written_in_place() {
    const NOBODY: u32 = 65534;
    let stage = stage().file("c.json", "longer than the new content will be");
    // The build folder may be closed to other users. A copy that this process wrote could be busy,
    // while another test's child holds it open.
    Command::new("cp")
        .args([env!("CARGO_BIN_EXE_milieu"), "milieu"])
        .current_dir(&stage.folder)
        .status()
        .unwrap();
    let set_mode =
        |name, mode| fs::set_permissions(stage.path(name), Permissions::from_mode(mode)).unwrap();
    set_mode("c.json", 0o666);
    set_mode("", 0o555);

    let mut command = Command::new(stage.path("milieu"));
    command
        .args(["write", "c.json", "--prefix", "APP"])
        .env_clear()
        .env("APP_TITLE", "Shop")
        .current_dir(&stage.folder);
    let before = fs::metadata(stage.path("c.json")).unwrap();
    if before.uid() == 0 {
        command.uid(NOBODY);
    }
    let ran = Ran::from(command.output().unwrap());
    set_mode("", 0o700);
    assert_eq!(stage.read("c.json"), JSON, "{}", ran.stderr);
    assert_eq!(
        fs::metadata(stage.path("c.json")).unwrap().ino(),
        before.ino()
    );
}

#[test]
#[ignore = "needs a machine that lets a user have a mount namespace"]
fn a_file_that_is_mounted_by_itself_is_written_in_place() {
    let stage = stage()
        .file("host.json", "longer than the new content will be")
        .file("c.json", "");
    let script = "mount --bind host.json c.json && APP_TITLE=Shop \"$0\" write c.json --prefix APP";
    let status = Command::new("unshare")
        .args([
            "--map-root-user",
            "--mount",
            "sh",
            "-c",
            script,
            env!("CARGO_BIN_EXE_milieu"),
        ])
        .current_dir(&stage.folder)
        .status();
    assert!(status.unwrap().success());
    assert_eq!(stage.read("host.json"), JSON);
}

#[test]
fn several_pages_are_all_changed_or_none_is() {
    let stage = stage()
        .file("404.html", PAGE)
        .file("notes.html", "no markup");
    stage.fails(
        "inject index.html notes.html --prefix APP",
        1,
        &["notes.html"],
    );
    stage.fails(
        "inject index.html 404.html --out o.html --prefix APP",
        2,
        &["--out"],
    );
    assert_eq!(stage.read("index.html"), PAGE);
    stage.ok("inject index.html 404.html --prefix APP -- true");
    for page in ["index.html", "404.html"] {
        assert!(stage.read(page).contains(r#"{"title":"Shop"}"#));
    }
}

#[test]
fn a_dash_is_standard_output() {
    let stage = stage();
    assert!(
        stage
            .ok("inject index.html --out - --prefix APP")
            .stdout
            .contains(r#"{"title":"Shop"}"#)
    );
    assert_eq!(stage.ok("write - --prefix APP").stdout, JSON);
    assert!(!stage.path("-").exists());
}

#[test]
fn write_keeps_off_a_page_and_warns_about_a_name_of_another_kind() {
    let stage = stage();
    stage.fails(
        "write index.html --prefix APP",
        1,
        &["milieu inject index.html"],
    );
    assert_eq!(stage.read("index.html"), PAGE);
    stage.warns("write env.js --prefix APP", &["env.js", "--global"]);
    stage.warns(
        "write env.json --global env --prefix APP",
        &["env.json", "--global"],
    );
}

#[test]
fn strict_writes_nothing_and_starts_nothing_after_a_warning() {
    let stage = stage();
    stage.fails(
        "inject index.html --prefix OTHER --strict -- touch started",
        1,
        &["error: index.html gets no values"],
    );
    assert_eq!(stage.read("index.html"), PAGE);
    assert!(!stage.path("started").exists());
}

#[test]
fn text_that_breaks_sed_arrives_whole() {
    let value = r"https://shop.test/a/#/view?x=1&y=|2\7";
    let stage = Stage::new([("APP_URL", value)]).file("index.html", PAGE);
    stage.ok("inject index.html --prefix APP --strict");
    let page = stage.read("index.html");
    let block = &page[page.find('{').unwrap()..=page.rfind('}').unwrap()];
    assert_eq!(block.parse::<milieu::Value>().unwrap()["url"], value);
}

#[test]
fn assets_that_do_not_follow_the_base_are_warned_about() {
    let arguments = "inject index.html --prefix APP --base-href /shop";
    for head in [
        r#"<script src="/app.js"></script>"#,
        r#"<link rel="modulepreload" href="app.js"><base href="/">"#,
    ] {
        stage()
            .file("index.html", head)
            .warns(arguments, &["app.js", "--base-href"]);
    }

    let stage = stage().file(
        "index.html",
        r#"<base href="/"><script src="./app.js"></script>"#,
    );
    stage.ok(arguments);
    let first = stage.read("index.html");
    stage.ok(&format!("{arguments} --strict"));
    assert_eq!(stage.read("index.html"), first);
    assert!(first.contains(r#"<base href="/shop/">"#));
}

#[test]
fn a_base_with_two_slashes_must_name_a_host() {
    stage().fails("inject index.html --base-href //shop/", 2, &["one slash"]);
    stage().ok("inject index.html --base-href //cdn.shop.test/app");
}
