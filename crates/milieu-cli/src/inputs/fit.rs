//! Giving the scalars of a TOML or YAML file the types that the schema asks for.
//!
//! `version: 2.10` may be a text and `labs: no` a boolean. An app's field decides that, and so here
//! its schema does.

use milieu::{Document, Error, Path};

use super::convert::Hints;
use crate::schema::{Schema, type_of};

/// A scalar that cannot be converted stays, and validation then reports it.
pub fn fit_to_schema(values: Document, schema: &Schema) -> Result<Document, Error> {
    values.convert_scalars(|path, scalar| fit(path, scalar, schema))
}

fn fit(path: &Path, scalar: &Document, schema: &Schema) -> Option<Document> {
    let hints = Hints::at(path, Some(schema), None);
    let wanted = hints.place.as_ref()?.types();
    let present = type_of(&scalar.to_value());
    let is_integer = present == "number" && wanted.contains(&"integer");
    if wanted.is_empty() || wanted.contains(&present) || is_integer {
        return None;
    }
    let text: String = scalar.read().ok()??;
    // A template's placeholder is converted once it has been filled in.
    if text.contains('$') {
        return None;
    }
    let converted = hints.convert(&text).ok().flatten();
    converted.or_else(|| hints.convert(&number_in_yaml(scalar)?).ok()?)
}

/// The number that only a YAML scalar is, such as `0o640` or `.inf`, in the form of a variable's.
fn number_in_yaml(scalar: &Document) -> Option<String> {
    match scalar.read::<i128>() {
        Ok(whole) => Some(whole?.to_string()),
        Err(_) => Some(scalar.read::<f64>().ok()??.to_string()),
    }
}
