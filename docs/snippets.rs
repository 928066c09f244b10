//! Makes each Rust block of the README and the manual a doc test.

macro_rules! pages {
    ($($name:ident $file:literal)+) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($file)]
        mod $name {}
    )+};
}

pages! {
    readme "../README.md"
    back_end "back-end.md"
    dioxus "dioxus.md"
    flag_services "flag-services.md"
    flags "flags.md"
    getting_started "getting-started.md"
    live "live.md"
    loading "loading.md"
    no_adapter "no-adapter.md"
    per_request "per-request.md"
    reading "reading.md"
    server_rendering "server-rendering.md"
    sources "sources.md"
    testing "testing.md"
    typed_configuration "typed-configuration.md"
    variables_and_files "variables-and-files.md"
    yew "yew.md"
}
