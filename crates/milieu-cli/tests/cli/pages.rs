//! Where `inject` puts the inline block and the `<base>`, and which pages it refuses.

use milieu::{Value, json};
use proptest::prelude::*;

use crate::{Stage, property_config};

/// The start tag of the inline block.
const OPEN: &str = r#"<script type="application/json" id="milieu-config">"#;

/// The page after `inject`, with `@` for the inline block.
/// Checks that a second run changes nothing.
fn injected(page: &str, options: &str) -> String {
    let stage = Stage::new([("APP_A", "1")]).file("p.html", page);
    stage.ok(&format!("inject p.html --prefix APP{options}"));
    let once = stage.read("p.html");
    stage.ok(&format!("inject p.html --prefix APP{options}"));
    assert_eq!(stage.read("p.html"), once, "a second run changed the page");
    once.replace(&format!(r#"{OPEN}{{"a":"1"}}</script>"#), "@")
}

#[test]
fn the_block_goes_at_the_end_of_the_head_and_every_other_byte_stays() {
    for expected in [
        "<!DOCTYPE html>\r\n<html><head>\r\n<meta charset=utf-8>\r\n\
         <link href=a integrity='sha384-a+b/='>\r\n@</head><body></body>",
        "\u{feff}<HTML><HEAD><TITLE>a </head> b</TITLE>@</HEAD ><BODY>",
        "<!doctype html><meta charset=utf-8><title>é</title>\
         <script type=module>a('</head><body>')</script>@<div id=app></div>",
        "<head><!-- </head> <script id=milieu-config></script> -->\
         <template><p>x</p></template><noscript><p></noscript>@</head>",
        "<!doctype html><title>t</title>@text",
        "<!doctype html><title>t</title>@",
        "<html>@<body>",
    ] {
        assert_eq!(injected(&expected.replace('@', ""), ""), expected);
    }
}

#[test]
fn an_earlier_block_is_replaced_whole_and_never_stands_before_the_charset() {
    let old = "<SCRIPT ID=milieu-config type=application/json>{\"old\": 1}</SCRIPT>";
    assert_eq!(
        injected(
            &format!("<head><meta charset=utf-8>{old}<link></head><body>{old}"),
            ""
        ),
        "<head><meta charset=utf-8>@<link></head><body>"
    );
    assert_eq!(
        injected(&format!("<head>{old}<meta charset=utf-8></head>"), ""),
        "<head><meta charset=utf-8>@</head>"
    );
}

#[test]
fn the_base_is_set_or_added_before_the_first_url() {
    for (page, expected) in [
        (
            "<head><base href=\"/\" /></head>",
            "<head><base href=\"/shop/\" />@</head>",
        ),
        (
            "<head><BASE target=_top HREF = '/a b'></head>",
            "<head><BASE target=_top href=\"/shop/\">@</head>",
        ),
        (
            "<head><base href=/><link></head>",
            "<head><base href=\"/shop/\"><link>@</head>",
        ),
        (
            "<head><base target=_top></head>",
            "<head><base href=\"/shop/\" target=_top>@</head>",
        ),
        (
            "<head><meta charset=utf-8><link href=a></head>",
            "<head><meta charset=utf-8><base href=\"/shop/\"><link href=a>@</head>",
        ),
        ("<head></head>", "<head><base href=\"/shop/\">@</head>"),
    ] {
        assert_eq!(injected(page, " --base-href /shop"), expected);
    }
    assert!(injected("<head></head>", " --base-href /\"><x").contains("href=\"/&quot;>&lt;x/\""));
    Stage::new([]).fails("inject p.html --base-href shop", 2, &["must start with /"]);
}

#[test]
fn a_page_in_another_charset_keeps_its_bytes_and_gets_ascii() {
    let stage = Stage::new([("APP_A", "é")]);
    std::fs::write(stage.path("p.html"), b"<title>\xe9</title><p>\xe9").unwrap();
    stage.ok("inject p.html --prefix APP");
    assert_eq!(
        std::fs::read(stage.path("p.html")).unwrap(),
        [
            b"<title>\xe9</title>",
            OPEN.as_bytes(),
            br#"{"a":"\u00e9"}</script><p>"#,
            b"\xe9"
        ]
        .concat()
    );
}

#[test]
fn what_is_no_usable_page_is_refused_by_name() {
    for (page, cause) in [
        ("", "is not an HTML page"),
        ("{}", "is not an HTML page"),
        ("<\0h\0", "is UTF-16"),
        ("<head><!-- open", "ends inside a tag"),
        (
            "<head><script id=milieu-config>{",
            "has an inline block that is never closed",
        ),
        ("<div id=milieu-config></div>", "has an element with the id"),
    ] {
        let stage = Stage::new([]).file("p.html", page);
        stage.fails("inject p.html", 1, &[&format!("p.html {cause}")]);
        assert_eq!(stage.read("p.html"), page);
    }
}

/// A pattern for text that could break out of a script element or of a JavaScript string.
const AWKWARD_TEXT: &str =
    "([^\\x00]|</script>|<!--|\u{2028}|\"|\\\\|__proto__|99999999999999999){1,6}";

/// A pattern for pages of tags and comments that need not be balanced or finished.
const TAG_SOUP: &str = "(<head>|</head>|<body>|<script>|</script>|<!--|-->|<title>|</title>|\
                        <template>|</template>|<svg>|<base |<|>|x|\"){1,8}";

proptest! {
    #![proptest_config(property_config())]

    #[test]
    fn any_value_comes_back_from_the_block_and_the_script(value in AWKWARD_TEXT) {
        let stage = Stage::new([("APP_V", &value)]).file("p.html", "<head></head>");
        stage.ok("inject p.html --prefix APP");
        stage.ok("write e.js --global g --prefix APP");
        let page = stage.read("p.html");
        let script = stage.read("e.js");
        let after_start_tag = page.strip_prefix(&format!("<head>{OPEN}")).unwrap();
        let block = after_start_tag.strip_suffix("</script></head>").unwrap();
        prop_assert!(block.is_ascii() && !block.contains('<'));
        prop_assert_eq!(serde_json::from_str::<Value>(block).unwrap(), json!({ "v": value }));
        prop_assert_eq!(script, format!("window.g = {block};\n"));
    }

    #[test]
    fn any_markup_is_refused_or_kept_byte_for_byte(page in TAG_SOUP) {
        let stage = Stage::new([]).file("p.html", &page);
        let code = stage.run("inject p.html").code;
        let after = stage.read("p.html");
        let expected_code = if after == page { 1 } else { 0 };
        prop_assert_eq!(code, Some(expected_code));
        prop_assert_eq!(after.replacen(&format!("{OPEN}{{}}</script>"), "", 1), page);
    }
}
