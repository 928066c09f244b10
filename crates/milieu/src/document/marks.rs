//! What the parser of another format than JSON can say about one value.

use super::Document;
use crate::sync::make_mut;
use crate::value::Origin;

impl Document {
    /// Says where this very value stands, such as `config.yaml, line 3`. Unlike [`Document::named`], it lasts
    /// when the value becomes a member of another, and copies nothing that lies inside. Not in browser builds.
    #[must_use]
    pub fn standing_at(self, place: &str) -> Self {
        self.with_origin(|origin| origin.name = Some(place.into()))
    }

    /// Says how this single value was written, where its text has left its type open. A field then decides
    /// what it is. Not in browser builds.
    ///
    /// | value | written | is also |
    /// |---|---|---|
    /// | a boolean | `True` | that text, for a text |
    /// | a text | `0xFF`, `0o640`, `.inf` | that number, for a number |
    /// | `null` | nothing | an empty section, for a struct or a map |
    /// | an empty text | nothing | `None`, for an `Option` that takes no such text |
    ///
    /// A `null` that is so marked gets a warning if it was written as nothing and hides a lower value, or if
    /// it hides a section.
    #[must_use]
    pub fn written_as(self, text: &str) -> Self {
        self.with_origin(|origin| origin.written = Some(text.into()))
    }

    fn with_origin(mut self, change: impl FnOnce(&mut Origin)) -> Self {
        if let Some(root) = &mut self.root {
            change(make_mut(root.origin.get_or_insert_default()));
        }
        self
    }
}
