//! What is declared by a type that only serde knows, as far as asking the type can tell.

use serde::de::DeserializeOwned;

use super::{Claimant, Claims};
use crate::deserialize::{Asked, Scalar, may_be_object, read_member, to_object};
use crate::number::is_plain_number;
use crate::panics::catch;
use crate::typed::kinds::plain::{Layout, PlainType};
use crate::value::{Data, Node};

impl Claims<'_> {
    pub(super) fn add_plain(&mut self, plain: &PlainType, is_named: bool) {
        let at_position = |list: &Node, index: usize| {
            Claimant::Plain(plain.child_among(list.clone(), &index.to_string()))
        };
        match self.ask(plain) {
            (Asked::Json, _) => self.add_anything(),
            (asked @ (Asked::Boolean | Asked::Scalar(_)), _) => self.add_scalar(asked),
            (Asked::List { length: None }, _) => {
                self.add_list(is_named, &|_, _| Claimant::Plain(plain.child(None)));
            }
            (Asked::List { .. }, _) => self.add_list(is_named, &at_position),
            // Serde also takes a struct as the list of its fields' values.
            (Asked::Struct { .. }, _) if self.node.as_list().is_some() => {
                self.add_list(true, &at_position);
            }
            (_, Layout::Struct(names)) => self.add_named(plain, names),
            (_, Layout::Variants(names)) => {
                self.claim_flag(&to_object(self.node).unwrap_or_default());
                self.add_named(plain, names);
            }
            (_, Layout::AdjacentlyTagged([tag, content])) => {
                let object = self.open_object();
                if let Some(member) = self.claim_member(&object, &[tag], Claimant::Word) {
                    let tagged = Node::object_of(tag, member.node.clone());
                    let of_content = Claimant::Plain(plain.child_among(tagged, content));
                    self.claim_member(&object, &[content], of_content);
                }
            }
            (_, Layout::Map) => {
                for entry in self.open_object().entries() {
                    let value = Claimant::Plain(plain.child(Some(&entry.key)));
                    self.claim(&entry.key, value, false);
                }
            }
            _ => {
                self.has_hidden_fields |= may_have_fields(self.node);
                self.add_anything();
            }
        }
    }

    /// Whether the type leaves it open which members of an object it reads.
    pub(super) fn takes_any_member(&self, plain: &PlainType) -> bool {
        let (asked, _) = self.ask(plain);
        matches!(
            asked,
            Asked::Map | Asked::Anything | Asked::Json | Asked::Other
        )
    }

    /// A hand-written `Deserialize` may panic at a question, which no source could have put to it.
    fn ask(&self, plain: &PlainType) -> (Asked, Layout) {
        let answers = catch(|| match plain.ask(None, self.settings).asked {
            asked @ (Asked::Boolean | Asked::Scalar(_)) => (asked, Layout::Unknown),
            asked => (asked, plain.layout(self.settings)),
        });
        answers.unwrap_or((Asked::Other, Layout::Unknown))
    }

    /// `names` are those of a struct's fields or of an enum's variants.
    fn add_named(&mut self, plain: &PlainType, names: &[&str]) {
        let object = self.open_object();
        for &name in names {
            let member = Claimant::Plain(plain.child(Some(&name.into())));
            self.claim_member(&object, &[name], member);
        }
    }

    fn add_scalar(&mut self, asked: Asked) {
        if let Some(object) = self.node.as_map() {
            return self.claim_flag(object);
        }
        let form = match asked {
            Asked::Boolean => self.read().map(Data::Bool),
            Asked::Scalar(Scalar::Integer { .. } | Scalar::WideInteger { .. }) => {
                let digits = self.read::<i128>().map(|it| it.to_string());
                let digits = digits.or_else(|| self.read::<u128>().map(|it| it.to_string()));
                digits.map(|digits| Data::Number(digits.into()))
            }
            Asked::Scalar(Scalar::Float) => match self.node.as_text() {
                Some(digits) if is_plain_number(digits) => Some(Data::Number(digits.into())),
                _ => self.read::<f64>().map(|number| {
                    let text = format!("{number:?}").into();
                    if number.is_finite() {
                        Data::Number(text)
                    } else {
                        Data::Text(text)
                    }
                }),
            },
            _ => self.read::<String>().map(|text| Data::Text(text.into())),
        };
        self.forms.push(form.unwrap_or(self.node.data.clone()));
    }

    fn read<T: DeserializeOwned>(&self) -> Option<T> {
        read_member(self.node, self.path, self.settings, |it| T::deserialize(it)).ok()?
    }
}

fn may_have_fields(node: &Node) -> bool {
    may_be_object(node)
        || node
            .as_list()
            .unwrap_or_default()
            .iter()
            .any(may_have_fields)
}
