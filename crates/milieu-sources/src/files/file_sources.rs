//! The sources that read one file: [`JsonFile`], and one for each other format.

use std::path::PathBuf;

use milieu::{Document, Error, Feed, SizeLimit, Source, SourceInfo};

use super::on_disk::{self, LastGood, OnDisk, folders_of};
use super::{Format, read_file};

#[derive(Clone, Debug)]
struct DocumentFile {
    path: PathBuf,
    format: Format,
}

impl OnDisk for DocumentFile {
    type Content = Vec<u8>;

    fn name(&self) -> String {
        self.path.display().to_string()
    }

    fn folders(&self) -> Vec<PathBuf> {
        folders_of(&self.path)
    }

    fn read(&self, limit: SizeLimit) -> Result<Vec<u8>, Error> {
        read_file(&self.path, limit)
    }

    fn has_lost_text(before: &Vec<u8>, now: &Vec<u8>) -> bool {
        now.trim_ascii().is_empty() && !before.trim_ascii().is_empty()
    }

    fn parse(&self, bytes: &Vec<u8>, feed: &Feed) -> Result<Document, Error> {
        let (values, warnings) = self.format.parse(&self.name(), bytes, feed.size_limit())?;
        warnings.iter().for_each(|it| feed.environment().log(it));
        Ok(values)
    }
}

/// Defines the source for the files of one format.
macro_rules! file_source {
    ($(#[$doc:meta])* $name:ident, $format:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        #[must_use]
        pub struct $name {
            file: DocumentFile,
            watched: Option<LastGood<Vec<u8>>>,
        }

        impl $name {
            /// Reads the file at `path`.
            pub fn new(path: impl Into<PathBuf>) -> Self {
                let file = DocumentFile {
                    path: path.into(),
                    format: $format,
                };
                Self {
                    file,
                    watched: None,
                }
            }

            /// Makes the source live: it follows the file through writes, an editor's rename and
            /// the symlink swap of a Kubernetes ConfigMap. While the file is broken or gone, the
            /// last good values stay.
            #[cfg(feature = "server")]
            pub fn watch(self) -> Self {
                Self {
                    watched: Some(LastGood::default()),
                    ..self
                }
            }
        }

        impl Source for $name {
            async fn load(&self, feed: Feed) -> Result<(), Error> {
                on_disk::load(&self.file, self.watched.as_ref(), &feed).await
            }

            fn info(&self) -> SourceInfo {
                on_disk::info(&self.file, self.watched.is_some())
            }
        }
    };
}

file_source! {
    /// The JSON object in a file. Its values are private.
    ///
    /// - **When:** at once, and again on each reload or, if it is watched, on each change.
    /// - **Failure:** a file that is missing, unreadable, too large or no JSON object.
    /// - **Id:** the path.
    ///
    /// ```
    /// # use milieu::{IntoSource, Setup};
    /// # use milieu_sources::JsonFile;
    /// let setup = Setup::new().source(JsonFile::new("/etc/shop/config.json").required());
    /// ```
    JsonFile, Format::Json
}

#[cfg(feature = "toml")]
file_source! {
    /// The values in a TOML file, as [`parse_toml`](super::parse_toml) reads them. In all else it
    /// is like [`JsonFile`].
    ///
    /// ```
    /// # use milieu::{IntoSource, Setup};
    /// # use milieu_sources::TomlFile;
    /// let setup = Setup::new().source(TomlFile::new("/etc/shop/config.toml").required());
    /// ```
    TomlFile, Format::Toml
}

#[cfg(feature = "yaml")]
file_source! {
    /// The values in a YAML file, as [`parse_yaml`](super::parse_yaml) reads them. In all else it
    /// is like [`JsonFile`].
    ///
    /// ```
    /// # use milieu::{IntoSource, Setup};
    /// # use milieu_sources::YamlFile;
    /// let setup = Setup::new().source(YamlFile::new("/etc/shop/config.yaml").required());
    /// ```
    YamlFile, Format::Yaml
}
