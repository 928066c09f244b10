//! `milieu example` as Markdown and as TOML.

use std::collections::BTreeMap;

use milieu::{Configuration, json};
use serde::Deserialize;

use crate::Stage;

/// The shop's settings.
#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Shop {
    /// Its name, in `<h1>` | `<title>`.
    name: String,
    /// How mail is sent.
    mail: Mail,
    backup: Option<Server>,
    #[serde(default)]
    mirrors: Vec<Server>,
    #[serde(default)]
    regions: BTreeMap<String, Server>,
}

#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Mail {
    #[milieu(default = "a \"b\"")]
    sender: String,
}

#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Server {
    /// Where it listens.
    #[milieu(default = 80)]
    port: u16,
    fallback: Option<Box<Server>>,
}

fn example(format: &str) -> String {
    let stage = Stage::new([]).file("schema.json", Shop::schema());
    stage
        .ok(&format!("example --schema schema.json --format {format}"))
        .stdout
}

#[test]
fn markdown_has_each_setting_and_section_and_the_fields_of_items() {
    let markdown = example("markdown");
    for part in [
        "# Settings\n\nThe shop's settings.\n",
        "| `name` | `APP_NAME` | string | required | Its name, in `<h1>` \\| `<title>`. |\n",
        "## `mail`\n\nHow mail is sent.\n",
        "| `mirrors[].port` | `APP_MIRRORS__0__PORT` | integer | `80` | Where it listens. |\n",
        "| `regions.<name>.port` | `APP_REGIONS__NAME__PORT` |",
        "| `backup.fallback` |",
    ] {
        assert!(markdown.contains(part), "{part} in {markdown}");
    }
}

#[test]
fn toml_sets_nothing_as_it_is_and_fits_the_schema_once_its_lines_are_uncommented() {
    let toml = example("toml");
    for part in [
        "# How mail is sent.\n# [mail]\n",
        "# Where it listens.\n# Optional; integer. Variable: APP_BACKUP__PORT\n",
    ] {
        assert!(toml.contains(part), "{part} in {toml}");
    }
    let is_toml = |line: &&str| line.starts_with('[') || line.contains(" = ");
    let lines = toml
        .lines()
        .map(|line| line.trim_start_matches("# "))
        .filter(is_toml);
    let stage = Stage::new([])
        .file("schema.json", Shop::schema())
        .file("a.toml", &toml)
        .file("b.toml", lines.collect::<Vec<_>>().join("\n"));
    assert_eq!(stage.print("--file a.toml"), json!({}));
    let server = json!({ "port": 80, "fallback": {} });
    assert_eq!(
        stage.print_quietly("--file b.toml --schema schema.json"),
        json!({ "name": "", "mail": { "sender": "a \"b\"" }, "backup": server, "mirrors": [server], "regions": { "name": server } })
    );
}
