//! The benchmark `inject`: `milieu inject` beside `envsubst`.
//!
//! The program's one argument is the path of the `milieu` command.

use std::process::Command;

use bench_native::Comparison;

const VARIABLES: usize = 20;
const VALUE: &str = "https://shop.test";
const PAGE: &str = include_str!("../../../../examples/storefront/index.html");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let milieu = std::env::args().nth(1).ok_or("usage: inject MILIEU")?;
    let milieu = std::path::absolute(milieu)?;
    let folder = tempfile::tempdir()?;
    let names: Vec<String> = (0..VARIABLES)
        .map(|index| format!("APP_VALUE{index}"))
        .collect();
    std::fs::write(folder.path().join("page.html"), template(&names))?;

    let mut ours = Command::new(milieu);
    ours.args(["inject", "page.html", "--out", "ours.html"]);
    ours.args(["--prefix", "APP", "--quiet"]);
    let mut theirs = Command::new("sh");
    theirs.args(["-c", "envsubst < page.html > theirs.html"]);
    for command in [&mut ours, &mut theirs] {
        command
            .current_dir(folder.path())
            .envs(names.iter().map(|name| (name, VALUE)));
    }

    Comparison::of(|| run(&mut ours), || run(&mut theirs)).print("inject");
    for output in ["ours.html", "theirs.html"] {
        let page = std::fs::read_to_string(folder.path().join(output))?;
        assert_eq!(page.matches(VALUE).count(), VARIABLES);
    }
    Ok(())
}

/// The shop's page, with an inline block that has an `envsubst` placeholder for each variable.
fn template(names: &[String]) -> String {
    let members: Vec<String> = names
        .iter()
        .map(|name| format!(r#""{name}":"${name}""#))
        .collect();
    let block = format!(
        r#"<script type="application/json" id="milieu-config">{{{}}}</script></head>"#,
        members.join(",")
    );
    PAGE.replace("</head>", &block)
}

fn run(command: &mut Command) {
    assert!(command.status().is_ok_and(|status| status.success()));
}
