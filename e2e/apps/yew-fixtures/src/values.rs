//! The ways to read a value.

use std::time::Duration;

use common_fixtures::bridge::note;
use milieu_yew::Subscription;
use milieu_yew::prelude::*;
use yew::prelude::*;

use crate::parts::{NamedProps, Shown, Toggle};

fn or_none(value: Option<u32>) -> String {
    match value {
        Some(value) => value.to_string(),
        None => "none".into(),
    }
}

/// Shows one value through each kind of hook, and reads below prefixes.
#[component]
pub fn Kinds() -> Html {
    let own = use_state(|| Some(7));
    let path = use_state(|| "a");
    let live = use_env_value("a");
    let (fixed, clear) = use_env_static("a");
    let own_first = use_own_or_env(*own, "a");
    let reactive = use_env_value(*path);
    let offer_path = *path;
    let result = match use_env_result::<u32>("a") {
        Ok(value) => value.to_string(),
        Err(error) => error.to_string(),
    };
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
                <EnvironmentPrefix path="inner">
                    <Shown id="nested" path="name"/>
                    <OptedOut/>
                </EnvironmentPrefix>
                <Shown id="outer" path="name"/>
            </EnvironmentPrefix>
            <Shown id="sibling" path="name"/>
            <Toggle name="Async">
                <p id="async">
                    <Suspense fallback="suspended"><Offer name={offer_path}/></Suspense>
                </p>
            </Toggle>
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

/// A thousand readers, each of which notes its own renders.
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
        let live = use_env_value("a");
        let (fixed, _clear) = use_env_static("a");
        html! {
            <>
                <p id="live">{or_none(live)}</p>
                <p id="static">{or_none(fixed)}</p>
                <StructReader/>
            </>
        }
    }
    html! { <Parent/> }
}

#[component]
fn Writer() -> Html {
    let environment = use_environment();
    use_memo(environment, |environment| environment.upsert("a", 1));
    html! {}
}

/// A struct component, which reads through its link instead of a hook.
struct StructReader {
    value: Option<u32>,
    _subscription: Subscription,
}

impl Component for StructReader {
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
