//! Loading a typed configuration once, from the page or else from a file.
//!
//! This is a function, not a second engine. It gives what a load of `Inline.or(Http)` gives, by the same
//! reader and with the same errors, and links no store, loader or environment.

use crate::configuration::{Configuration, typo_warning, with_typo};
use crate::document::Document;
use crate::error::Error;
use crate::settings::Settings;
use crate::spelling::LOOKS_FOR_TYPOS;
use crate::typed::for_derive::unbox;
use crate::typed::survey::find_unknown_keys;
use crate::typed::{Boxed, Declaration, Reading};
use crate::value::{LayerId, Node, Origin};

/// The configuration in the page's inline `block`, or else in the `file`, which is only then awaited.
///
/// A [fatal](Error::fatal) error of the block is not made up for by the file. Errors give the source
/// this `id`. Warnings go to `log`, and so does the failure of both documents.
///
/// ```
/// use milieu::adapter::load_once;
/// use milieu::{Configuration, Error, json};
///
/// #[derive(Configuration, serde::Deserialize)]
/// struct Shop {
///     #[milieu(default = 12)]
///     page_size: u32,
/// }
///
/// let no_block = Err(Error::new("the page has no inline block"));
/// let file = async { Ok(json!({}).into()) };
/// let shop: Shop = futures::executor::block_on(load_once("config", no_block, file, |_| {}))?;
/// assert_eq!(shop.page_size, 12);
/// # Ok::<(), milieu::Error>(())
/// ```
pub async fn load_once<T: Configuration>(
    id: &str,
    block: Result<Document, Error>,
    file: impl Future<Output = Result<Document, Error>>,
    log: fn(&Error),
) -> Result<T, Error> {
    let is_from_block = block.is_ok();
    let document = match block {
        Err(first) if !first.is_fatal() => file.await.map_err(|it| Error::both_failed(first, it)),
        block => block,
    };
    let layer = LayerId::new(id);
    let origin = Origin {
        layer: Some(layer.clone()),
        // The block's keys may come from the names of environment variables.
        has_loose_key: is_from_block,
        ..Origin::default()
    };
    match document.and_then(|document| document.into_node(origin)) {
        Ok(tree) => read(T::declaration(), &tree, log).map(unbox),
        Err(cause) => {
            let error = Error::source_failed(layer.name(), cause);
            log(&error);
            Err(error)
        }
    }
}

fn read(root: &'static Declaration, tree: &Node, log: fn(&Error)) -> Result<Boxed, Error> {
    let settings = Settings::default();
    let mut reading = Reading::new(root.id(), &settings);
    let value = reading.validate(root, tree, None);
    reading.warnings.iter().for_each(log);

    let mut problems = reading.problems;
    if LOOKS_FOR_TYPOS {
        let unknown = find_unknown_keys(&[root], tree, &settings);
        for (key, node) in &unknown {
            if let Some(meant) = &key.meant {
                log(&typo_warning(&key.path, node, meant, None));
            }
        }
        problems = problems
            .into_iter()
            .map(|it| with_typo(it, &unknown))
            .collect();
    }
    if let Some(name) = tree.source_name() {
        problems.iter_mut().for_each(|it| it.name_document(name));
    }
    value.ok_or_else(|| Error::invalid(problems))
}
