//! In a browser, `config` reads one of the environments that have been started on the page.

use std::cell::RefCell;

use milieu::Environment;
use milieu::adapter::WeakEnvironment;

use super::{Declares, NOT_DECLARED};

thread_local! {
    /// The environments of the page's providers and scopes, oldest first.
    static STARTED: RefCell<Vec<WeakEnvironment>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn add(environment: &Environment) {
    // This also forgets the environments that are gone.
    remove(environment);
    STARTED.with_borrow_mut(|started| started.push(WeakEnvironment::new(environment)));
}

pub(crate) fn remove(environment: &Environment) {
    let loader = environment.loader();
    let stays = |weak: &WeakEnvironment| weak.upgrade().is_some_and(|it| it.loader() != loader);
    STARTED.with_borrow_mut(|started| started.retain(stays));
}

pub(super) fn find(
    declares: Declares<'_>,
    of_test: Option<Environment>,
) -> Result<Environment, &'static str> {
    let declaring = STARTED.with_borrow(|started| {
        let mut running = started.iter().filter_map(WeakEnvironment::upgrade);
        running.rfind(|environment| declares(environment))
    });
    declaring.or(of_test).ok_or(NOT_DECLARED)
}
