//! The ways to read a value.

use std::time::Duration;

use common_fixtures::bridge::note;
use milieu_yew::Subscription;
use milieu_yew::prelude::*;
use yew::prelude::*;

use crate::parts::{NamedProps, Shown, Toggle};

fn or_none(value: Option<u32>) -> String {
    value.map_or_else(|| "none".into(), |value| value.to_string())
}

#[component]
pub fn Kinds() -> Html {
    let (own, path) = (use_state(|| Some(7)), use_state(|| "a"));
    let (live, (fixed, clear)) = (use_env_value("a"), use_env_static("a"));
    let (own_first, reactive, name) = (use_own_or_env(*own, "a"), use_env_value(*path), *path);
    let result = use_env_result::<u32>("a")
        .map_or_else(|error| error.to_string(), |value| value.to_string());
    html! {
        <>
            <p id="live">{or_none(live)}</p>
            <p id="static">{or_none(fixed)}</p>
            <button onclick={clear.reform(drop)}>{"Clear"}</button>
            <p id="own">{or_none(own_first)}</p>
            <button onclick={move |_| own.set(None)}>{"Unset"}</button>
            <p id="reactive">{or_none(reactive)}</p>
            <button onclick={move |_| path.set("b")}>{"Other path"}</button>
            <p id="result">{result}</p>
            <EnvironmentPrefix path="outer">
                <EnvironmentPrefix path="inner"><Shown id="nested" path="name"/><OptedOut/></EnvironmentPrefix>
                <Shown id="outer" path="name"/>
            </EnvironmentPrefix>
            <Shown id="sibling" path="name"/>
            <Toggle name="Async"><p id="async"><Suspense fallback="suspended"><Offer {name}/></Suspense></p></Toggle>
        </>
    }
}

#[component]
fn OptedOut() -> Html {
    let value = use_env_value::<String>(Absolute("name"));
    html! { <p id="absolute">{value}</p> }
}

#[component]
fn Offer(props: &NamedProps) -> HtmlResult {
    let offer = use_env_async::<String>(props.name, Duration::from_secs(3))?;
    Ok(html! { {offer.unwrap_or_else(|| "overdue".into())} })
}

pub fn thousand() -> Html {
    #[derive(PartialEq, Properties)]
    struct Props {
        path: String,
    }

    #[component]
    fn Item(props: &Props) -> Html {
        note(&props.path);
        let value = use_env_value(props.path.clone());
        html! { <li>{or_none(value)}</li> }
    }
    (0..1000)
        .map(|index| html! { <Item path={format!("k{index}")}/> })
        .collect()
}

/// A child writes after its parents have rendered, and before their effects have run.
pub fn races() -> Html {
    #[component]
    fn Parent() -> Html {
        let (live, (fixed, _)) = (use_env_value("a"), use_env_static("a"));
        html! { <><p id="live">{or_none(live)}</p><p id="static">{or_none(fixed)}</p><Struct/></> }
    }
    html! { <Parent/> }
}

#[component]
fn Writer() -> Html {
    let environment = use_environment();
    use_memo(environment, |environment| environment.upsert("a", 1));
    html! {}
}

struct Struct {
    value: Option<u32>,
    _subscription: Subscription,
}

impl Component for Struct {
    type Message = Option<u32>;
    type Properties = ();

    fn create(context: &Context<Self>) -> Self {
        let (value, _subscription) = context
            .link()
            .watch_environment(|snapshot| snapshot.get_or_log("a"), |value| value);
        Self {
            value,
            _subscription,
        }
    }

    fn update(&mut self, _: &Context<Self>, value: Option<u32>) -> bool {
        self.value = value;
        true
    }

    fn view(&self, _: &Context<Self>) -> Html {
        html! { <><p id="struct">{or_none(self.value)}</p><Writer/></> }
    }
}
