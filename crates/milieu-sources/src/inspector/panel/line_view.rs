//! One row of the table of values. It is changed in place, so that its field keeps the focus.

use web_sys::{Element, HtmlElement, HtmlInputElement, HtmlSelectElement};

use super::dom::{self, add, add_button, add_text, set_text};
use super::lines::Line;

pub struct LineView {
    pub line: Line,
    pub element: Element,
    doc: Element,
    remark: Element,
    control: Control,
    /// The note of the line, or why the latest change has been refused.
    pub problem: Element,
    source: Element,
    pub undo: HtmlElement,
    hides: Element,
    pub copy: HtmlElement,
}

enum Control {
    /// A text field, or a checkbox for a boolean.
    Field(HtmlInputElement),
    /// The words of an enum.
    Menu(HtmlSelectElement),
}

impl LineView {
    pub fn new(body: &Element, line: Line) -> Option<Self> {
        let name = line.row.path.to_string();
        let element: Element = add(body, "tr", &[])?;
        let heading = add_text(&element, "th", &[("scope", "row")], &name)?;
        let value: Element = add(&element, "td", &[])?;
        let source: Element = add(&element, "td", &[])?;
        let label = [("aria-label", name.as_str())];
        let view = Self {
            doc: add(&heading, "small", &[])?,
            remark: add(&heading, "small", &[("class", "milieu-remark")])?,
            control: match line.row.choices[..] {
                [] => Control::Field(add(&value, "input", &label)?),
                _ => Control::Menu(add(&value, "select", &label)?),
            },
            problem: add(
                &value,
                "small",
                &[("class", "milieu-problem"), ("aria-live", "assertive")],
            )?,
            source: add(&source, "span", &[])?,
            undo: add_button(&source, "Undo")?,
            hides: add(&source, "div", &[])?,
            copy: add_button(&add::<Element>(&source, "small", &[])?, "")?,
            element,
            line,
        };
        view.undo
            .set_attribute("aria-label", &format!("Undo the override of {name}"))
            .ok()?;
        view.show_line()?;
        view.reset_control()?;
        Some(view)
    }

    /// Whether this view's control is the right kind for `line`.
    pub fn can_show(&self, line: &Line) -> bool {
        let (ours, theirs) = (&self.line.row, &line.row);
        ours.path == theirs.path && ours.choices.is_empty() == theirs.choices.is_empty()
    }

    /// What is being typed stays, unless the value itself has changed.
    pub fn update(&mut self, line: Line) -> Option<()> {
        if self.line == line {
            return Some(());
        }
        let (old, new) = (&self.line.row, &line.row);
        let has_new_value =
            (&old.text, old.switch, &old.choices) != (&new.text, new.switch, &new.choices);
        self.line = line;
        if has_new_value {
            self.reset_control()?;
        }
        self.show_line()
    }

    pub fn show_problem(&self, refusal: Option<&str>) {
        set_text(&self.problem, refusal.unwrap_or(&self.line.note));
        _ = self
            .control()
            .set_attribute("aria-invalid", &refusal.is_some().to_string());
    }

    pub fn control(&self) -> &HtmlElement {
        match &self.control {
            Control::Field(field) => field,
            Control::Menu(menu) => menu,
        }
    }

    /// What the developer has put in the control.
    pub fn typed(&self) -> String {
        match &self.control {
            Control::Field(field) if self.line.row.switch.is_some() => field.checked().to_string(),
            Control::Field(field) => field.value(),
            Control::Menu(menu) => menu.value(),
        }
    }

    /// Has the control show the row's value.
    pub fn reset_control(&self) -> Option<()> {
        let row = &self.line.row;
        match (&self.control, row.switch) {
            (Control::Field(field), Some(is_on)) => {
                field.set_type("checkbox");
                field.set_checked(is_on);
            }
            (Control::Field(field), None) => {
                field.set_type("text");
                field.set_value(&row.text);
            }
            (Control::Menu(menu), _) => {
                menu.set_text_content(None);
                for choice in &row.choices {
                    add_text(menu, "option", &[], choice)?;
                }
                menu.set_value(&row.text);
            }
        }
        Some(())
    }

    fn show_line(&self) -> Option<()> {
        let row = &self.line.row;
        dom::set_active(&self.element, row.is_overridden);
        dom::set_doc(&self.doc, &row.doc)?;
        set_text(&self.remark, row.remark.as_deref().unwrap_or_default());
        set_text(&self.source, &row.source);
        self.undo.set_hidden(!self.line.can_undo);
        self.hides.set_text_content(None);
        for hidden in &row.hides {
            add_text(&self.hides, "small", &[], &format!("hides {hidden}"))?;
        }
        let variable = row.variable.as_deref().unwrap_or_default();
        set_text(&self.copy, variable);
        self.copy.set_hidden(variable.is_empty());
        for attribute in ["title", "aria-label"] {
            self.copy
                .set_attribute(attribute, &format!("Copy {variable}"))
                .ok()?;
        }
        Some(())
    }
}

impl Drop for LineView {
    fn drop(&mut self) {
        self.element.remove();
    }
}
