//! The row `inject`. Its argument is the `milieu` command.

use std::process::Command;

use bench_native::Comparison;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (milieu, folder) = (
        std::path::absolute(std::env::args().nth(1).ok_or("usage: inject MILIEU")?)?,
        tempfile::tempdir()?,
    );
    let names: Vec<String> = (0..20).map(|index| format!("APP_VALUE{index}")).collect();
    let members: Vec<String> = names
        .iter()
        .map(|name| format!(r#""{name}":"${name}""#))
        .collect();
    let block = format!(
        r#"<script type="application/json" id="milieu-config">{{{}}}</script></head>"#,
        members.join(",")
    );
    std::fs::write(
        folder.path().join("page.html"),
        include_str!("../../../../examples/storefront/index.html").replace("</head>", &block),
    )?;

    let (mut ours, mut theirs) = (Command::new(milieu), Command::new("sh"));
    ours.args([
        "inject",
        "page.html",
        "--out",
        "ours.html",
        "--prefix",
        "APP",
        "--quiet",
    ]);
    theirs.args(["-c", "envsubst < page.html > theirs.html"]);
    for command in [&mut ours, &mut theirs] {
        command
            .current_dir(folder.path())
            .envs(names.iter().map(|name| (name, "https://shop.test")));
    }
    let run =
        |command: &mut Command| assert!(command.status().is_ok_and(|status| status.success()));
    Comparison::of(|| run(&mut ours), || run(&mut theirs)).print("inject");
    for page in ["ours.html", "theirs.html"] {
        assert_eq!(
            std::fs::read_to_string(folder.path().join(page))?
                .matches("https://shop.test")
                .count(),
            20
        );
    }
    Ok(())
}
