//! Reading the literal of a `#[milieu(default = …)]`.

use std::sync::Arc;

use super::description::{Boxed, Literal};
use crate::deserialize::{not_defined, read_member};
use crate::document::parse_json;
use crate::error::Error;
use crate::path::{LazyPath, MAX_DEPTH};
use crate::settings::Settings;
use crate::value::{Node, Origin};

impl Literal {
    /// The literal as a source would send it.
    pub(super) fn tree(self) -> Option<Node> {
        parse_json(self.json, MAX_DEPTH).ok()?
    }

    /// The default of the field at `path`, or why the field's type does not take the literal.
    pub(super) fn read(self, path: LazyPath<'_>, settings: &Settings) -> Result<Boxed, Error> {
        let Some(mut tree) = self.tree() else {
            return Err(Error::missing(&path.to_printable_path()));
        };
        tree.set_origin(&Arc::new(Origin {
            name: Some("#[milieu(default)]".into()),
            ..Origin::default()
        }));
        match read_member(&tree, path, settings, (self.plain)().parse) {
            Ok(Some(value)) => Ok(value),
            Ok(None) => Err(not_defined(&path.to_printable_path(), Some(&tree))),
            Err(failure) => Err(failure.into_error()),
        }
    }
}
