//! A record of serde's *complaints*: that it wanted one kind of value, and had another.
//!
//! Serde drops the errors of a flattened `Option` and of an untagged enum's variants. So they are
//! recorded where they are made. That is a function with no context, hence the thread-local.

use std::cell::RefCell;

use serde::de::Unexpected;

use crate::value::{Data, Node};

thread_local! {
    /// `None` unless [`record`] is running.
    static RECORD: RefCell<Option<Vec<Complaint>>> = const { RefCell::new(None) };
}

#[derive(PartialEq)]
pub(super) struct Complaint {
    /// Serde's words. They are only ever compared with those of another complaint.
    pub expected: String,
    pub found: Seen,
}

/// A value, as much of it as serde shows in a complaint.
#[derive(PartialEq)]
pub(super) enum Seen {
    Null,
    Bool(bool),
    Number,
    Text(String),
    List,
    Object,
    Probe,
    Other,
}

impl Seen {
    pub fn is(&self, node: &Node) -> bool {
        match (self, &node.data) {
            (Self::Bool(seen), Data::Bool(value)) => seen == value,
            (Self::Text(seen), Data::Text(text)) => **seen == **text,
            (Self::Null, Data::Null)
            | (Self::Number, Data::Number(_))
            | (Self::List, Data::List(_))
            | (Self::Object, Data::Map(_))
            | (Self::Probe, Data::Probe) => true,
            _ => false,
        }
    }

    fn from_serde(found: Unexpected<'_>) -> Self {
        match found {
            Unexpected::Unit => Self::Null,
            Unexpected::Bool(value) => Self::Bool(value),
            Unexpected::Unsigned(_) | Unexpected::Signed(_) | Unexpected::Float(_) => Self::Number,
            Unexpected::Str(text) => Self::Text(text.to_owned()),
            Unexpected::Seq => Self::List,
            Unexpected::Map => Self::Object,
            // A probe is handed over as bytes in a newtype, and nothing else is.
            Unexpected::NewtypeStruct | Unexpected::Bytes(_) => Self::Probe,
            _ => Self::Other,
        }
    }
}

/// Adds a complaint to the record, if one is being kept.
pub(super) fn note(found: Unexpected<'_>, expected: &str) {
    RECORD.with_borrow_mut(|record| {
        if let Some(record) = record {
            record.push(Complaint {
                expected: expected.to_owned(),
                found: Seen::from_serde(found),
            });
        }
    });
}

/// Runs `read`, and also returns the complaints that it has caused, in their order.
pub(super) fn record<T>(read: impl FnOnce() -> T) -> (T, Vec<Complaint>) {
    let outer = RECORD.replace(Some(Vec::new()));
    let result = read();
    (result, RECORD.replace(outer).unwrap_or_default())
}
