//! Holds the workspace's crates to the layers that `docs/architecture.md` shows.
//!
//! The check reads source text. It relies on one convention, which it checks as well: code imports
//! another top-level module as `crate::module`, never through a re-export at the crate's root.

#![allow(clippy::unwrap_used)]

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

#[test]
fn each_layer_imports_only_from_those_before_it() {
    for name in ["milieu", "milieu-sources"] {
        let graph = ImportGraph::of_crate(&crates_folder().join(name));
        assert_eq!(graph.upward_imports(), [""; 0], "in {name}");
    }
}

#[test]
fn no_crate_has_modules_that_import_each_other() {
    for folder in children(&crates_folder()) {
        let graph = ImportGraph::of_crate(&folder);
        assert_eq!(graph.modules_on_circles(), [""; 0], "in {folder:?}");
    }
}

#[test]
fn the_check_finds_an_upward_import_and_a_circle() {
    let mut graph = ImportGraph::new("mod low;\npub mod middle;\nmod high;\nmod free;");
    graph.add_file("low", 1, "use crate::{high::Thing, low};");
    graph.add_file("middle", 2, "use super::super::low; // crate::free");
    graph.add_file("high", 1, "fn f() { crate::middle::g() }");
    assert_eq!(graph.upward_imports(), ["low imports high"]);
    assert_eq!(graph.modules_on_circles(), ["low", "middle", "high"]);
}

#[test]
#[should_panic(expected = "import from the module that defines it")]
fn the_check_refuses_an_import_through_the_root() {
    ImportGraph::new("mod low;").add_file("low", 1, "use crate::Thing;");
}

/// Which top-level modules of one crate import which.
struct ImportGraph {
    /// In the order in which the crate's root declares them.
    modules: Vec<String>,
    imports: BTreeMap<String, BTreeSet<String>>,
}

impl ImportGraph {
    fn of_crate(folder: &Path) -> Self {
        let source = folder.join("src");
        let root = fs::read_to_string(source.join("lib.rs"))
            .or_else(|_| fs::read_to_string(source.join("main.rs")))
            .unwrap();
        let mut graph = Self::new(&root);
        for file in files_beneath(&source) {
            let relative = file.strip_prefix(&source).unwrap().with_extension("");
            let mut names: Vec<&str> = relative.iter().flat_map(|name| name.to_str()).collect();
            names.pop_if(|name| *name == "mod");
            if graph.position(names[0]).is_some() {
                graph.add_file(names[0], names.len(), &fs::read_to_string(&file).unwrap());
            }
        }
        graph
    }

    fn new(root: &str) -> Self {
        let modules: Vec<String> = root
            .lines()
            .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod "))
            .filter_map(|rest| rest.strip_suffix(';'))
            // A prelude only repeats the root's exports, so importing from it is refused too.
            .filter(|name| *name != "prelude")
            .map(str::to_owned)
            .collect();
        assert!(!modules.is_empty());
        Self {
            modules,
            imports: BTreeMap::new(),
        }
    }

    /// Adds the imports of a file that belongs to `module`, and lies `depth` modules below the root.
    fn add_file(&mut self, module: &str, depth: usize, text: &str) {
        let code = without_comments_and_tests(text);
        for root_prefix in ["crate::".to_owned(), "super::".repeat(depth)] {
            for (start, _) in code.match_indices(&root_prefix) {
                for imported in imported_names(&code[start + root_prefix.len()..]) {
                    self.add_import(module, imported);
                }
            }
        }
    }

    fn add_import(&mut self, module: &str, imported: &str) {
        assert!(
            self.position(imported).is_some(),
            "{module} names `crate::{imported}`; import from the module that defines it"
        );
        if imported != module {
            let imports = self.imports.entry(module.to_owned()).or_default();
            imports.insert(imported.to_owned());
        }
    }

    fn upward_imports(&self) -> Vec<String> {
        let mut found = Vec::new();
        for (module, imports) in &self.imports {
            for imported in imports {
                if self.position(imported) > self.position(module) {
                    found.push(format!("{module} imports {imported}"));
                }
            }
        }
        found
    }

    fn modules_on_circles(&self) -> Vec<&str> {
        let modules = self.modules.iter().map(String::as_str);
        modules
            .filter(|module| self.reachable_from(module).contains(module))
            .collect()
    }

    fn reachable_from<'a>(&'a self, start: &'a str) -> BTreeSet<&'a str> {
        let mut reached = BTreeSet::new();
        let mut to_visit = vec![start];
        while let Some(module) = to_visit.pop() {
            for imported in self.imports.get(module).into_iter().flatten() {
                if reached.insert(imported.as_str()) {
                    to_visit.push(imported);
                }
            }
        }
        reached
    }

    fn position(&self, module: &str) -> Option<usize> {
        self.modules.iter().position(|other| other == module)
    }
}

fn without_comments_and_tests(text: &str) -> String {
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = before_tests.lines();
    let code: Vec<&str> = lines.flat_map(|line| line.split("//").next()).collect();
    code.join("\n")
}

/// The modules that `a::B` or `{a, b::C}` starts with.
fn imported_names(text: &str) -> Vec<&str> {
    let Some(group) = text.strip_prefix('{') else {
        return vec![leading_name(text)];
    };
    let members = group.split('}').next().unwrap().split(',').map(str::trim);
    let members = members.filter(|member| !member.is_empty());
    members.map(leading_name).collect()
}

fn leading_name(text: &str) -> &str {
    let is_boundary = |character: char| !character.is_alphanumeric() && character != '_';
    text.split(is_boundary).next().unwrap()
}

fn crates_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn children(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

fn files_beneath(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for child in children(folder) {
        if child.is_dir() {
            files.extend(files_beneath(&child));
        } else if child.extension().is_some_and(|extension| extension == "rs") {
            files.push(child);
        }
    }
    files
}
