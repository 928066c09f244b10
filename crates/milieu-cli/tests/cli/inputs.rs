//! The input options: their precedence, the types of environment variables, and their errors.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use milieu::{Value, json};
use proptest::prelude::*;

use crate::{Ran, Stage, property_config};

#[test]
fn files_templates_maps_and_prefixes_lie_in_that_order_however_they_are_given() {
    let stage = Stage::new([("T", "template"), ("M", "map"), ("APP_D", "prefix")])
        .file(
            "f.json",
            json!({ "a": "file", "b": "file", "c": "file", "d": "file" }),
        )
        .file("t.json", json!({ "b": "$T", "c": "$T", "d": "$T" }))
        .file("m.json", json!({ "c": "M", "d": "M" }));
    let inputs = "--prefix APP_ --map m.json --template t.json --file f.json";
    assert_eq!(
        stage.print(inputs),
        json!({ "a": "file", "b": "template", "c": "map", "d": "prefix" })
    );
    assert_eq!(
        stage.ok(&format!("explain d {inputs}")).stdout,
        "d = \"prefix\" from APP_* (APP_D)\n  \
         hides \"map\" from m.json (M)\n  \
         hides \"template\" from t.json (T)\n  \
         hides \"file\" from f.json\n"
    );
    stage.fails(&format!("explain e {inputs}"), 1, &["\"e\" is not defined"]);
}

#[test]
fn a_profile_chooses_a_file_and_a_dash_is_standard_input() {
    let stage = Stage::new([("MILIEU_PROFILE", "Prod")])
        .file("c.prod.json", json!({ "a": 1 }))
        .file("c.test.json", r#"{"a": 2.10}"#);
    assert_eq!(stage.print("--file c.{profile}.json"), json!({ "a": 1 }));
    assert_eq!(
        stage
            .ok("print --file c.{profile}.json --profile TEST")
            .stdout,
        "{\n  \"a\": 2.10\n}\n"
    );
    Stage::new([]).fails("print --file c.{profile}.json", 2, &["MILIEU_PROFILE"]);
    let piped = stage
        .command("print --file -")
        .stdin(std::fs::File::open(stage.path("c.prod.json")).unwrap())
        .output()
        .unwrap();
    assert_eq!(Ran::from(piped).stdout, "{\n  \"a\": 1\n}\n");
}

#[test]
fn no_variable_is_read_unless_it_is_named() {
    let stage = Stage::new([("APP_A", "1"), ("APPLE", "2"), ("APP_EMPTY", "")])
        .file(".env", "APP_A=0\nAPP_B=0\nTOKEN=t")
        .file("f.json", json!({ "x": "$APP_A" }));
    assert_eq!(stage.print("--file f.json"), json!({ "x": "$APP_A" }));
    assert_eq!(
        stage.print("--env-file .env --prefix APP"),
        json!({ "a": "1", "b": "0" })
    );
    stage.fails("print --env-file .env --file f.json", 2, &["--prefix"]);
    stage.fails("print --prefix=", 2, &["cannot be empty"]);
}

#[test]
fn the_value_beneath_gives_spelling_and_type() {
    let beneath = json!({
        "api_url": "", "size": 1, "rate": 1, "on": false, "ports": [80],
        "hosts": ["a", "b", "c"], "object": { "a": 1 }, "text": "",
    });
    let stage = Stage::new([
        ("APP_API_URL", "u"),
        ("APP_SIZE", "24"),
        ("APP_RATE", "0.5"),
        ("APP_ON", "Yes"),
        ("APP_PORTS", "1, 2"),
        ("APP_PORTS__2", "3"),
        ("APP_HOSTS__1", "z"),
        ("APP_OBJECT", r#"{"b": 2}"#),
        ("APP_TEXT", "true"),
        ("APP_NEW__ID", "12"),
        ("APP_LIST__1", "x"),
    ])
    .file("f.json", beneath);
    assert_eq!(
        stage.print("--file f.json --prefix APP"),
        json!({
            "api_url": "u", "size": 24, "rate": 0.5, "on": true, "ports": [1, 2, 3],
            "hosts": ["a", "z", "c"], "object": { "a": 1, "b": 2 }, "text": "true",
            "new": { "id": "12" }, "list": { "1": "x" },
        })
    );
}

#[test]
fn a_variable_overrides_a_default_compiled_into_the_app_in_any_spelling() {
    let written = Stage::new([("APP_API_URL", "stage")]).print("--prefix APP");
    for key in ["api_url", "apiUrl", "apiURL"] {
        let app = milieu::Environment::new();
        let setup = milieu::Setup::new()
            .defaults(json!({ key: "compiled" }))
            .source(written.clone());
        drop(app.load(setup));
        assert_eq!(app.get_all(), json!({ key: "stage" }));
    }
}

#[test]
fn a_number_that_would_print_differently_stays_text() {
    let print = |text: &str| {
        Stage::new([("APP_N", text)])
            .file("f.json", json!({ "n": 1 }))
            .print("--file f.json --prefix APP")["n"]
            .take()
    };
    for text in ["007", "2.10", "1e3", "1.0", "+1", "12345678901234567890123"] {
        assert_eq!(print(text), text);
    }
    assert_eq!(print("1234567890123456789"), 1_234_567_890_123_456_789_u64);
}

#[test]
fn every_problem_is_reported_at_once() {
    let stage = Stage::new([
        ("APP_SIZE", "lots"),
        ("APP_ON", "maybe"),
        ("APP_HOSTS__5", "x"),
        ("APP_A", "1"),
        ("APP_A__B", "2"),
    ])
    .file("f.json", json!({ "size": 1, "on": true, "hosts": [] }))
    .file("bad.json", "{\n,}");
    let parts = [
        "\"size\" should be a number",
        "APP_SIZE",
        "APP_ON",
        "leaves a gap",
        "APP_HOSTS__5",
        "APP_A and APP_A__B",
        "bad.json is not valid JSON at line 2",
        "gone.json cannot be read",
    ];
    let arguments = "check --file f.json --file bad.json --file gone.json --prefix APP";
    let stderr = stage.fails(arguments, 1, &parts);
    assert_eq!(stderr.lines().count(), 6);
}

#[test]
fn a_secret_is_refused_unless_a_file_has_its_key_or_it_is_allowed() {
    for name in [
        "APP_DB_PASSWORD",
        "APP_DB__PASSWORD",
        "APP_clientSecret",
        "APP_TLS_PRIVATE_KEY",
    ] {
        let stage = Stage::new([(name, "hunter2")]);
        let refusal = stage.fails("explain --prefix APP", 1, &[name, "--allow"]);
        assert!(!refusal.contains("hunter2"));
        let allowed = stage.ok(&format!("print --prefix APP --allow {name}"));
        assert!(allowed.stdout.contains("hunter2"));
    }
    let stage =
        Stage::new([("APP_SHOW_PASSWORD", "on")]).file("f.json", json!({ "showPassword": false }));
    assert_eq!(
        stage.print("--file f.json --prefix APP"),
        json!({ "showPassword": true })
    );
}

#[test]
fn a_template_is_filled_after_parsing_and_unset_members_are_left_out() {
    let template = json!({
        "a": "<$A|${A}>", "d": "${EMPTY:-x:y}", "e": "${GONE:-}", "cost": "$$A $5 $",
        "kept": "x$GONE", "l": ["$EMPTY", "$N", 2], "n": "$N", "$A": true,
    });
    let stage = Stage::new([("A", "\"q\" $B"), ("EMPTY", ""), ("N", "5")])
        .file("f.json", json!({ "kept": "file", "n": 1 }))
        .file("t.json", template);
    assert_eq!(
        stage.print("--file f.json --template t.json"),
        json!({
            "a": "<\"q\" $B|\"q\" $B>", "d": "x:y", "e": "", "cost": "$A $5 $",
            "kept": "file", "l": ["5", 2], "n": 5, "$A": true,
        })
    );
    let stage = Stage::new([]).file(
        "t.json",
        json!({ "a": "${A", "b": "${B-x}", "c": "${C:-${D}}" }),
    );
    stage.fails(
        "print --template t.json",
        1,
        &[
            "\"a\": ${ is never closed",
            "\"b\": expected",
            "\"c\": a default cannot",
        ],
    );
}

#[test]
fn a_map_names_variables_by_its_nesting() {
    let map = json!({
        "a": "A",
        "gone": { "x": "" },
        "o": {
            "b": "",
            "c": { "__name": "C", "__format": "boolean" },
            "n": { "__format": "number" },
            "j": { "__format": "json" },
        },
    });
    let stage = Stage::new([
        ("A", "1"),
        ("o__b", "b"),
        ("o__C", "on"),
        ("o__n", "007"),
        ("o__j", "[null]"),
        ("C", "no"),
    ])
    .file("m.json", &map);
    assert_eq!(
        stage.print("--map m.json"),
        json!({ "a": "1", "o": { "b": "b", "c": true, "n": 7, "j": [null] } })
    );
    Stage::new([("o__j", "{")]).file("m.json", map).fails(
        "print --map m.json",
        1,
        &["\"o.j\" should be JSON", "o__j"],
    );
    let stage = Stage::new([]).file("m.json", json!({ "a": 1, "b": { "__format": "date" } }));
    stage.fails(
        "print --map m.json",
        1,
        &["m.json is not a valid map at \"a\"", "__format must be"],
    );
}

#[test]
fn a_variable_that_is_not_utf8_is_an_error_only_if_it_is_selected() {
    let run = |name: &str| {
        Ran::from(
            Stage::new([])
                .command("print --prefix APP")
                .env(name, OsString::from_vec(vec![0xe9]))
                .current_dir("/")
                .output()
                .unwrap(),
        )
    };
    assert_eq!(run("OTHER").stdout, "{}\n");
    assert_eq!(
        run("APP_A").stderr,
        "milieu: error: the value of the variable APP_A is not UTF-8\n"
    );
}

#[test]
fn input_past_a_limit_is_refused_without_being_read_to_its_end() {
    let stage = Stage::new([("BIG", &"x".repeat(100_000))])
        .file("deep.json", "[".repeat(100_000))
        .file("t.json", json!({ "a": "$BIG".repeat(1_000_000) }));
    for inputs in [
        "--file /dev/zero",
        "--env-file /dev/zero --prefix APP",
        "--schema /dev/zero",
        "--template t.json",
    ] {
        stage.fails(
            &format!("print {inputs}"),
            1,
            &["larger than the limit of 8 MiB"],
        );
    }
    stage.fails("print --file deep.json", 1, &["more than 64 levels"]);
    let name = format!("APP_{}", ["A"; 65].join("__"));
    Stage::new([(&name, "1")]).fails("print --prefix APP", 1, &["more than 64 segments"]);
}

proptest! {
    #![proptest_config(property_config())]

    #[test]
    fn a_template_keeps_any_escaped_text_and_any_value(
        text in "[$&{}A:\\-é ]{0,8}",
        value in "[^\\x00]{1,8}|[${}A]{1,6}",
    ) {
        let template = format!("{0}${{A}}{0}", text.replace('$', "$$"));
        let stage = Stage::new([("A", &value)]).file("t.json", json!({ "v": template }));
        let expected = json!({ "v": format!("{text}{value}{text}") });
        prop_assert_eq!(stage.print("--template t.json"), expected);
    }

    #[test]
    fn any_template_or_map_is_read_or_refused_by_name(
        text in "[${}A_1:\\-é]{0,8}",
        format in "json|number|x",
    ) {
        let stage = Stage::new([("A", &text)])
            .file("t.json", json!({ "v": text }))
            .file("m.json", json!({ "v": { "__name": "A", "__format": format } }));
        let ran = stage.run("print --template t.json --map m.json");
        let is_read = serde_json::from_str::<Value>(&ran.stdout).is_ok();
        let is_refused_by_name = ran.code == Some(1) && ran.stderr.contains("\"v\"");
        prop_assert!(is_read || is_refused_by_name, "{}", ran.stderr);
    }
}
