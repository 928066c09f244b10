//! The shop's settings and the inspector, with no UI framework.

use milieu_sources::{inspector, start_environment};

fn main() {
    let environment = start_environment(shop::client_setup());
    inspector::mount(&environment).keep();
}
