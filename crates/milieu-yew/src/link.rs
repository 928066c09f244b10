//! The way in for struct components, which cannot use hooks.

use milieu::{Environment, Snapshot, Subscription};
use yew::Callback;
use yew::html::{BaseComponent, Scope};

use crate::context::NO_PROVIDER;
use crate::hooks::subscribe;
use crate::rendering::{Handed, first_snapshot};

/// What the hooks do, as methods of a struct component's `ctx.link()`.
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
///         let (name, _subscription) = ctx.link().watch_environment(|snapshot| snapshot.get_or_log("shopName"), |name| name);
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
    /// As [`use_environment`](crate::use_environment), and it panics as that does.
    fn environment(&self) -> Environment;

    /// The result of `read` for the first render. Until the subscription is dropped, each other
    /// result is sent to the component as a message. On a server none is sent.
    fn watch_environment<T: Clone + PartialEq + 'static>(
        &self,
        read: impl Fn(&Snapshot) -> T + 'static,
        message: impl Fn(T) -> C::Message + 'static,
    ) -> (T, Subscription);
}

impl<C: BaseComponent> EnvironmentLink<C> for Scope<C> {
    fn environment(&self) -> Environment {
        self.context(Callback::noop()).expect(NO_PROVIDER).0
    }

    fn watch_environment<T: Clone + PartialEq + 'static>(
        &self,
        read: impl Fn(&Snapshot) -> T + 'static,
        message: impl Fn(T) -> C::Message + 'static,
    ) -> (T, Subscription) {
        let (environment, link) = (self.environment(), self.clone());
        let handed = self
            .context::<Handed>(Callback::noop())
            .map(|(handed, _)| handed);
        let first = read(&first_snapshot(&environment, handed.as_ref()));
        let (send, mut last) = (
            move |value: T| link.send_message(message(value)),
            first.clone(),
        );
        let check = move |snapshot: &Snapshot| {
            let value = read(snapshot);
            if value != last {
                last = value.clone();
                send(value);
            }
        };
        (first, subscribe(&environment, Box::new(check)))
    }
}

mod sealed {
    pub trait Sealed {}
    impl<C: yew::html::BaseComponent> Sealed for yew::html::Scope<C> {}
}
