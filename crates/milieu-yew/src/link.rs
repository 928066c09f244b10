//! Access to the environment for struct components, which cannot use hooks.

use milieu::{Environment, Snapshot, Subscription};
use yew::Callback;
use yew::html::{BaseComponent, Scope};

use crate::bridge::subscribe;
use crate::context::NO_PROVIDER;
use crate::rendering::{RenderContext, first_snapshot};

/// Adds methods that read the environment to `ctx.link()`. Use this trait in a struct component,
/// where hooks are not available.
///
/// ```
/// # use milieu_yew::{Subscription, prelude::*};
/// # use yew::prelude::*;
/// struct Heading {
///     name: Option<String>,
///     _subscription: Subscription,
/// }
///
/// impl Component for Heading {
///     type Message = Option<String>;
///     type Properties = ();
///
///     fn create(ctx: &Context<Self>) -> Self {
///         let (name, _subscription) = ctx
///             .link()
///             .watch_environment(|snapshot| snapshot.get_or_log("shopName"), |name| name);
///         Self { name, _subscription }
///     }
///
///     fn update(&mut self, _: &Context<Self>, name: Option<String>) -> bool {
///         self.name = name;
///         true
///     }
///
///     fn view(&self, _: &Context<Self>) -> Html {
///         html! { <h1>{self.name.clone()}</h1> }
///     }
/// }
/// ```
pub trait EnvironmentLink<C: BaseComponent>: sealed::Sealed {
    /// The nearest environment, as from [`use_environment`](crate::use_environment).
    ///
    /// # Panics
    ///
    /// If no provider lies above the component.
    fn environment(&self) -> Environment;

    /// Returns the result of `read` for the first render, and a subscription.
    ///
    /// Until the subscription is dropped, each new result goes through `message` and is sent to the
    /// component. On a server no message is sent.
    fn watch_environment<T: Clone + PartialEq + 'static>(
        &self,
        read: impl Fn(&Snapshot) -> T + 'static,
        message: impl Fn(T) -> C::Message + 'static,
    ) -> (T, Subscription);
}

impl<C: BaseComponent> EnvironmentLink<C> for Scope<C> {
    fn environment(&self) -> Environment {
        find_context(self).expect(NO_PROVIDER)
    }

    fn watch_environment<T: Clone + PartialEq + 'static>(
        &self,
        read: impl Fn(&Snapshot) -> T + 'static,
        message: impl Fn(T) -> C::Message + 'static,
    ) -> (T, Subscription) {
        let environment = self.environment();
        let render_context: Option<RenderContext> = find_context(self);
        let first = read(&first_snapshot(&environment, render_context.as_ref()));

        let link = self.clone();
        let mut latest = first.clone();
        let send_if_changed = move |snapshot: &Snapshot| {
            let value = read(snapshot);
            if value != latest {
                latest = value.clone();
                link.send_message(message(value));
            }
        };
        let subscription = subscribe(&environment, Box::new(send_if_changed));
        (first, subscription)
    }
}

/// The nearest context of type `T`, without a subscription to its changes.
fn find_context<T: Clone + PartialEq + 'static>(link: &Scope<impl BaseComponent>) -> Option<T> {
    let (value, _handle) = link.context(Callback::noop())?;
    Some(value)
}

/// Keeps other crates from implementing [`EnvironmentLink`], so that the trait can gain methods.
mod sealed {
    pub trait Sealed {}
    impl<C: yew::html::BaseComponent> Sealed for yew::html::Scope<C> {}
}
