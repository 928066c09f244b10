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
/// let query = QueryString::allowing(["theme", "flags.labs"]).parameter("lang", "locale");
/// let setup = Setup::new().source(query);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct QueryString {
    allowed: Vec<Allowed>,
}

/// A path that the query may set.
#[derive(Clone, Debug)]
struct Allowed {
    /// A malformed path is reported when the source runs.
    path: Result<Path, Error>,
    /// The name of the parameter, if it is not named after the path.
    parameter: Option<String>,
}

impl QueryString {
    /// Takes the parameters that are named after these paths.
    pub fn allowing(paths: impl IntoIterator<Item: AsPath>) -> Self {
        let allow = |path| Allowed {
            path: Path::resolve(path),
            parameter: None,
        };
        Self {
            allowed: paths.into_iter().map(allow).collect(),
        }
    }

    /// Also the parameter with exactly this name, at this path.
    pub fn parameter(mut self, name: impl Into<String>, path: impl AsPath) -> Self {
        self.allowed.push(Allowed {
            path: Path::resolve(path),
            parameter: Some(name.into()),
        });
        self
    }

    fn values(&self, parameters: Vec<(String, String)>) -> Result<Document, Error> {
        let mut values = Document::default();
        for (name, text) in parameters {
            for allowed in &self.allowed {
                if let Some(path) = allowed.path_set_by(&name)? {
                    let value = Document::from(Value::from(&*text)).named(&format!("?{name}"));
                    values = values.merge(value.placed_at(&path))?;
                }
            }
        }
        Ok(values)
    }
}

impl Allowed {
    /// The path that the parameter with this name sets, if this allows it.
    fn path_set_by(&self, name: &str) -> Result<Option<Path>, Error> {
        let allowed = self.path.clone()?;
        // The dotted text of the path, so that a key with a dot in it can be named too.
        let dotted_path = || allowed.segments().collect::<Vec<&str>>().join(".");
        let path = match &self.parameter {
            Some(parameter) if parameter == name => Some(allowed),
            Some(_) => None,
            None if dotted_path() == name => Some(allowed),
            None => Path::resolve(name)
                .ok()
                .filter(|it| it.starts_with(&allowed)),
        };
        Ok(path)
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
