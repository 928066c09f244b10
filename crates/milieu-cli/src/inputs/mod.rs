//! From the inputs to one environment, collecting every problem on the way.

mod convert;
mod map;
mod prefix;
mod template;

use std::path::{Path as FilePath, PathBuf};

use milieu::__private::respell;
use milieu::{Document, Environment, Error, IntoSource, Path, Setup, SizeLimit, Value, json};
use milieu_sources::__private::{VariableSet, read_file, read_limited};

use crate::args::Inputs;
use crate::example::variable_name;
use crate::schema::Schema;
use crate::terminal::Failure;

pub struct Loaded {
    pub environment: Environment,
    /// Each path that a variable set, with that variable's name.
    pub set_by_variables: Vec<(Path, String)>,
}

impl Loaded {
    pub fn values(&self) -> Document {
        self.environment.snapshot().to_document()
    }
}

/// What an input that reads variables works with.
struct Context<'a> {
    variables: &'a VariableSet,
    schema: Option<&'a Schema>,
    /// The inputs below this one, merged.
    beneath: Value,
    problems: Vec<Error>,
    /// The paths whose variables have been reported, so that they do not also count as missing.
    refused: Vec<Path>,
    set_by_variables: Vec<(Path, String)>,
}

struct Stack<'a> {
    context: Context<'a>,
    layers: Vec<(String, Document)>,
    merged: Document,
}

impl Stack<'_> {
    fn push(&mut self, id: String, layer: Result<Document, Error>) {
        let respelt = layer.and_then(|layer| match self.context.schema {
            Some(schema) => respell(layer, &|path, key| {
                Some(schema.at(path)?.spelling(key)?.to_owned())
            }),
            None => Ok(layer),
        });
        match respelt {
            Ok(layer) => {
                // A conflict is reported with all others, once the environment is loaded.
                self.merged = self
                    .merged
                    .clone()
                    .merge(layer.clone())
                    .unwrap_or_else(|_| self.merged.clone());
                self.layers.push((id, layer));
            }
            Err(problem) => {
                self.context.problems.push(problem);
                // Anything may have been in there.
                self.context.refused.push(Path::root());
            }
        }
    }

    fn push_with(
        &mut self,
        id: String,
        read: impl FnOnce(&mut Context<'_>) -> Result<Document, Error>,
    ) {
        self.context.beneath = self.merged.to_value();
        let layer = read(&mut self.context);
        self.push(id, layer);
    }
}

pub fn load(inputs: &Inputs) -> Result<Loaded, Failure> {
    check_usage(inputs)?;
    let mut problems = Vec::new();
    let schema = inputs.schema.as_deref().and_then(|path| {
        Schema::read(path)
            .map_err(|problem| problems.push(problem))
            .ok()
    });
    let (mut variables, mut refused) = (VariableSet::default(), Vec::new());
    for path in &inputs.env_file {
        if let Err(problem) = variables.add_file(path, SizeLimit::default()) {
            problems.push(problem);
            refused.push(Path::root());
        }
    }
    variables.add(std::env::vars_os());

    let context = Context {
        variables: &variables,
        schema: schema.as_ref(),
        beneath: json!({}),
        problems,
        refused,
        set_by_variables: Vec::new(),
    };
    let mut stack = Stack {
        context,
        layers: Vec::new(),
        merged: Document::default(),
    };
    for path in files(inputs)? {
        stack.push(name_of(&path), read_document(&path));
    }
    for path in &inputs.template {
        stack.push_with(name_of(path), |context| {
            template::fill(&name_of(path), read_document(path)?, context)
        });
    }
    for path in &inputs.map {
        stack.push_with(name_of(path), |context| {
            Ok(map::read(
                &name_of(path),
                &read_document(path)?.to_value(),
                context,
            ))
        });
    }
    for prefix in &inputs.prefix {
        stack.push_with(format!("{}*", prefix.as_str()), |context| {
            Ok(prefix::read(prefix, &inputs.allow, context))
        });
    }

    let Context {
        mut problems,
        refused,
        set_by_variables,
        ..
    } = stack.context;
    let environment = layered(stack.layers, &mut problems)?;
    for (path, problem) in schema
        .iter()
        .flat_map(|schema| schema.problems(&environment.snapshot()))
    {
        match inputs
            .prefix
            .last()
            .filter(|_| !environment.contains_all([&path]))
        {
            _ if !environment.contains_all([&path])
                && refused.iter().any(|refused| path.starts_with(refused)) => {}
            Some(prefix) => problems.push(Error::new(format!(
                "{problem}; set {}",
                variable_name(prefix, &path)
            ))),
            None => problems.push(problem),
        }
    }
    if problems.is_empty() {
        Ok(Loaded {
            environment,
            set_by_variables,
        })
    } else {
        Err(Failure::Problems(problems))
    }
}

fn layered(
    layers: Vec<(String, Document)>,
    problems: &mut Vec<Error>,
) -> Result<Environment, Error> {
    let mut setup = Setup::new();
    for (index, (id, layer)) in layers.iter().enumerate() {
        let is_repeat = layers[..index].iter().any(|(other, _)| other == id);
        setup = setup.source(
            layer
                .clone()
                .id(if is_repeat {
                    format!("{id} #{}", index + 1)
                } else {
                    id.clone()
                })
                .required(),
        );
    }
    let environment = Environment::new();
    drop(environment.load(setup)?);
    problems.extend(
        environment
            .status()
            .error()
            .into_iter()
            .flat_map(|error| error.problems().to_vec()),
    );
    Ok(environment)
}

fn check_usage(inputs: &Inputs) -> Result<(), Failure> {
    if !inputs.env_file.is_empty()
        && inputs.template.is_empty()
        && inputs.map.is_empty()
        && inputs.prefix.is_empty()
    {
        let mistake = "--env-file only supplies variables, and the output is public: choose among them with --prefix, --map or --template";
        return Err(Failure::Usage(mistake.into()));
    }
    match file_names(inputs)?
        .iter()
        .filter(|path| is_standard_input(path))
        .count()
    {
        0 | 1 => Ok(()),
        _ => Err(Failure::Usage(
            "standard input (-) can be read only once".into(),
        )),
    }
}

/// Every file that the inputs name.
pub fn file_names(inputs: &Inputs) -> Result<Vec<PathBuf>, Failure> {
    let others = inputs
        .template
        .iter()
        .chain(&inputs.map)
        .chain(&inputs.env_file)
        .chain(&inputs.schema);
    Ok(files(inputs)?.into_iter().chain(others.cloned()).collect())
}

/// The names of `--file`, with the profile filled in.
fn files(inputs: &Inputs) -> Result<Vec<PathBuf>, Failure> {
    const PLACEHOLDER: &str = "{profile}";
    let profile = inputs
        .profile
        .clone()
        .or_else(|| std::env::var("MILIEU_PROFILE").ok())
        .filter(|profile| !profile.is_empty());
    let fill = |path: &PathBuf| match (
        path.to_str().filter(|name| name.contains(PLACEHOLDER)),
        &profile,
    ) {
        (None, _) => Ok(path.clone()),
        (Some(name), Some(profile)) => {
            Ok(name.replace(PLACEHOLDER, &profile.to_lowercase()).into())
        }
        (Some(name), None) => Err(Failure::Usage(format!(
            "{name} needs a profile: pass --profile NAME or set MILIEU_PROFILE"
        ))),
    };
    inputs.file.iter().map(fill).collect()
}

fn is_standard_input(path: &FilePath) -> bool {
    path.as_os_str() == "-"
}

fn name_of(path: &FilePath) -> String {
    if is_standard_input(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

pub fn read_document(path: &FilePath) -> Result<Document, Error> {
    let (name, limit) = (name_of(path), SizeLimit::default());
    let bytes = if is_standard_input(path) {
        read_limited(&name, std::io::stdin().lock(), limit)
    } else {
        read_file(path, limit)
    };
    Document::parse(&name, &bytes?)
}
