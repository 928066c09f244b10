//! Components in a plain `cargo test`, with the test provider.

#![allow(clippy::unwrap_used)]

use leptos::prelude::*;
use milieu_leptos::prelude::*;

#[derive(Clone, Configuration, Debug, PartialEq, serde::Deserialize)]
struct Shop {
    shop_name: String,
}

#[component]
fn Heading() -> impl IntoView {
    let name = use_env_value(Shop::keys().shop_name());
    view! { <h1>{name}</h1> <Feature flag="flags.sale" fallback=|| "Full price">"Sale"</Feature> }
}

/// Renders a view, without the markers that Leptos writes for hydration.
fn html(view: impl IntoView) -> String {
    view.to_html()
        .replace("<!>", "")
        .replace("<!--<() />-->", "")
}

#[test]
fn a_component_renders_the_test_providers_values_and_their_changes() {
    Owner::new().with(|| {
        let environment = provide_test_environment(json!({ "shopName": "Fern" }));
        let page = || html(view! { <EnvironmentGate><Heading/></EnvironmentGate> });
        assert_eq!(page(), "<h1>Fern</h1>Full price");
        environment
            .merge(json!({ "shopName": "Moss", "flags": { "sale": true } }))
            .unwrap();
        assert_eq!(page(), "<h1>Moss</h1>Sale");
    });
}

#[test]
fn the_whole_struct_and_the_statuses_are_signals() {
    Owner::new().with(|| {
        let environment = provide_test_environment(json!({ "shopName": "Fern" }));
        let shop = use_configuration::<Shop>();
        let status = use_env_status();
        let source = use_source_status("test");
        assert_eq!(shop.get_untracked().unwrap().shop_name, "Fern");
        environment
            .upsert(Shop::keys().shop_name(), "Moss".into())
            .unwrap();
        assert_eq!(shop.get_untracked().unwrap().shop_name, "Moss");
        assert_eq!(status.get_untracked(), LoadStatus::Ready);
        assert!(source.get_untracked().unwrap().is_done());
    });
}

#[test]
fn a_provider_serves_its_children_only() {
    Owner::new().with(|| {
        provide_test_environment(json!({ "shopName": "Outer" }));
        let setup = Setup::new().source(json!({ "shopName": "Inner" }));
        let page =
            html(view! { <EnvironmentProvider setup><Heading/></EnvironmentProvider> <Heading/> });
        assert_eq!(page, "<h1>Inner</h1>Full price<h1>Outer</h1>Full price");
    });
}

#[test]
fn a_browser_source_fails_elsewhere_and_the_gate_shows_the_apps_own_error_view() {
    Owner::new().with(|| {
        let setup = Setup::new()
            .source(WebStorage::local("k").required())
            .logger(|_| {});
        let error = ErrorView::new(|error, _| error.to_string());
        let page = html(view! { <EnvironmentProvider setup error>"Ready"</EnvironmentProvider> });
        assert!(
            page.ends_with("localStorage exists only in a browser"),
            "{page}"
        );
    });
}

#[test]
#[should_panic(expected = "Call `provide_environment")]
fn a_hook_without_a_provider_says_so_and_names_the_fix() {
    Owner::new().with(|| use_flag("flags.sale"));
}

mod typed_test_environment {
    use leptos::prelude::*;
    use milieu_leptos::prelude::*;

    #[derive(Configuration, serde::Deserialize)]
    #[allow(dead_code)]
    struct Shop {
        #[milieu(default = 6, check = is_even)]
        page_size: u32,
    }

    fn is_even(size: &u32) -> Result<(), &'static str> {
        size.is_multiple_of(2).then_some(()).ok_or("it is odd")
    }

    #[test]
    fn has_the_defaults_and_keeps_checking() {
        Owner::new().with(|| {
            let environment = provide_test_configuration::<Shop>(json!({}));
            assert_eq!(use_env_value::<u32>("pageSize").get_untracked(), Some(6));
            assert!(environment.upsert("pageSize", 7).is_err());
        });
    }

    #[test]
    #[should_panic(expected = r#"unknown key "pagSize"; did you mean "page_size"?"#)]
    fn refuses_a_misspelt_key() {
        provide_test_configuration::<Shop>(json!({ "pagSize": 2 }));
    }

    #[test]
    #[should_panic(expected = "it is odd")]
    fn refuses_a_value_that_fails_its_check() {
        provide_test_configuration::<Shop>(json!({ "pageSize": 7 }));
    }
}
