//! Components in a plain `cargo test`, with the test provider.

#![allow(clippy::unwrap_used)]

use milieu_yew::prelude::*;
use yew::LocalServerRenderer;
use yew::prelude::*;

#[derive(Clone, Configuration, Debug, PartialEq, serde::Deserialize)]
struct Shop {
    shop_name: String,
}

#[component]
fn Heading() -> Html {
    let shop = use_configuration::<Shop>();
    let status = use_env_status();
    let source = use_source_status("test");
    assert!(status.is_ready());
    assert!(source.is_none_or(|source| source.is_done()));
    html! {
        <>
            <h1>{shop.unwrap().shop_name}</h1>
            <Feature flag="flags.sale" fallback="Full price">{"Sale"}</Feature>
        </>
    }
}

async fn render(props: &EnvironmentProviderProps) -> String {
    let renderer =
        LocalServerRenderer::<EnvironmentProvider>::with_props(props.clone()).hydratable(false);
    tokio::task::LocalSet::new()
        .run_until(renderer.render())
        .await
}

#[tokio::test]
async fn a_component_renders_the_test_providers_values_and_their_changes() {
    let (environment, props) =
        provide_test_environment(json!({ "shopName": "Fern" }), html! { <Heading/> });
    assert_eq!(render(&props).await, "<h1>Fern</h1>Full price");
    environment
        .merge(json!({ "shopName": "Moss", "flags": { "sale": true } }))
        .unwrap();
    assert_eq!(render(&props).await, "<h1>Moss</h1>Sale");
}

#[tokio::test]
async fn a_provider_serves_its_children_only_and_shows_the_apps_own_error_view() {
    let inner = |()| Setup::new().source(json!({ "shopName": "Inner" }));
    let failing = |()| {
        Setup::new()
            .source(WebStorage::local("k").required())
            .logger(|_| {})
    };
    let error = ErrorView::new(|error, _| html! { {format!("{:?}", error.kind())} });
    let page = html! {
        <>
            <EnvironmentProvider setup={inner}><Heading/></EnvironmentProvider>
            <Heading/>
            <EnvironmentProvider setup={failing} {error}>{"Ready"}</EnvironmentProvider>
        </>
    };
    let (_, props) = provide_test_environment(json!({ "shopName": "Outer" }), page);
    assert_eq!(
        render(&props).await,
        "<h1>Inner</h1>Full price<h1>Outer</h1>Full priceSource"
    );
}

#[tokio::test]
#[should_panic(expected = "Wrap this component in `provide_environment")]
async fn a_hook_without_a_provider_says_so_and_names_the_fix() {
    LocalServerRenderer::<Heading>::new().render().await;
}
