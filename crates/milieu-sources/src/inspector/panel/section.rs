//! The open panel: its tools, the table of values, the form for any path, and the table of sources.

use milieu::{Environment, Error, Path, SourceStatus};
use web_sys::{Element, Event, HtmlElement, HtmlInputElement, HtmlSelectElement};

use super::dom::{self, add, add_button, add_table, add_text, set_text};
use super::line_view::LineView;
use super::lines::{Line, lines};
use crate::inspector::report::MAX_ROWS;
use crate::inspector::standing::Standing;
use crate::inspector::{
    ScopeChoice, clear_overrides, copy_to_clipboard, remove_override, scope_choices, set_override,
    status_label,
};

const PROBLEM: (&str, &str) = ("class", "milieu-problem");

pub struct Section {
    environment: Environment,
    element: Element,
    search: HtmlInputElement,
    menu: HtmlSelectElement,
    reload: HtmlElement,
    clear: HtmlElement,
    status: Element,
    values: Element,
    /// Says that the search has found nothing, or more than is shown.
    count: Element,
    form: Form,
    sources: Element,
    /// Those in the menu.
    choices: Vec<ScopeChoice>,
    chosen: Environment,
    views: Vec<LineView>,
    last_action: Option<Action>,
}

struct Form {
    path: HtmlInputElement,
    value: HtmlInputElement,
    problem: Element,
}

/// The outcome of the developer's latest action, which is shown where they have acted.
struct Action {
    place: Place,
    problem: Option<String>,
    is_shown: bool,
}

#[derive(PartialEq)]
enum Place {
    Tools,
    Row(Path),
    Form,
}

impl Section {
    pub fn open(aside: &Element, environment: &Environment) -> Option<Self> {
        let element: Element = add(aside, "section", &[])?;
        let tools: Element = add(&element, "div", &[("class", "milieu-tools")])?;
        let search = [
            ("type", "search"),
            ("aria-label", "Search the environment"),
            ("placeholder", "Search"),
        ];
        let section = Self {
            search: add(&tools, "input", &search)?,
            menu: add(&tools, "select", &[("aria-label", "Environment to show")])?,
            reload: add_button(&tools, "Reload")?,
            clear: add_button(&tools, "Clear overrides")?,
            status: add(&element, "p", &[PROBLEM, ("role", "status")])?,
            values: add_table(&element, "Values", ["Path", "Value", "Source"])?,
            count: add(&element, "p", &[("aria-live", "polite")])?,
            form: Form::add_to(&element)?,
            sources: add_table(
                &element,
                "Sources, lowest first",
                ["Source", "Status", "Last error"],
            )?,
            element,
            environment: environment.clone(),
            choices: Vec::new(),
            chosen: environment.clone(),
            views: Vec::new(),
            last_action: None,
        };
        section.search.focus().ok()?;
        Some(section)
    }

    /// `None` if the event has changed nothing.
    pub fn handle(&mut self, event: &Event, target: &Element) -> Option<()> {
        let is = |element: &Element| element == target;
        match event.type_().as_str() {
            "input" if is(&self.search) => {}
            "change" if is(&self.menu) => {
                let index = usize::try_from(self.menu.selected_index()).ok()?;
                self.chosen = self.choices.get(index)?.environment.clone();
            }
            "click" if is(&self.reload) => {
                self.choices
                    .iter()
                    .for_each(|it| it.environment.loader().reload_all());
            }
            "click" if is(&self.clear) => self.record(Place::Tools, clear_overrides()),
            "submit" => {
                event.prevent_default();
                self.record(Place::Form, self.form.submit(&self.environment));
            }
            kind => {
                let view = self
                    .views
                    .iter()
                    .find(|it| it.element.contains(Some(target)))?;
                let row = &view.line.row;
                let outcome = match kind {
                    "change" => set_override(&self.environment, &row.path, &view.typed()),
                    "click" if is(&view.undo) => {
                        // The button is about to be hidden.
                        view.control().focus().ok()?;
                        remove_override(&self.environment, &row.path)
                    }
                    "click" if is(&view.copy) => copy_to_clipboard(row.variable.as_ref()?),
                    _ => return None,
                };
                self.record(Place::Row(row.path.clone()), outcome);
            }
        }
        Some(())
    }

    fn record(&mut self, place: Place, outcome: Result<(), Error>) {
        self.last_action = Some(Action {
            place,
            problem: outcome.err().map(|it| format!("Refused: {it}")),
            is_shown: false,
        });
    }

    pub fn refresh(&mut self, standing: &Standing) -> Option<()> {
        let had_focus = dom::has_focus_within(&self.element);
        let chosen = self.refresh_menu()?;
        let mut lines = lines(&chosen, &self.choices, &self.search.value(), standing);
        let count = match lines.len() {
            0 if self.search.value().is_empty() => "There are no values yet.".to_owned(),
            0 => "No value matches the search. A scope's values are found while it is mounted."
                .to_owned(),
            count if count > MAX_ROWS => format!("Search to see the other {}.", count - MAX_ROWS),
            _ => String::new(),
        };
        set_text(&self.count, &count);
        lines.truncate(MAX_ROWS);
        self.refresh_values(lines)?;
        self.refresh_problems(standing);
        self.refresh_sources(&chosen.environment.snapshot().sources())?;
        // The row that had the focus may be gone.
        if had_focus && !dom::has_focus_within(&self.element) {
            self.search.focus().ok()?;
        }
        Some(())
    }

    /// Returns the chosen environment, or the app's if the chosen scope has been unmounted.
    fn refresh_menu(&mut self) -> Option<ScopeChoice> {
        let choices = scope_choices(&self.environment);
        let index = choices
            .iter()
            .position(|it| it.environment == self.chosen)
            .unwrap_or(0);
        if choices != self.choices {
            self.menu.set_text_content(None);
            for choice in &choices {
                add_text(&self.menu, "option", &[], &choice.label)?;
            }
            self.menu.set_selected_index(i32::try_from(index).ok()?);
            self.menu.set_hidden(choices.len() == 1);
            self.choices = choices;
        }
        self.choices.get(index).cloned()
    }

    /// Both lists are in one order, so no row that stays is moved, and none loses the focus.
    fn refresh_values(&mut self, lines: Vec<Line>) -> Option<()> {
        self.views
            .retain(|view| lines.iter().any(|line| view.can_show(line)));
        for (index, line) in lines.into_iter().enumerate() {
            match self.views.get_mut(index) {
                Some(view) if view.can_show(&line) => view.update(line)?,
                next => {
                    let view = LineView::new(&self.values, line)?;
                    self.values
                        .insert_before(&view.element, next.map(|it| &*it.element))
                        .ok()?;
                    self.views.insert(index, view);
                }
            }
        }
        Some(())
    }

    fn refresh_problems(&mut self, standing: &Standing) {
        let action = self.last_action.as_ref();
        let problem_at = |place: Place| action.filter(|it| it.place == place)?.problem.as_deref();
        let status = problem_at(Place::Tools).map(String::from);
        set_text(&self.status, &status.unwrap_or_else(|| summary(standing)));
        set_text(
            &self.form.problem,
            problem_at(Place::Form).unwrap_or_default(),
        );
        for view in &self.views {
            view.show_problem(problem_at(Place::Row(view.line.row.path.clone())));
        }

        let Some(action) = self.last_action.as_mut().filter(|it| !it.is_shown) else {
            return;
        };
        action.is_shown = true;
        let shown_in = match &action.place {
            Place::Tools => Some(&self.status),
            Place::Form => Some(&self.form.problem),
            Place::Row(path) => {
                self.views
                    .iter()
                    .find(|it| it.line.row.path == *path)
                    .map(|view| {
                        // The value may be as it was, and the field must not go on showing another.
                        view.reset_control();
                        &view.problem
                    })
            }
        };
        if let Some(element) = shown_in.filter(|_| action.problem.is_some()) {
            dom::bring_into_view(element);
        }
    }

    fn refresh_sources(&self, sources: &[SourceStatus]) -> Option<()> {
        self.sources.set_text_content(None);
        for source in sources {
            let row: Element = add(&self.sources, "tr", &[])?;
            add_text(&row, "th", &[("scope", "row")], source.id())?;
            add_text(&row, "td", &[], &status_label(source))?;
            let error = source.error().map(Error::to_string).unwrap_or_default();
            add_text(&row, "td", &[PROBLEM], &error)?;
        }
        Some(())
    }
}

impl Drop for Section {
    fn drop(&mut self) {
        self.element.remove();
    }
}

/// Names the overrides whose rows have a note, since those may be out of sight.
fn summary(standing: &Standing) -> String {
    let mut sentences = Vec::from_iter(
        standing
            .damage
            .iter()
            .map(|it| format!("Clear the overrides, since {it}.")),
    );
    sentences.extend(
        standing
            .refused
            .keys()
            .map(|it| format!("The override of {it} is refused.")),
    );
    let stays = |it| format!("The override of {it} stays until the page is reloaded.");
    sentences.extend(standing.needed.keys().map(stays));
    sentences.join(" ")
}

impl Form {
    fn add_to(section: &Element) -> Option<Self> {
        let form: Element = add(section, "form", &[("class", "milieu-tools")])?;
        let path = add(
            &form,
            "input",
            &[
                ("aria-label", "Path to override"),
                ("placeholder", "another.path"),
            ],
        )?;
        let value = add(
            &form,
            "input",
            &[("aria-label", "Its value"), ("placeholder", "value")],
        )?;
        add_text(&form, "button", &[], "Override")?;
        let problem = add(section, "p", &[PROBLEM, ("aria-live", "assertive")])?;
        Some(Self {
            path,
            value,
            problem,
        })
    }

    fn submit(&self, environment: &Environment) -> Result<(), Error> {
        let path: Path = self.path.value().trim().parse()?;
        set_override(environment, &path, &self.value.value())
    }
}
