//! The pages that have chunks of their own.

use leptos::prelude::*;
use leptos_router::{LazyRoute, lazy_route};
use milieu_leptos::prelude::*;

use crate::Layout;

#[component]
pub fn Guarded() -> impl IntoView {
    view! {
        <RouteGuard flag="flags.labs" redirect="/">
            <Suspense>{Suspend::new(split_page())}</Suspense>
        </RouteGuard>
    }
}

#[lazy]
async fn split_page() -> AnyView {
    view! { <h2>"Only in its chunk"</h2> }.into_any()
}

pub struct Page;

#[lazy_route]
impl LazyRoute for Page {
    fn data() -> Self {
        Self
    }

    fn view(_this: Self) -> AnyView {
        view! { <Layout/> }.into_any()
    }
}
