//! Values as Docker, Kubernetes, shells and `.env` files hand them over.

use milieu::json;

use crate::Stage;

/// A value made with echo ends in one.
#[test]
fn a_final_newline() {
    let stage = Stage::new([("APP_CLIENT_ID", "shop-web\n")]);
    stage.warns("print --prefix APP", &["APP_CLIENT_ID", "line break"]);
}

/// Split at its commas, it gives items that hold brackets.
#[test]
fn a_quoted_json_list() {
    let stage = Stage::new([("APP_ZONES", r#"'["north","south"]'"#)])
        .file("config.json", json!({ "zones": ["west"] }));
    stage.warns(
        "print --prefix APP --file config.json",
        &["APP_ZONES", "quotes"],
    );
}

/// It stays as written when the other variable comes later.
#[test]
fn a_reference_that_kubernetes_left() {
    let stage = Stage::new([
        ("APP_API_URL", "https://$(API_HOST)/v1"),
        ("API_HOST", "api.shop.test"),
    ]);
    stage.warns("print --prefix APP", &["APP_API_URL", "reference"]);
}

/// They are ordinary text.
#[test]
fn quotes_and_lines_inside_a_value() {
    let stage = Stage::new([
        ("APP_MOTTO", r#"Say "hello" to Nora's"#),
        ("APP_HOURS", "open\ndaily"),
    ]);
    let expected = json!({ "hours": "open\ndaily", "motto": "Say \"hello\" to Nora's" });
    assert_eq!(stage.print_quietly("--prefix APP"), expected);
}

/// Compose and shells expand it, so the author expects that.
#[test]
fn env_file_a_reference_to_another_line() {
    let stage = Stage::new([]).file(
        "stage.env",
        "HOST=shop.test\nAPP_API_URL=https://${HOST}/api\n",
    );
    stage.warns(
        "print --prefix APP --env-file stage.env",
        &["APP_API_URL in stage.env", "never expanded"],
    );
}

/// The value is cut, and ends in a backslash.
#[test]
fn env_file_a_continued_line() {
    let stage = Stage::new([]).file("stage.env", "APP_SEARCH=/find?a=1&\\\nb=2\n");
    stage.warns(
        "print --prefix APP --env-file stage.env",
        &["APP_SEARCH in stage.env", "backslash"],
    );
}

/// The whole value is taken for a comment.
#[test]
fn env_file_a_colour_after_a_space() {
    let stage = Stage::new([]).file("stage.env", "APP_TITLE = Shop\nAPP_INK = #ff8800\n");
    stage.warns(
        "print --prefix APP --env-file stage.env",
        &["APP_INK in stage.env", "comment"],
    );
}

/// Scripts that export variables quote it so; read it, or say how to write it.
#[test]
fn env_file_an_apostrophe_as_shells_write_it() {
    let stage = Stage::new([]).file("stage.env", "APP_MOTTO='it'\\''s'\n");
    let expected = json!({ "motto": "it's" });
    assert_eq!(
        stage.print_quietly("--prefix APP --env-file stage.env"),
        expected
    );
}

/// Compose passes unset variables as empty, and the file's value is lost with no word.
#[test]
fn env_file_beneath_an_empty_variable() {
    let stage = Stage::new([("APP_API_URL", "")]).file(
        "stage.env",
        "APP_TITLE=Shop\nAPP_API_URL=https://api.shop.test\n",
    );
    stage.warns(
        "print --prefix APP --env-file stage.env",
        &["APP_API_URL", "hides the value in stage.env"],
    );
}

/// What reads rightly today needs no remark.
#[test]
fn env_file_dollars_hashes_and_comments() {
    let stage = Stage::new([]).file(
        "stage.env",
        "# The stage\r\n\r\nAPP_PRICE=US$5\r\nAPP_INK=#ff8800 # orange\r\nAPP_ROUTE=/#/cart  \r\n",
    );
    let expected = json!({ "ink": "#ff8800", "price": "US$5", "route": "/#/cart" });
    assert_eq!(
        stage.print_quietly("--prefix APP --env-file stage.env"),
        expected
    );
}

/// The one stays literal, and the other is no value.
#[test]
fn env_file_single_quotes_and_a_comment_alone() {
    let stage = Stage::new([]).file(
        "stage.env",
        "APP_PATTERN='${name}'\nAPP_BANNER= # none yet\n",
    );
    let expected = json!({ "pattern": "${name}" });
    assert_eq!(
        stage.print_quietly("--prefix APP --env-file stage.env"),
        expected
    );
}

/// The process's own variable wins.
#[test]
fn env_file_a_line_that_names_itself() {
    let stage = Stage::new([("APP_API_HOST", "api.shop.test")])
        .file("stage.env", "APP_API_HOST=$APP_API_HOST\n");
    let expected = json!({ "apiHost": "api.shop.test" });
    assert_eq!(
        stage.print_quietly("--prefix APP --env-file stage.env"),
        expected
    );
}

#[test]
fn what_dockers_env_files_keep_is_warned_about_unless_it_is_allowed() {
    for (value, cause) in [
        ("\"https://api.shop.test\"", "quotes"),
        ("/api # live", "comment"),
        ("/api ", "space"),
    ] {
        let stage = Stage::new([("APP_API_URL", value)]);
        stage.warns("print --prefix APP", &["APP_API_URL", cause]);
        let values = stage.print_quietly("--prefix APP --allow APP_API_URL");
        assert_eq!(values, json!({ "apiUrl": value }));
    }
}

#[test]
fn the_example_reads_back_and_says_where_docker_differs() {
    let defaults =
        json!({ "motto": "It's #1, \"truly\"", "zones": ["north", "south"], "ink": "#ff8800" });
    let schema = json!({ "properties": {
        "motto": { "type": "string", "default": defaults["motto"] },
        "zones": { "type": "array", "default": defaults["zones"] },
        "ink": { "type": "string", "default": defaults["ink"] },
    } });
    let stage = Stage::new([]).file("s.json", schema);
    let example = stage.ok("example --schema s.json").stdout;
    assert!(example.contains("leave the quotes out.\n# APP_INK='#ff8800'"));
    let stage = stage.file(".env", example.replace("# APP_", "APP_"));
    assert_eq!(
        stage.print_quietly("--prefix APP --schema s.json --env-file .env"),
        defaults
    );
}

#[test]
fn keep_empty_clears_text_a_list_and_what_may_be_null() {
    let stage = Stage::new([("APP_BANNER", ""), ("APP_ZONES", ""), ("APP_LIMIT", ""), ("NOTE", "")])
        .file("f.json", json!({ "banner": "Sale", "zones": ["north"], "limit": 3, "note": "a" }))
        .file("t.json", json!({ "note": "$NOTE", "sign": "${NOTE:-Fern}" }))
        .file(".env", "APP_BANNER=Older")
        .file("s.json", json!({ "properties": { "limit": { "type": ["integer", "null"] } }, "additionalProperties": true }));
    let inputs = "--file f.json --template t.json --env-file .env --prefix APP --keep-empty";
    assert_eq!(
        stage.print_quietly(&format!("{inputs} --schema s.json")),
        json!({ "banner": "", "zones": [], "limit": null, "note": "", "sign": "Fern" })
    );
    stage.warns(&format!("print {inputs}"), &["APP_LIMIT is empty"]);
}
