//! Checks that the Markdown pages agree with each other and with the code.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

/// The files with this extension in `folder` and, if `is_deep`, in the folders below it.
fn files_in(folder: &Path, extension: &str, is_deep: bool) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() && is_deep {
            files.extend(files_in(&path, extension, true));
        } else if path.extension().is_some_and(|it| it == extension) {
            files.push(path);
        }
    }
    files
}

fn manual() -> Vec<PathBuf> {
    files_in(&root().join("docs"), "md", false)
}

fn all_pages() -> Vec<PathBuf> {
    [manual(), files_in(&root(), "md", false)].concat()
}

/// A page without its blocks of code.
fn prose(page: &Path) -> String {
    read(page).split("\n```").step_by(2).collect()
}

/// The targets of a page's links and pictures, less those on the web.
fn links_in(page: &Path) -> Vec<String> {
    let prose = prose(page);
    let mut links = Vec::new();
    for after_label in prose.split("](").skip(1) {
        let (target, _) = after_label.split_once(')').unwrap();
        if !target.starts_with("https://") {
            links.push(target.to_owned());
        }
    }
    links
}

/// The anchors of a page's headings, as GitHub makes them.
fn anchors_in(page: &Path) -> Vec<String> {
    let mut anchors = Vec::new();
    for heading in prose(page).lines().filter(|line| line.starts_with('#')) {
        let mut anchor = heading.trim_start_matches(['#', ' ']).to_lowercase();
        anchor.retain(|it| it.is_alphanumeric() || " -_".contains(it));
        anchors.push(anchor.replace(' ', "-"));
    }
    anchors
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in all_pages() {
        for link in links_in(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = match file {
                "" => page.clone(),
                _ => page.with_file_name(file),
            };
            let resolves = target.exists()
                && (anchor.is_empty() || anchors_in(&target).iter().any(|it| it == anchor));
            if !resolves {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn the_readme_lists_every_page() {
    let links = links_in(&root().join("README.md"));
    for page in manual() {
        let link = format!("docs/{}", page.file_name().unwrap().display());
        assert!(links.contains(&link), "{link}");
    }
}

#[test]
fn every_block_of_rust_is_a_doc_test() {
    let lists = [
        "docs/snippets.rs",
        "e2e/apps/dioxus-ssr-fixtures/src/lib.rs",
    ];
    let listed = lists.map(|file| read(&root().join(file))).concat();
    for page in all_pages() {
        let text = read(&page);
        let name = page.file_name().unwrap().display().to_string();
        let is_listed =
            listed.contains(&format!("\"{name}\"")) || listed.contains(&format!("/{name}"));
        assert!(is_listed || !text.contains("```rust"), "{name}");
        assert!(!text.contains("```rust,ignore"), "{name}");
    }
}

#[test]
fn troubleshooting_quotes_messages_that_the_code_has() {
    let mut code = String::new();
    for folder in fs::read_dir(root().join("crates")).unwrap() {
        for file in files_in(&folder.unwrap().path().join("src"), "rs", true) {
            // A backslash at the end of a line continues a string.
            for part in read(&file).split("\\\n") {
                code.push_str(part.trim_start());
            }
        }
    }

    let page = read(&root().join("docs/troubleshooting.md"));
    let (with_messages, _) = page.split_once("## There is no message").unwrap();
    let mut quotes = Vec::new();
    for row in with_messages.lines().filter(|line| line.starts_with("| `")) {
        let first_cell = row.split('|').nth(1).unwrap();
        quotes.extend(first_cell.split('`').skip(1).step_by(2));
    }
    assert!(!quotes.is_empty());
    quotes.retain(|quote| !code.contains(quote));
    assert_eq!(quotes, [""; 0]);
}
