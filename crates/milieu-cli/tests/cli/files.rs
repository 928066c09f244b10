//! Input files: optional ones, profiles, and those that are no JSON.

use milieu::json;

use crate::Stage;

/// Files named in the .NET manner exist as they are typed.
#[test]
fn profile_a_capital_in_the_file_s_name() {
    let stage = Stage::new([]).file("c.Production.json", json!({ "stage": "live" }));
    let expected = json!({ "stage": "live" });
    assert_eq!(
        stage.print_quietly("--file c.{profile}.json --profile Production"),
        expected
    );
}

/// The lower-case file is still found.
#[test]
fn profile_a_capital_in_the_profile_alone() {
    let stage = Stage::new([]).file("c.production.json", json!({ "stage": "live" }));
    let expected = json!({ "stage": "live" });
    assert_eq!(
        stage.print_quietly("--file c.{profile}.json --profile Production"),
        expected
    );
}

/// One env file for each stage is the usual layout.
#[test]
fn profile_in_an_env_file_s_name() {
    let stage = Stage::new([]).file(".env.qa", "APP_STAGE=qa\n");
    let expected = json!({ "stage": "qa" });
    assert_eq!(
        stage.print_quietly("--prefix APP --env-file .env.{profile} --profile qa"),
        expected
    );
}

/// The error should say what the file is, and not only that it is no JSON.
#[test]
fn another_format_under_a_name_that_does_not_say_so() {
    let stage = Stage::new([])
        .file("a.conf", "api:\n  url: /api\n")
        .file("b.conf", "url = \"/api\"\n");
    stage.fails("print --file a.conf", 1, &["a.conf", "ends in .yaml"]);
    stage.fails("print --file b.conf", 1, &["b.conf", "ends in .toml"]);
}

/// Those who come from an env.js will try it.
#[test]
fn a_script() {
    let stage = Stage::new([]).file("env.js", "window.__env = {\"apiUrl\": \"/api\"};\n");
    stage.fails("print --file env.js", 1, &["env.js", "a script"]);
}

/// An image's blank defaults must not wipe the file's values.
#[test]
fn empty_variables_over_a_mounted_file() {
    let stage = Stage::new([("APP_API_URL", ""), ("APP_PAGE_SIZE", "")]).file(
        "config.json",
        json!({ "apiUrl": "https://api.shop.test", "pageSize": 9 }),
    );
    let expected = json!({ "apiUrl": "https://api.shop.test", "pageSize": 9 });
    assert_eq!(
        stage.print_quietly("--prefix APP --file config.json"),
        expected
    );
}

#[test]
fn a_folder_where_the_file_should_be() {
    Stage::new([]).file("config.json/inside", "").fails(
        "print --file config.json",
        1,
        &["config.json", "Docker makes a folder"],
    );
}

#[test]
fn optional_files_may_be_missing_and_keep_their_place_among_the_others() {
    let stage = Stage::new([])
        .file("a.json", json!({ "x": "a", "y": "a" }))
        .file("b.json", json!({ "x": "b", "y": "b" }))
        .file("c.json", json!({ "x": "c" }))
        .file("a.env", "APP_Z=a")
        .file("b.env", "APP_Z=b")
        .file("broken.json", "{");
    let inputs = "--file a.json --optional-file b.json --optional-file gone.json --file c.json \
                  --optional-file {profile}.json --optional-env-file a.env --env-file b.env \
                  --optional-env-file gone.env --prefix APP";
    assert_eq!(
        stage.print_quietly(inputs),
        json!({ "x": "c", "y": "b", "z": "b" })
    );
    stage.fails("print --optional-file broken.json", 1, &["broken.json"]);
}

#[test]
fn explain_names_the_env_file() {
    let stage = Stage::new([])
        .file("common.env", "APP_REGION=north")
        .file("stage.env", "APP_TITLE=Shop");
    let ran = stage.ok("explain title --prefix APP --env-file common.env --env-file stage.env");
    assert_eq!(
        ran.stdout,
        "title = \"Shop\" from APP_* (APP_TITLE in stage.env)\n"
    );
}

#[test]
fn explain_answers_despite_an_error_elsewhere() {
    let stage = Stage::new([("APP_TITLE", "Shop"), ("APP_PAGE_SIZE", "lots")])
        .file("config.json", json!({ "title": "Dev", "pageSize": 9 }));
    let ran = stage.run("explain title --prefix APP --file config.json");
    assert_eq!(
        ran.stdout,
        "title = \"Shop\" from APP_* (APP_TITLE)\n  hides \"Dev\" from config.json\n"
    );
    assert_eq!(ran.code, Some(1));
    assert!(ran.stderr.contains("APP_PAGE_SIZE"));
}
