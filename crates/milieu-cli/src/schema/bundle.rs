//! Making one schema of several files.
//!
//! Each file that a `$ref` names is copied into the root's `$defs`, and the references are
//! rewritten to point there. The validator and `Place` then need to follow only pointers.

use std::path::{Path, PathBuf};

use milieu::{Error, Value};
use percent_encoding::percent_decode_str;

use super::subschemas;

/// The schema in `file`, with all the files that it refers to. `read` reads one file.
pub fn bundle(file: &Path, read: impl Fn(&Path) -> Result<Value, Error>) -> Result<Value, Error> {
    let mut root = read(file)?;
    let mut files = Files(vec![file.to_owned()]);
    files.rewrite(&mut root, 0);

    let mut index = 1;
    while let Some(path) = files.0.get(index) {
        let mut part = read(path)?;
        files.rewrite(&mut part, index);
        if let Some(keywords) = part.as_object_mut() {
            // With an id of its own, the part's pointers would start from the part.
            keywords.remove("$id");
            keywords.remove("$schema");
        }
        // The validator refuses `$defs` that are no object.
        if root["$defs"].is_null() || root["$defs"].is_object() {
            root["$defs"][definition_name(index)] = part;
        }
        index += 1;
    }
    Ok(root)
}

/// The files that have been found so far, the root first.
struct Files(Vec<PathBuf>);

impl Files {
    /// Rewrites each reference in `schema`, which is a part of the file at `index`.
    fn rewrite(&mut self, schema: &mut Value, index: usize) {
        subschemas::for_each(schema, &mut |keywords| {
            if let Some(Value::String(reference)) = keywords.get_mut("$ref")
                && let Some(pointer) = self.resolve(reference, index)
            {
                *reference = pointer;
            }
        });
    }

    /// The reference within the bundle. `None` if it names no file that exists; it may then name
    /// an `$id`, which the validator finds.
    fn resolve(&mut self, reference: &str, from: usize) -> Option<String> {
        let (name, fragment) = reference.split_once('#').unwrap_or((reference, ""));
        let mut index = from;
        if !name.is_empty() {
            let name = percent_decode_str(name).decode_utf8().ok()?;
            let path = self.0[from].parent()?.join(&*name);
            let canonical = path.canonicalize().ok()?;
            let is_same = |known: &PathBuf| known.canonicalize().is_ok_and(|it| it == canonical);
            index = self.0.iter().position(is_same).unwrap_or(self.0.len());
            if index == self.0.len() {
                self.0.push(path);
            }
        }
        let is_anchor = !fragment.is_empty() && !fragment.starts_with('/');
        if index == 0 || is_anchor {
            Some(format!("#{fragment}"))
        } else {
            Some(format!("#/$defs/{}{fragment}", definition_name(index)))
        }
    }
}

fn definition_name(index: usize) -> String {
    format!("milieu-file-{index}")
}
