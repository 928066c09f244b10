//! `--map`: JSON whose leaves name variables.

use milieu::{Document, Error, Path, Value};
use milieu_sources::__private::{Assignment, combine};

use super::Context;

const FORMATS: [&str; 3] = ["boolean", "number", "json"];

pub fn read(name: &str, map: &Value, context: &mut Context<'_>) -> Document {
    let mut reader = Reader {
        name,
        context,
        assignments: Vec::new(),
    };
    reader.members(map, &Path::root(), "");
    combine(reader.assignments, &mut context.problems)
}

struct Reader<'a, 'c> {
    name: &'a str,
    context: &'a mut Context<'c>,
    assignments: Vec<Assignment>,
}

impl Reader<'_, '_> {
    /// `stem` is the start of the names of the variables inside this object.
    fn members(&mut self, object: &Value, path: &Path, stem: &str) {
        for (key, member) in object
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(key, _)| !is_option(key))
        {
            let path = path.child(key);
            if let Err(cause) = self.member(key, member, &path, stem) {
                self.context.refuse(
                    &path,
                    Error::new(format!(
                        "{} is not a valid map at \"{path}\": {cause}",
                        self.name
                    )),
                );
            }
        }
    }

    fn member(
        &mut self,
        key: &str,
        member: &Value,
        path: &Path,
        stem: &str,
    ) -> Result<(), &'static str> {
        let (name, format) = match member {
            Value::String(_) => (Some(member), None),
            Value::Object(options) => (options.get("__name"), options.get("__format")),
            _ => return Err("expected a variable's name, or an object"),
        };
        let name = name
            .map(|name| name.as_str().ok_or("__name must be text"))
            .transpose()?;
        let variable = format!(
            "{stem}{}",
            name.filter(|name| !name.is_empty()).unwrap_or(key)
        );
        let is_known = |format: &&str| FORMATS.contains(format);
        let format = format
            .map(|format| {
                format
                    .as_str()
                    .filter(is_known)
                    .ok_or("__format must be boolean, number or json")
            })
            .transpose()?;
        match member
            .as_object()
            .is_some_and(|members| !members.keys().all(|key| is_option(key)))
        {
            true if format.is_some() => return Err("an object with __format cannot have members"),
            true => self.members(member, path, &format!("{variable}__")),
            false => {
                let value = self
                    .context
                    .variable(&variable, path)
                    .and_then(|text| self.context.value(&variable, path, &text, format));
                self.assignments.extend(value.map(|value| Assignment {
                    variable,
                    path: path.clone(),
                    value,
                }));
            }
        }
        Ok(())
    }
}

fn is_option(key: &str) -> bool {
    key == "__name" || key == "__format"
}
