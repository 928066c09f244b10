//! One rule, as it is written. No error shows a value, since the lists hold users' ids.

use std::time::Duration;

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};

use super::suggest;
use crate::deserialize::to_list;
use crate::error::ErrorKind;
use crate::path::{LazyPath, Path};
use crate::spelling;
use crate::ssr::server::targeting::findings::{Findings, about};
use crate::value::Node;

const KEYS: [&str; 7] = [
    "from", "until", "never", "always", "only", "percent", "variants",
];
/// Unleash's weights are thousandths.
const WHOLE_WEIGHT: u32 = 1000;

/// Each message is the rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
enum FormError {
    #[error("is no key of a rule{0}")]
    UnknownKey(String),
    #[error(
        "should be a date such as 2027-03-01, or a time with its offset such as 2027-03-01T09:00:00+01:00"
    )]
    NoDate,
    #[error("is never in force, since its `from` is not before its `until`")]
    NoTime,
    #[error("should be a whole number from 0 to 100")]
    NoPercent,
    #[error("should be a list of texts, numbers or booleans")]
    NoList,
    #[error("is no variant of the flag{0}")]
    UnknownVariant(String),
    #[error("names a variant a second time")]
    RepeatedVariant,
    #[error("should be a share from 0 to 100, with one decimal at most")]
    NoShare,
    #[error("has shares that add up to {0}, not to 100")]
    WrongSum(f64),
    #[error("is taken for a property of the flag context; the key for the user's id is `user`")]
    MayMeanUser,
}

pub(super) struct Form {
    pub from: Option<DateTime<Utc>>,
    pub until: Option<DateTime<Utc>>,
    pub never: Vec<List>,
    pub always: Vec<List>,
    /// `None` for everybody.
    pub only: Option<Vec<List>>,
    pub percent: u8,
    /// None for a flag that is only on or off.
    pub variants: Vec<Variant>,
}

/// The values that match, for `user` or one property.
pub(super) struct List {
    pub key: String,
    pub values: Vec<String>,
}

pub(super) struct Variant {
    pub name: String,
    pub weight: u32,
}

impl Form {
    /// The rule `node` at `path`, unless it has a problem. `choices` are the variants of its flag's enum.
    pub fn read(
        node: &Node,
        path: &Path,
        choices: &[&str],
        findings: &mut Findings,
    ) -> Option<Self> {
        let earlier_problems = findings.problems.len();
        let mut form = Self {
            from: None,
            until: None,
            never: Vec::new(),
            always: Vec::new(),
            only: None,
            percent: 100,
            variants: Vec::new(),
        };
        for entry in findings.open_table(path, node)?.entries() {
            let (path, node) = (&path.child(&entry.key), &entry.node);
            let mut member = Member {
                path,
                node,
                findings,
            };
            match spelling::find(&entry.key, KEYS) {
                Some("from") => form.from = member.parse(parse_date, FormError::NoDate),
                Some("until") => form.until = member.parse(parse_date, FormError::NoDate),
                Some("never") => form.never = member.lists(),
                Some("always") => form.always = member.lists(),
                Some("only") => form.only = Some(member.lists()),
                Some("percent") => {
                    form.percent = member
                        .parse(parse_percent, FormError::NoPercent)
                        .unwrap_or(0)
                }
                Some("variants") => form.variants = member.variants(choices),
                _ => member.refuse(FormError::UnknownKey(suggest(&entry.key, &KEYS))),
            }
        }
        if form
            .from
            .zip(form.until)
            .is_some_and(|(from, until)| from >= until)
        {
            findings.refuse(path, node, &FormError::NoTime);
        }
        (findings.problems.len() == earlier_problems).then_some(form)
    }

    /// `from` and `until`, as the time since the Unix epoch.
    pub fn dates(&self) -> impl Iterator<Item = Duration> {
        let dates = self.from.into_iter().chain(self.until);
        dates.filter_map(|date| (date - DateTime::UNIX_EPOCH).to_std().ok())
    }
}

/// One value inside a rule. A method that finds a problem records it, and gives what it could read.
struct Member<'a> {
    path: &'a Path,
    node: &'a Node,
    findings: &'a mut Findings,
}

impl Member<'_> {
    fn refuse(&mut self, problem: FormError) {
        self.findings.refuse(self.path, self.node, &problem);
    }

    fn parse<T>(&mut self, parse: fn(&str) -> Option<T>, problem: FormError) -> Option<T> {
        let value = self.node.as_text().and_then(|text| parse(text.trim()));
        if value.is_none() {
            self.refuse(problem);
        }
        value
    }

    /// Calls `read` with each key of this table, and its value.
    fn for_each_member(&mut self, mut read: impl FnMut(&str, Member<'_>)) {
        let table = self.findings.open_table(self.path, self.node);
        for entry in table.unwrap_or_default().entries() {
            let member = Member {
                path: &self.path.child(&entry.key),
                node: &entry.node,
                findings: self.findings,
            };
            read(&entry.key, member);
        }
    }

    fn lists(&mut self) -> Vec<List> {
        let mut lists = Vec::new();
        self.for_each_member(|key, mut member| {
            if spelling::find(key, ["users", "user_id", "user_ids"]).is_some() {
                let warning = about(
                    ErrorKind::Value,
                    member.path,
                    member.node,
                    &FormError::MayMeanUser,
                );
                member.findings.remarks.push(warning);
            }
            match member.texts() {
                Some(values) => lists.push(List {
                    key: key.to_owned(),
                    values,
                }),
                None => member.refuse(FormError::NoList),
            }
        });
        lists
    }

    /// The items of a list, or a single value.
    fn texts(&self) -> Option<Vec<String>> {
        let items = to_list(self.node, LazyPath::Start(self.path));
        let items = items
            .as_deref()
            .map_or(std::slice::from_ref(self.node), Vec::as_slice);
        items
            .iter()
            .map(|it| it.as_text().map(String::from))
            .collect()
    }

    fn variants(&mut self, choices: &[&str]) -> Vec<Variant> {
        let earlier_problems = self.findings.problems.len();
        let mut variants: Vec<Variant> = Vec::new();
        self.for_each_member(|key, mut member| {
            let weight = member.parse(parse_weight, FormError::NoShare).unwrap_or(0);
            let name = match spelling::find(key, choices.iter().copied()) {
                Some(name) => name,
                None if choices.is_empty() => key,
                None => return member.refuse(FormError::UnknownVariant(suggest(key, choices))),
            };
            if variants.iter().any(|it| it.name == name) {
                member.refuse(FormError::RepeatedVariant);
            }
            let name = name.to_owned();
            variants.push(Variant { name, weight });
        });
        let sum: u32 = variants.iter().map(|it| it.weight).sum();
        if sum != WHOLE_WEIGHT && self.findings.problems.len() == earlier_problems {
            self.refuse(FormError::WrongSum(f64::from(sum) / 10.0));
        }
        variants
    }
}

/// A bare date is 00:00 UTC. A time needs its offset, since replicas may stand in several zones.
fn parse_date(text: &str) -> Option<DateTime<Utc>> {
    if let Ok(date) = text.parse::<NaiveDate>() {
        return Some(date.and_time(NaiveTime::MIN).and_utc());
    }
    let without_seconds = || DateTime::parse_from_str(&text.replacen(' ', "T", 1), "%FT%R%#z");
    let time = text.parse().or_else(|_| without_seconds());
    time.ok().map(|it| it.to_utc())
}

fn parse_percent(text: &str) -> Option<u8> {
    text.parse().ok().filter(|percent| *percent <= 100)
}

/// The thousandths in a percentage.
fn parse_weight(text: &str) -> Option<u32> {
    let (whole, tenth) = text.split_once('.').unwrap_or((text, "0"));
    let (whole, tenth) = (
        parse_percent(whole)?,
        tenth.parse::<u32>().ok().filter(|_| tenth.len() == 1)?,
    );
    Some(u32::from(whole) * 10 + tenth).filter(|weight| *weight <= WHOLE_WEIGHT)
}
