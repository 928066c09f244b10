//! The parts that all fixtures use.

use common_fixtures::bridge::{connect, note};
use milieu_yew::prelude::*;
use yew::html::ChildrenProps;
use yew::prelude::*;

/// Renders `children` in the page's body.
pub fn mount(children: Html) {
    #[component]
    fn Root(props: &ChildrenProps) -> Html {
        props.children.clone()
    }
    yew::Renderer::<Root>::with_props(ChildrenProps { children }).render();
}

/// Provides an environment that the test can reach.
pub fn provide(setup: fn() -> Setup, children: Html) -> Html {
    #[component]
    fn Connection() -> Html {
        let environment = use_environment();
        use_effect_with(environment, connect);
        html! {}
    }
    provide_environment(setup, html! { <><Connection/>{children}</> })
}

#[derive(PartialEq, Properties)]
pub struct ShownProps {
    pub id: &'static str,
    pub path: &'static str,
}

/// Shows a text value, or `none`.
#[component]
pub fn Shown(props: &ShownProps) -> Html {
    let value = use_env_value_or::<String>(props.path, "none".into());
    html! { <p id={props.id}>{value}</p> }
}

#[derive(PartialEq, Properties)]
pub struct NamedProps {
    pub name: &'static str,
    #[prop_or_default]
    pub children: Html,
}

/// Notes that it has been mounted, and shows its name.
#[component]
pub fn Built(props: &NamedProps) -> Html {
    use_memo((), |()| note(props.name));
    html! { <p>{props.name}</p> }
}

/// A button that mounts and unmounts its children.
#[component]
pub fn Toggle(props: &NamedProps) -> Html {
    let is_mounted = use_state(|| false);
    let children = if *is_mounted {
        Some(props.children.clone())
    } else {
        None
    };
    html! {
        <>
            <button onclick={move |_| is_mounted.set(!*is_mounted)}>{props.name}</button>
            {children}
        </>
    }
}
