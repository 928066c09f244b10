//! Declaring the values that may leave the server.

use std::any::type_name;
use std::panic::{RefUnwindSafe, UnwindSafe};

use serde_json::Value;

use crate::configuration::Configuration;
use crate::error::{Error, ErrorKind};
use crate::load::Setup;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::typed::declared::{Claim, Claims};
use crate::value::Node;

/// The declarations of what a [`Publisher`](super::Publisher) makes public. All else is private.
#[derive(Clone, Default)]
pub struct PublicValues {
    /// Each declaration, with the path that it is for.
    pub(super) claims: Vec<(Path, Claim)>,
    pub(super) variables: Vec<String>,
    /// The fields of the public structs. A key below one of these looks as if it were public.
    pub(super) fields: Vec<Path>,
    /// Each puts one public struct in force in the server's setup.
    pub(super) configurations: Vec<fn(Setup) -> Setup>,
    /// The sections that never leave the server, whatever is declared.
    pub(super) withheld: Vec<Path>,
    pub(super) find_secret: Option<fn(&Path, &Value) -> Option<String>>,
}

crate::debug::opaque_debug!(PublicValues);

// The claims' descriptions of types would take these two away, though they are constants.
impl UnwindSafe for PublicValues {}
impl RefUnwindSafe for PublicValues {}

#[derive(Debug, thiserror::Error)]
#[error(
    "{0} cannot be public: it flattens a type whose fields are unknown, which would make every \
     value public"
)]
struct UnknownFields(&'static str);

impl PublicValues {
    /// Nothing is public yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the value at `path` public, with all that lies below it.
    pub fn add_path(&mut self, path: Path) {
        self.claims.push((path, Claim::ALL));
    }

    /// Makes public the value that the environment variable with this whole name sets. A value that
    /// another source has at the same path stays private.
    pub fn add_variable(&mut self, name: impl Into<String>) {
        self.variables.push(name.into());
    }

    /// Makes public what `T` declares, at any depth, and has the server validate against `T`.
    ///
    /// It fails for a type that lies at the root and takes any key there.
    pub fn add_configuration<T: Configuration>(&mut self) -> Result<(), Error> {
        let path = T::declaration().path();
        let claim = Claim::of(T::declaration().outline());
        if path.is_root() && takes_any_key(&claim) {
            let cause = UnknownFields(type_name::<T>());
            return Err(Error::with_kind(ErrorKind::Setup, &cause));
        }
        self.claims.push((path, claim));
        let fields = T::paths().into_iter().filter(|field| !field.is_root());
        self.fields.extend(fields);
        self.configurations.push(Setup::published::<T>);
        Ok(())
    }

    /// Has `find_secret` look at each single value that is public without being named: one below a
    /// path, in a map, or in a type that takes anything. If it gives a reason, which completes "it
    /// looks like a secret, since …", the value is held back and the reason is logged.
    pub fn hold_back(&mut self, find_secret: fn(&Path, &Value) -> Option<String>) {
        self.find_secret = Some(find_secret);
    }

    /// The paths that are declared by name or as a field of a struct.
    pub(super) fn named_paths(&self) -> Vec<Path> {
        let claimed = self.claims.iter().map(|(path, _)| path);
        let paths = claimed.chain(&self.fields).filter(|path| !path.is_root());
        paths.cloned().collect()
    }
}

fn takes_any_key(claim: &Claim) -> bool {
    const MADE_UP_KEY: &str = "\0";
    let object = Node::object_of(MADE_UP_KEY, Node::empty());
    let (root, settings) = (Path::root(), Settings::default());
    let claim = std::slice::from_ref(claim);
    let claims = Claims::on(&object, claim, LazyPath::Start(&root), &settings);
    !claims.on_part(MADE_UP_KEY).is_empty()
}
