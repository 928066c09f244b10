//! The types of the props that take a setup or a path. Dioxus must clone and compare a prop.

use std::fmt::{self, Debug};
use std::rc::Rc;

use milieu::{AsPath, Environment, Error, Setup};

/// A prop that takes a function which makes a [`Setup`], such as `Config::setup`.
///
/// `rsx!` does the conversion. Name this type only in the props of your own component, to pass the
/// function on to [`EnvironmentScope`](crate::EnvironmentScope).
pub struct SetupProp<T = Setup>(Rc<dyn Fn() -> T>);

impl<T> SetupProp<T> {
    pub(crate) fn make(&self) -> T {
        (self.0)()
    }
}

impl<T, S: Into<T>, F: Fn() -> S + 'static> From<F> for SetupProp<T> {
    fn from(make: F) -> Self {
        Self(Rc::new(move || make().into()))
    }
}

impl<T> Clone for SetupProp<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Two are equal if one is a clone of the other.
impl<T> PartialEq for SetupProp<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Debug for SetupProp<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SetupProp").finish_non_exhaustive()
    }
}

/// A prop that takes text such as `"api.url"`, an array of segments, a [`Path`](crate::Path) or a
/// typed key.
///
/// `rsx!` does the conversion. Name this type only in the props of your own component, to pass a
/// path on to [`EnvironmentPrefix`](crate::EnvironmentPrefix).
#[derive(Clone)]
pub struct PathProp(Rc<WithPrefix>);

type WithPrefix = dyn Fn(&Environment) -> Result<Environment, Error>;

impl PathProp {
    /// `parent`, with this path added to its prefix.
    pub(crate) fn below(&self, parent: &Environment) -> Result<Environment, Error> {
        (self.0)(parent)
    }
}

impl<P: AsPath + Clone + 'static> From<P> for PathProp {
    fn from(path: P) -> Self {
        Self(Rc::new(move |parent| parent.with_prefix(path.clone())))
    }
}

/// Two are equal if one is a clone of the other.
impl PartialEq for PathProp {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Debug for PathProp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PathProp").finish_non_exhaustive()
    }
}
