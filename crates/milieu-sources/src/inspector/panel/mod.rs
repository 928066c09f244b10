//! The inspector on the page: its button, and the events and changes that it follows.
//!
//! | file | job |
//! |---|---|
//! | `section` | the open panel: its tools, its tables and its form |
//! | `lines`, `line_view` | what the table of values shows; one of its rows on the page |
//! | `dom` | making elements |

mod dom;
mod line_view;
mod lines;
mod section;

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::time::Duration;

use milieu::adapter::{observe, source_values};
use milieu::{Clock, Environment, Subscription};
use send_wrapper::SendWrapper;
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, EventTarget, HtmlElement, KeyboardEvent};

use self::section::Section;
use super::scopes::views_of;
use super::standing::{SOURCE_ID, Standing};
use super::{CLASS, ScopeWatch, button_label, scope_choices, watch_scopes};
use crate::platform::{self, Listener, SystemClock};

pub(super) struct Mounted {
    _inspector: SendWrapper<Option<Rc<Inspector>>>,
}

pub(super) fn mount(environment: &Environment) -> Mounted {
    Mounted {
        _inspector: SendWrapper::new(Inspector::mount(environment)),
    }
}

struct Inspector {
    environment: Environment,
    aside: Element,
    /// Whether the `aside` is the app's own, and so stays.
    is_in_slot: bool,
    button: HtmlElement,
    /// Set while the panel is open. It is borrowed while the page is changed, and the events that this
    /// causes, such as the `change` of a field that loses the focus, are ignored.
    section: RefCell<Option<Section>>,
    is_refresh_due: Cell<bool>,
    /// A press saves the field that it leaves. If the rows then moved, the click would miss its target.
    is_mouse_down: Cell<bool>,
    observers: RefCell<Vec<(Environment, Subscription)>>,
    _scope_watch: ScopeWatch,
    _listeners: Vec<Listener>,
}

impl Inspector {
    /// `None` where there is no page, as in a worker.
    fn mount(environment: &Environment) -> Option<Rc<Self>> {
        let window = web_sys::window()?;
        let document = window.document()?;
        let slot = document
            .query_selector(&format!("aside.{CLASS}:empty"))
            .ok()?;
        let is_in_slot = slot.is_some();
        let aside =
            slot.or_else(|| dom::add(document.body()?.as_ref(), "aside", &[("class", CLASS)]))?;
        aside
            .set_attribute("aria-label", "Environment inspector")
            .ok()?;
        let button = dom::add_button(&aside, "")?;

        let inspector = Rc::new_cyclic(|this: &Weak<Self>| {
            let listen = |target: &EventTarget, name| {
                let this = this.clone();
                Listener::new(target.clone(), name, move |event| {
                    if let Some(this) = this.upgrade() {
                        this.handle(&event);
                    }
                })
            };
            let own_events = ["click", "change", "input", "submit", "keydown", "mousedown"];
            let mut listeners = Vec::from(own_events.map(|name| listen(&aside, name)));
            listeners
                .extend(["mouseup", "dragend", "contextmenu"].map(|name| listen(&window, name)));
            Self {
                environment: environment.clone(),
                aside: aside.clone(),
                is_in_slot,
                button,
                section: RefCell::new(None),
                is_refresh_due: Cell::new(false),
                is_mouse_down: Cell::new(false),
                observers: RefCell::default(),
                _scope_watch: watch_scopes(refresher(this)),
                _listeners: listeners,
            }
        });
        inspector.refresh();
        Some(inspector)
    }

    fn handle(self: &Rc<Self>, event: &Event) -> Option<()> {
        let target = event.target().and_then(|it| it.dyn_into::<Element>().ok());
        let target = target.unwrap_or_else(|| self.aside.clone());
        let mut section = self.section.try_borrow_mut().ok()?;
        let is_escape = event
            .dyn_ref::<KeyboardEvent>()
            .is_some_and(|it| it.key() == "Escape");
        match event.type_().as_str() {
            // The list of a `<select>` takes the `mouseup` for itself.
            "mousedown" => self.is_mouse_down.set(target.tag_name() != "SELECT"),
            "mouseup" | "dragend" | "contextmenu" => {
                self.is_mouse_down.replace(false).then_some(())?
            }
            "keydown" if is_escape => {
                *section = None;
                self.button.focus().ok()?;
            }
            "click" if target == *self.button => {
                *section = match section.take() {
                    Some(_) => None,
                    None => Section::open(&self.aside, &self.environment),
                };
            }
            _ => section.as_mut()?.handle(event, &target)?,
        }
        drop(section);
        if event.type_() == "mouseup" {
            // The click is still to come.
            self.refresh_soon();
        } else {
            self.refresh();
        }
        Some(())
    }

    /// One refresh serves all changes until then.
    fn refresh_soon(self: &Rc<Self>) {
        if self.is_refresh_due.replace(true) {
            return;
        }
        let this = Rc::downgrade(self);
        platform::spawn(async move {
            SystemClock.sleep(Duration::ZERO).await;
            if let Some(this) = this.upgrade() {
                this.is_refresh_due.set(false);
                this.refresh();
            }
        });
    }

    fn refresh(self: &Rc<Self>) -> Option<()> {
        let mut section = self
            .section
            .try_borrow_mut()
            .ok()
            .filter(|_| !self.is_mouse_down.get())?;
        self.observe_each_environment();
        let standing = Standing::of(&views_of(&self.environment));
        let (in_force, refused) = (standing.in_force.len(), standing.refused.len());
        let label = match refused + usize::from(standing.damage.is_some()) {
            0 => button_label(in_force),
            refused if in_force == 0 => format!("Environment: {refused} refused"),
            refused => format!("{}, {refused} refused", button_label(in_force)),
        };
        dom::set_active(&self.button, label != button_label(0));
        dom::set_text(&self.button, &label);
        self.button
            .set_attribute("aria-expanded", &section.is_some().to_string())
            .ok()?;
        section.as_mut()?.refresh(&standing)
    }

    fn observe_each_environment(self: &Rc<Self>) {
        let environments = scope_choices(&self.environment)
            .into_iter()
            .map(|it| it.environment);
        let mut observers = self.observers.borrow_mut();
        if observers
            .iter()
            .map(|(it, _)| it.clone())
            .eq(environments.clone())
        {
            return;
        }
        observers.clear();
        for environment in environments {
            let refresh = refresher(&Rc::downgrade(self));
            let observer = observe(&environment, move |snapshot| {
                // This read has the observer run again after any change.
                source_values(snapshot, SOURCE_ID);
                refresh();
            });
            observers.push((environment, observer));
        }
    }
}

/// A page has one thread, so the function is never called on another.
fn refresher(inspector: &Weak<Inspector>) -> impl Fn() + Send + Sync + use<> {
    let inspector = SendWrapper::new(inspector.clone());
    move || {
        if let Some(inspector) = inspector.upgrade() {
            inspector.refresh_soon();
        }
    }
}

impl Drop for Inspector {
    fn drop(&mut self) {
        self.aside.set_text_content(None);
        if !self.is_in_slot {
            self.aside.remove();
        }
    }
}
