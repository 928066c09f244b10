//! Values in the page's query string.

use milieu::{AsPath, Document, Error, Feed, Path, Source, SourceInfo, Value};

use crate::platform;

/// The query parameters that name an allowed path, such as `?theme=dark&flags.labs=on`.
///
/// Anyone can send a link, so allow only what a stranger may choose: never a URL or a token.
///
/// - **When:** at once, before the first render, and again on each reload of the source.
/// - **Values:** text. A parameter may name an allowed path in any spelling, or a path below it.
///   The last one for a path wins, and all others are ignored.
/// - **Id:** `query`.
///
/// ```
/// # use milieu::Setup;
/// # use milieu_sources::QueryString;
/// let setup = Setup::new().source(QueryString::allowing(["theme", "flags.labs"]).parameter("lang", "locale"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct QueryString {
    /// Each path, with the parameter that sets it if that has another name.
    allowed: Vec<(Option<String>, Result<Path, Error>)>,
}

impl QueryString {
    /// Takes the parameters that are named after these paths.
    pub fn allowing(paths: impl IntoIterator<Item: AsPath>) -> Self {
        Self {
            allowed: paths
                .into_iter()
                .map(|path| (None, path.resolve_path(&Path::root())))
                .collect(),
        }
    }

    /// Also the parameter with exactly this name, at this path.
    pub fn parameter(mut self, name: impl Into<String>, path: impl AsPath) -> Self {
        self.allowed
            .push((Some(name.into()), path.resolve_path(&Path::root())));
        self
    }

    fn values(&self, parameters: Vec<(String, String)>) -> Result<Document, Error> {
        let mut values = Document::default();
        for (name, value) in parameters {
            for (alias, allowed) in &self.allowed {
                let allowed = allowed.as_ref().map_err(Error::clone)?;
                let path = match alias {
                    Some(alias) => (*alias == name).then(|| allowed.clone()),
                    None if name == allowed.segments().collect::<Vec<&str>>().join(".") => {
                        Some(allowed.clone())
                    }
                    None => name
                        .parse::<Path>()
                        .ok()
                        .filter(|path| path.starts_with(allowed)),
                };
                if let Some(path) = path {
                    let value = Document::from(Value::from(&*value)).named(&format!("?{name}"));
                    values = values.merge(value.placed_at(&path))?;
                }
            }
        }
        Ok(values)
    }
}

impl Source for QueryString {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(self.values(platform::query_parameters()?)?)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named("query").at_once()
    }
}

#[cfg(test)]
mod tests {
    use milieu::json;

    use super::*;

    #[test]
    fn only_allowed_paths_are_taken() {
        let query =
            QueryString::allowing(["theme", "flags.labs", "banner"]).parameter("lang", "locale");
        let parameters = [
            ("theme", "light"),
            ("THEME", "dark"),
            ("flags.labs", "on"),
            ("banner.text", "Hi"),
            ("lang", "007"),
            ("flags", r#"{"admin": true}"#),
            ("flags.admin", "1"),
            ("flags.labsX", "1"),
            ("locale", "de"),
            ("theme..x", "1"),
            ("", "1"),
        ];
        let values = query.values(
            parameters
                .map(|(name, value)| (name.into(), value.into()))
                .into(),
        );
        assert_eq!(
            values.map(|values| values.to_value()),
            Ok(
                json!({ "theme": "dark", "flags": { "labs": "on" }, "banner": { "text": "Hi" }, "locale": "007" })
            ),
        );
    }
}
