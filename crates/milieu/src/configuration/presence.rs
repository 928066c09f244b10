//! Whether a [`Field`](crate::Field) is always there, as a type.
//!
//! An app never writes these types. They let `use_config` give a `T` for one field, and an
//! `Option<T>` for another.

/// [`Required`] or [`Optional`]. Only Milieu implements it.
pub trait Presence: sealed::Sealed + Send + Sync + 'static {
    /// The result of reading a field whose value is a `T`.
    type Value<T>;

    /// The result for a value that may not be set. `None` if it has to be.
    #[doc(hidden)]
    fn accept<T>(value: Option<T>) -> Option<Self::Value<T>>;
}

/// Neither the field nor a section above it is an `Option`, so it reads as a `T`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Required;

/// The field or a section above it is an `Option`, so it reads as an `Option<T>`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Optional;

impl Presence for Required {
    type Value<T> = T;

    fn accept<T>(value: Option<T>) -> Option<T> {
        value
    }
}

impl Presence for Optional {
    type Value<T> = Option<T>;

    fn accept<T>(value: Option<T>) -> Option<Option<T>> {
        Some(value)
    }
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for super::Required {}
    impl Sealed for super::Optional {}
}
