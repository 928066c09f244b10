//! Values in the page's own HTML.

use milieu::json;

use crate::Stage;

const INJECT: &str = "inject p.html --prefix APP";

/// A stage whose page has `body` as its body, and whose `v` is `value`.
fn page_with(body: &str, value: &str) -> Stage {
    Stage::new([("APP_V", value)]).file("p.html", format!("<head></head><body>{body}</body>"))
}

fn body_of(stage: &Stage) -> String {
    let page = stage.read("p.html");
    page[page.find("<body>").unwrap() + 6..page.rfind("</body>").unwrap()].to_owned()
}

#[test]
fn values_are_escaped_for_their_place_and_a_second_run_replaces_them() {
    let body = "<p data-milieu='v'>Old</p><meta data-milieu-content='v' content=old>";
    let mut stage = page_with(body, "</p>\"é\" &amp;");
    stage.ok(INJECT);
    let filled = |text| {
        format!("<p data-milieu='v'>{text}</p><meta data-milieu-content='v' content=\"{text}\">")
    };
    assert_eq!(
        body_of(&stage),
        filled("&lt;/p&gt;&quot;&#233;&quot; &amp;amp;")
    );
    stage.variables = vec![("APP_V".into(), "New".into())];
    stage.ok(INJECT);
    assert_eq!(body_of(&stage), filled("New"));
}

#[test]
fn a_number_keeps_its_digits_and_the_schemas_default_stands_in() {
    let stage = page_with(
        r#"<b data-milieu="app.version"></b><i data-milieu="SIZE"></i>"#,
        "",
    )
    .file("f.json", r#"{ "app": { "version": 2.10 } }"#)
    .file(
        "s.json",
        json!({ "properties": { "size": { "default": 6 } } }),
    );
    stage.ok("inject p.html --file f.json --schema s.json --strict");
    assert_eq!(
        body_of(&stage),
        r#"<b data-milieu="app.version">2.10</b><i data-milieu="SIZE">6</i>"#
    );
}

#[test]
fn a_value_that_is_not_set_leaves_the_page_as_it_is_with_a_warning() {
    let body = r#"<p data-milieu="other">Shop</p>"#;
    let stage = page_with(body, "1");
    stage.warns(
        INJECT,
        &["p.html", "data-milieu=\"other\"", "set the value"],
    );
    assert_eq!(body_of(&stage), body);
}

#[test]
fn what_could_run_or_lose_markup_is_refused() {
    for (body, value, cause) in [
        ("<script data-milieu=v></script>", "1", "a script, a style"),
        (
            "<script data-milieu-src=v></script>",
            "/a.js",
            "a script, a style",
        ),
        (
            "<svg><style data-milieu=v></style></svg>",
            "1",
            "a script, a style",
        ),
        (
            "<link rel=STYLESHEET data-milieu-href=v>",
            "/a.css",
            "a script, a style",
        ),
        (
            "<meta http-equiv=refresh data-milieu-content=v>",
            "0",
            "a script, a style",
        ),
        ("<a data-milieu-onclick=v></a>", "1", "only the text"),
        ("<a data-milieu-style=v></a>", "1", "only the text"),
        (
            "<a data-milieu-href=v></a>",
            " Java\tScript:go()",
            "could run",
        ),
        (
            "<iframe data-milieu-src=v></iframe>",
            "data:image/svg+xml,x",
            "could run",
        ),
        ("<img data-milieu=v>", "1", "takes no text"),
        ("<p data-milieu=v>a <b>b</b></p>", "1", "takes no text"),
        ("<div><p data-milieu=v>a</div>", "1", "takes no text"),
    ] {
        let stage = page_with(body, value);
        stage.fails(INJECT, 1, &["p.html", cause]);
        assert_eq!(body_of(&stage), body);
    }
    page_with("<p data-milieu=o></p>", "")
        .file("f.json", json!({ "o": { "a": 1 } }))
        .fails("inject p.html --file f.json", 1, &["a list or an object"]);
}
