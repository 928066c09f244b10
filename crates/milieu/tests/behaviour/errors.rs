//! The chain of causes beneath an error.

use std::error::Error as StdError;
use std::io;

use milieu::{Error, IntoSource, Setup, Value, from_fn};

use crate::support::Rig;

fn denied() -> Error {
    Error::new("the vault is shut").caused_by(io::Error::from(io::ErrorKind::PermissionDenied))
}

fn io_cause(rig: &Rig) -> Option<io::ErrorKind> {
    let error = rig.env.status().error().unwrap().clone();
    let mut chain = std::iter::successors(error.source(), |&cause| cause.source());
    chain.find_map(|cause| Some(cause.downcast_ref::<io::Error>()?.kind()))
}

#[test]
fn a_failed_load_leads_to_the_error_of_the_apps_source() {
    let source = from_fn(|_| async { Err::<Value, _>(denied()) });
    let rig = Rig::with(|rig| Setup::new().source(rig.failing(0, "no").or(source).required()));
    assert_eq!(io_cause(&rig), Some(io::ErrorKind::PermissionDenied));
}

#[test]
fn a_failed_load_leads_to_the_error_of_an_initializer() {
    let rig = Rig::with(|_| Setup::new().initializer(|_| async { Err(denied()) }));
    assert_eq!(io_cause(&rig), Some(io::ErrorKind::PermissionDenied));
}
