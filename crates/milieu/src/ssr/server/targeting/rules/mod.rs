//! Rules: each sets the flag of its name, for each visitor.
//!
//! `form` reads one rule from the file, and `engine` has Unleash's own engine evaluate them. This file
//! ties each rule to its flag.

mod engine;
mod form;

use std::sync::Arc;
use std::time::Duration;

use engine::Engine;
use form::Form;

use super::Outcomes;
use super::findings::{Findings, about};
use crate::environment::FlagContext;
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::settings::Settings;
use crate::spelling::{are_twins, nearest};
use crate::ssr::server::options::Section;
use crate::store::Values;
use crate::text::SharedStr;
use crate::typed::survey::{Expected, Inside};
use crate::value::{Data, Entry, LayerId, Map, Node, Origin};

/// Each message is the rest of a sentence that starts with the rule's path.
#[derive(Debug, thiserror::Error)]
enum RuleError<'a> {
    #[error("is a rule for a flag that \"{flags}\" does not have{suggestion}")]
    NoSuchFlag { flags: &'a Path, suggestion: String },
    #[error("is a second rule for \"{0}\"")]
    Repeated(&'a Path),
    #[error("has `variants`, but \"{0}\" is only on or off")]
    VariantsOfBoolean(&'a Path),
    #[error("needs `variants`, since \"{0}\" is no boolean")]
    NoVariants(&'a Path),
    #[error("cannot be compiled; does a name in it hold a quotation mark?")]
    NotCompiled,
    #[error("has no effect while \"{flag}\" has a plain value{origin}")]
    Beaten { flag: &'a Path, origin: String },
}

#[derive(Default)]
pub(super) struct Rules {
    /// `None` if there is no rule.
    compiled: Option<Compiled>,
    /// Each `from` and `until`, as the time since the Unix epoch.
    dates: Vec<Duration>,
}

struct Compiled {
    rules: Vec<Rule>,
    engine: Engine,
    flags_path: Path,
    layer: LayerId,
}

struct Rule {
    /// The flag's name, as its struct spells it.
    name: SharedStr,
    form: Form,
    /// Where the rule lies, and the rule as it was given.
    path: Path,
    node: Node,
    /// Those that it can give: off and on, or each variant. Their origin names the rule and its line.
    values: Vec<Node>,
}

impl Rules {
    pub fn read(
        section: &Section,
        values: &Values,
        settings: &Settings,
        findings: &mut Findings,
    ) -> Self {
        let entries = findings.open_section(&section.path, &values.view(settings).root);
        let mut reader = Reader {
            section,
            values,
            settings,
            findings,
            layer: LayerId::new("rules"),
            rules: Vec::new(),
        };
        for entry in entries.entries().iter().filter(|it| !it.node.is_null()) {
            let rule = reader.rule(entry);
            reader.rules.extend(rule);
        }
        reader.compile()
    }

    /// What the rules give `context` at the time `now`. `None` if there is no rule.
    pub fn evaluate(&self, context: &FlagContext, now: Duration) -> Option<Outcomes> {
        let compiled = self.compiled.as_ref()?;
        let question = compiled
            .engine
            .question(context, (!self.dates.is_empty()).then_some(now));
        let outcome_of = |rule: &Rule| {
            if rule.form.variants.is_empty() {
                return Some(usize::from(question.is_on(&rule.name)));
            }
            let variant = question.variant(&rule.name)?;
            rule.form.variants.iter().position(|it| it.name == variant)
        };
        Some(compiled.rules.iter().map(outcome_of).collect())
    }

    /// `values`, with the flags of these `outcomes`. They lie just above the defaults, so that any plain
    /// value beats them.
    pub fn apply(&self, values: &Values, outcomes: &Outcomes) -> Values {
        let mut values = values.clone();
        let Some(compiled) = &self.compiled else {
            return values;
        };
        let mut flags = Map::default();
        for (rule, outcome) in compiled.rules.iter().zip(outcomes) {
            if let Some(value) = outcome.and_then(|index| rule.values.get(index)) {
                flags.insert(rule.name.clone(), value.clone());
            }
        }
        let tree = Node::new(Data::Map(flags)).placed_at(&compiled.flags_path);
        let above_defaults = values
            .layers()
            .partition_point(|it| it.info.holds_defaults());
        values.insert_layer(above_defaults, compiled.layer.clone(), tree);
        values
    }

    /// The name of each rule's flag, and how many values the rule can give.
    pub fn flags(&self) -> Vec<(&str, usize)> {
        let rules = self.compiled.iter().flat_map(|it| &it.rules);
        rules.map(|it| (&*it.name, it.values.len())).collect()
    }

    /// A notice for each rule whose flag has a plain value.
    pub fn beaten_in(&self, values: &Values, settings: &Settings) -> Vec<Error> {
        let mut notices = Vec::new();
        let Some(compiled) = &self.compiled else {
            return notices;
        };
        for rule in &compiled.rules {
            let flag = &compiled.flags_path.child(&rule.name);
            if let Some(value) = values
                .view(settings)
                .root
                .get(flag)
                .filter(|it| !it.is_default())
            {
                let origin = value.describe_origin();
                let beaten = RuleError::Beaten { flag, origin };
                notices.push(about(ErrorKind::Notice, &rule.path, &rule.node, &beaten));
            }
        }
        notices
    }

    pub fn dates(&self) -> &[Duration] {
        &self.dates
    }
}

/// One pass over a section of rules.
struct Reader<'a> {
    section: &'a Section,
    values: &'a Values,
    settings: &'a Settings,
    findings: &'a mut Findings,
    layer: LayerId,
    rules: Vec<Rule>,
}

impl Reader<'_> {
    fn rule(&mut self, entry: &Entry) -> Option<Rule> {
        let (path, node) = (self.section.path.child(&entry.key), &entry.node);
        let (name, expected) = self.find_flag(entry, &path)?;
        let choices = expected.as_ref().map(|it| it.choices(self.settings));
        let form = Form::read(node, &path, &choices.unwrap_or_default(), self.findings)?;

        let flag = &self.section.flags.child(&name);
        let is_boolean = expected.map(|it| it.is_boolean(self.settings));
        let problem = match (is_boolean, form.variants.is_empty()) {
            _ if self.rules.iter().any(|it| are_twins(&it.name, &name)) => {
                RuleError::Repeated(flag)
            }
            (Some(true), false) => RuleError::VariantsOfBoolean(flag),
            (Some(false), true) => RuleError::NoVariants(flag),
            _ => {
                let rule = Rule {
                    name: name.as_str().into(),
                    values: values_of(&form, &self.origin_of(&path, node)),
                    form,
                    path,
                    node: node.clone(),
                };
                self.try_outcomes(&rule, flag);
                return Some(rule);
            }
        };
        self.findings.refuse(&path, node, &problem);
        None
    }

    /// The name of the flag that a rule is for, and its type if a struct has the flags.
    fn find_flag(&mut self, rule: &Entry, path: &Path) -> Option<(String, Option<Expected>)> {
        let (flags, merged) = (&self.section.flags, &self.values.view(self.settings).root);
        let mut names = Vec::new();
        let mut is_any_name_allowed = None;
        for configuration in self.values.configurations() {
            let Some(expected) = Expected::at(configuration, merged, flags, self.settings) else {
                continue;
            };
            match expected.inside(merged.get(flags), self.settings) {
                Inside::Fields(fields) => {
                    if let Some(member) = fields.taker_of(rule) {
                        return Some((member.name.to_owned(), Some(member.expected.clone())));
                    }
                    names.extend(fields.members.iter().map(|it| it.name));
                    *is_any_name_allowed.get_or_insert(false) |= fields.is_open;
                }
                Inside::Items(item) => return Some((rule.key.to_string(), Some(item))),
                Inside::Nothing => {}
            }
        }
        if is_any_name_allowed != Some(false) {
            return Some((rule.key.to_string(), None));
        }
        // A public struct is among the configurations twice.
        names.sort_unstable();
        names.dedup();
        let suggestion = suggest(&rule.key, &names);
        let problem = RuleError::NoSuchFlag { flags, suggestion };
        self.findings.refuse(path, &rule.node, &problem);
        None
    }

    fn origin_of(&self, path: &Path, rule: &Node) -> Arc<Origin> {
        let place = rule.source_name().or(rule.source_id());
        let place = place.map(|it| format!(" in {it}")).unwrap_or_default();
        Arc::new(Origin {
            layer: Some(self.layer.clone()),
            name: Some(format!("{path}{place}").into()),
            ..Origin::default()
        })
    }

    /// Validates each value that `rule` can give, as if nothing hid it.
    fn try_outcomes(&mut self, rule: &Rule, flag: &Path) {
        for value in &rule.values {
            let mut trial = self.values.clone();
            let tree = value.clone().placed_at(flag);
            trial.insert_layer(trial.layers().len(), self.layer.clone(), tree);
            for problem in trial.problems(self.settings) {
                if problem.path().is_some_and(|it| it.starts_with(flag)) {
                    // Without its path, the problem gets no advice to set a variable.
                    let problem = Error::with_kind(ErrorKind::Value, &problem);
                    self.findings.problems.push(problem);
                }
            }
        }
    }

    fn compile(self) -> Rules {
        if self.rules.is_empty() {
            return Rules::default();
        }
        let (engine, refused) = Engine::new(self.rules.iter().map(|it| (&*it.name, &it.form)));
        for rule in self
            .rules
            .iter()
            .filter(|it| refused.iter().any(|name| **name == *it.name))
        {
            self.findings
                .refuse(&rule.path, &rule.node, &RuleError::NotCompiled);
        }
        Rules {
            dates: self.rules.iter().flat_map(|it| it.form.dates()).collect(),
            compiled: Some(Compiled {
                rules: self.rules,
                engine,
                flags_path: self.section.flags.clone(),
                layer: self.layer,
            }),
        }
    }
}

fn values_of(form: &Form, origin: &Arc<Origin>) -> Vec<Node> {
    let variants = form.variants.iter();
    let mut values: Vec<Data> = variants
        .map(|it| Data::Text(it.name.as_str().into()))
        .collect();
    if values.is_empty() {
        values = vec![Data::Bool(false), Data::Bool(true)];
    }
    let with_origin = |data| Node {
        data,
        origin: Some(origin.clone()),
    };
    values.into_iter().map(with_origin).collect()
}

/// The end of a sentence about a name that is none of `known`.
fn suggest(name: &str, known: &[&str]) -> String {
    match nearest(name, known.iter().copied()) {
        Some(meant) => format!("; did you mean \"{meant}\"?"),
        None => format!("; the choices are: {}", known.join(", ")),
    }
}
