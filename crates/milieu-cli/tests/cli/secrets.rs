//! Values that look like secrets, and those that only seem to.

use milieu::json;

use crate::Stage;

/// A secret stays one when the telling word is not last in its name.
#[test]
fn secret_key() {
    let stage = Stage::new([("APP_SECRET_KEY", "made-up-plum")]);
    stage.refuses_secret("print --prefix APP", "APP_SECRET_KEY");
}

/// The name is harmless and the value is not.
#[test]
fn a_url_with_a_password() {
    let stage = Stage::new([(
        "APP_DATABASE_URL",
        "postgres://shop:made-up-fig@db.shop.test:5432/shop",
    )]);
    stage.refuses_secret("print --prefix APP", "APP_DATABASE_URL");
}

/// A further segment does not make a password public.
#[test]
fn nested_below_password() {
    let stage = Stage::new([("APP_DB_PASSWORD__PRIMARY", "made-up-lime")]);
    stage.refuses_secret("print --prefix APP", "APP_DB_PASSWORD__PRIMARY");
}

/// A member is as secret as a variable of that name would be.
#[test]
fn inside_a_json_value() {
    let stage = Stage::new([(
        "APP_AUTH",
        r#"{"clientId":"shop","clientSecret":"made-up-date"}"#,
    )])
    .file("config.json", json!({ "auth": { "clientId": "dev" } }));
    stage.refuses_secret("print --prefix APP --file config.json", "APP_AUTH");
}

/// A wider guard must not stop containers that publish nothing secret.
#[test]
fn public_names_keep_working() {
    let stage = Stage::new([
        ("APP_STRIPE_PUBLISHABLE_KEY", "pk_test_example"),
        ("APP_TOKEN_URL", "https://id.shop.test/token"),
        ("APP_PASSWORD_MIN_LENGTH", "12"),
        (
            "APP_SENTRY_DSN",
            "https://0123abcd@o1.ingest.errors.test/42",
        ),
    ]);
    let expected = json!({
        "passwordMinLength": "12",
        "sentryDsn": "https://0123abcd@o1.ingest.errors.test/42",
        "stripePublishableKey": "pk_test_example",
        "tokenUrl": "https://id.shop.test/token",
    });
    assert_eq!(stage.print_quietly("--prefix APP"), expected);
}

/// A port, a package version and a mail address only resemble user info.
#[test]
fn colons_and_at_signs_that_are_no_password() {
    let stage = Stage::new([
        (
            "APP_CDN",
            "https://cdn.shop.test:8443/npm/icons@2.1/all.css",
        ),
        ("APP_CONTACT", "mailto:help@shop.test"),
    ]);
    let expected = json!({
        "cdn": "https://cdn.shop.test:8443/npm/icons@2.1/all.css",
        "contact": "mailto:help@shop.test",
    });
    assert_eq!(stage.print_quietly("--prefix APP"), expected);
}

/// The operator has the last word, for names and for values.
#[test]
fn allow_publishes() {
    let stage = Stage::new([
        ("APP_SECRET_KEY", "demo"),
        ("APP_DEMO_URL", "https://guest:guest@demo.shop.test"),
    ]);
    let expected = json!({
        "demoUrl": "https://guest:guest@demo.shop.test",
        "secretKey": "demo",
    });
    assert_eq!(
        stage.print_quietly("--prefix APP --allow APP_SECRET_KEY --allow APP_DEMO_URL"),
        expected
    );
}

#[test]
fn a_secret_stops_every_output_and_the_command() {
    let stage = Stage::new([
        ("APP_AWS_SECRET_ACCESS_KEY", "made-up-pear"),
        ("APP_TITLE", "Shop"),
    ])
    .file("index.html", "<head></head>");
    for output in ["inject index.html", "write out.json"] {
        stage.refuses_secret(
            &format!("{output} --prefix APP -- touch started"),
            "APP_AWS_SECRET_ACCESS_KEY",
        );
    }
    assert_eq!(stage.read("index.html"), "<head></head>");
    assert!(!stage.path("out.json").exists() && !stage.path("started").exists());
}

#[test]
fn secrets_by_name_and_by_value() {
    for (name, value) in [
        ("APP_DB_PASSWORD", "made-up"),
        ("APP_DBPASSWORD_2", "made-up"),
        ("APP_SECRET_KEY_BASE", "made-up"),
        ("APP_PRIVATE_KEY_PEM", "made-up"),
        ("APP_JWT_SIGNING_KEY", "made-up"),
        ("APP_SERVICE_ROLE_KEY", "made-up"),
        ("APP_PASSWORD__ADMIN", "made-up"),
        ("APP_CACHE", "redis://:made-up@cache"),
        ("APP_DB", "postgres://shop:made-up/too@db/shop"),
        ("APP_DB", "Server=db; Password=made-up"),
        ("APP_MIRRORS", "https://a.test, https://ann:made-up@b.test"),
        ("APP_USERS", r#"[{ "password": "made-up" }]"#),
        ("APP_TLS", "-----BEGIN EC PRIVATE KEY-----\nmade-up"),
        ("APP_PAYMENT", "sk_live_made-up-made-up"),
    ] {
        Stage::new([(name, value)]).refuses_secret("print --prefix APP", name);
    }
}

#[test]
fn a_boolean_or_a_fact_about_a_secret_is_none() {
    for (name, value) in [
        ("APP_SHOW_PASSWORD", "true"),
        ("APP_ASK_FOR_SECRET", "Off"),
        ("APP_PASSWORD__MIN_LENGTH", "12"),
        ("APP_FORGOT_PASSWORD_URL", "/forgot?password=true"),
        ("APP_MAPS_API_KEY", "public"),
        ("APP_SECRETARY", "Nora"),
        ("APP_API", "http://[::1]:8080/@ann"),
    ] {
        let values = Stage::new([(name, value)]).print_quietly("--prefix APP");
        assert!(values.to_string().contains(value));
    }
}

#[test]
fn a_doubtful_name_and_what_the_operator_wrote_down_get_a_warning() {
    Stage::new([("APP_SECRET_SANTA", "Nora")])
        .warns("print --prefix APP", &["--allow APP_SECRET_SANTA"]);
    let stage = Stage::new([("DB_PASSWORD", "made-up"), ("WORD", "made-up")])
        .file("m.json", json!({ "a": "DB_PASSWORD" }))
        .file("t.json", json!({ "db": "mysql://shop:${WORD}@db" }))
        .file("f.json", json!({ "db": "mysql://shop:made-up@db" }));
    for (inputs, name) in [
        ("--map m.json", "DB_PASSWORD"),
        ("--template t.json", "db"),
        ("--file f.json", "db"),
    ] {
        stage.warns(&format!("check {inputs}"), &[&format!("--allow {name}")]);
        stage.print_quietly(&format!("{inputs} --allow {name}"));
    }
}

#[test]
fn a_template_does_not_publish_a_variable_that_holds_a_password() {
    Stage::new([("DB", "mysql://shop:made-up@db")])
        .file("t.json", json!({ "db": "$DB" }))
        .refuses_secret("print --template t.json", "DB");
}

#[test]
fn a_schema_error_quotes_no_text() {
    let schema =
        json!({ "properties": { "apiUrl": { "type": "string", "pattern": "^https://" } } });
    for value in ["made-up", "http://shop:made-up@api.shop.test"] {
        let stage = Stage::new([("APP_API_URL", value)]).file("s.json", &schema);
        let stderr = stage.fails("print --prefix APP --schema s.json", 1, &["APP_API_URL"]);
        assert!(!stderr.contains("made-up"), "{stderr}");
    }
}
