//! The input `--file`: a document whose values are taken as they stand.

use milieu::{Document, Error, Path, TextReplacement};

use super::context::Context;
use super::{placeholders, secrets};
use crate::schema::Schema;

/// The values of a file. `name` is the file's name in messages.
pub fn read(name: &str, document: Document, context: &mut Context<'_>) -> Result<Document, Error> {
    let values = document.to_value();
    secrets::check_file(name, &Path::root(), &values, context);
    secrets::check_names_in_file(name, &values, context);
    document.replace_texts(|path, text| {
        if is_link_to_schema(path, context) {
            return TextReplacement::Remove;
        }
        if let Some(variable) = placeholders::first_placeholder(text)
            && !context.is_allowed(&path.to_string())
        {
            context.report.findings.warn(format_args!(
                "{name} has a placeholder for {variable} at \"{path}\", which is published as it \
                 stands; pass the file with --template to fill it in"
            ));
        }
        TextReplacement::Keep
    })
}

/// Editors find a file's schema by its `$schema`, which is no value of the app's.
pub fn is_link_to_schema(path: &Path, context: &Context<'_>) -> bool {
    let lacks_key = |schema: &Schema| schema.root().spelling("$schema").is_none();
    path.segments().eq(["$schema"]) && context.schema.is_some_and(lacks_key)
}
