//! Reading the inputs of the command line and merging them into one environment.
//!
//! Each `--file`, `--template`, `--map` and `--prefix` gives one *layer* of values, and a later
//! layer overrides an earlier one. The last three take their values from environment variables.
//! The subcommands call [`load`], which goes on after a problem so that one run reports them all.

mod context;
mod convert;
mod map;
mod prefix;
mod template;
mod usage;

use std::collections::BTreeSet;
use std::path::Path as FilePath;

use milieu::spelling::camel_case;
use milieu::{Document, Environment, Error, IntoSource, Setup, SizeLimit, Value};
use milieu_sources::files::{VariableSet, read_file, read_limited};

use self::context::{Context, Report, SetByVariable};
pub use self::usage::all_files;
use self::usage::is_standard_input;
use crate::args::Inputs;
use crate::example::variable_name;
use crate::failure::Failure;
use crate::schema::{Place, Schema};
use crate::validate::{self, Violation};

/// A missing value, with the environment variable that would supply the value.
#[derive(Debug, thiserror::Error)]
#[error("{cause}; set {variable}")]
struct MissingVariable {
    #[source]
    cause: Error,
    variable: String,
}

/// The merged inputs.
pub struct Loaded {
    pub environment: Environment,
    pub set_by_variables: Vec<SetByVariable>,
}

impl Loaded {
    /// All merged values.
    pub fn values(&self) -> Document {
        self.environment.snapshot().to_document()
    }
}

/// Reads, merges and validates the inputs. A failure lists every problem that was found.
pub fn load(inputs: &Inputs) -> Result<Loaded, Failure> {
    usage::check(inputs)?;
    let mut report = Report::default();

    let mut schema = None;
    if let Some(path) = &inputs.schema {
        match read_schema(path) {
            Ok(compiled) => schema = Some(compiled),
            Err(problem) => report.problems.push(problem),
        }
    }
    let variables = gather_variables(inputs, &mut report);

    let mut stack = LayerStack {
        variables: &variables,
        schema: schema.as_ref(),
        report: &mut report,
        layers: Vec::new(),
        merged: Document::default(),
    };
    stack.push_inputs(inputs)?;
    let environment = load_environment(&stack.layers)?;

    if let Some(error) = environment.status().error() {
        report.problems.extend_from_slice(error.problems());
    }
    if let Some(schema) = &schema {
        report_violations(schema, &environment, inputs, &mut report);
    }

    if !report.problems.is_empty() {
        return Err(Failure::Problems(report.problems));
    }
    Ok(Loaded {
        environment,
        set_by_variables: report.set_by_variables,
    })
}

/// The environment variables of each `--env-file` and, above them, those of the process.
fn gather_variables(inputs: &Inputs, report: &mut Report) -> VariableSet {
    let mut variables = VariableSet::default();
    for path in &inputs.env_file {
        if let Err(problem) = variables.add_file(path, SizeLimit::default()) {
            report.refuse_whole_input(problem);
        }
    }
    variables.add(std::env::vars_os());
    variables
}

/// The values of one input.
struct Layer {
    /// The file's name or the prefix, as errors and `explain` show the input.
    name: String,
    values: Document,
    /// Whether the values have a map's key that must stay apart from its twin in a lower layer.
    needs_exact_keys: bool,
}

/// The layers that have been read so far, lowest first.
struct LayerStack<'a> {
    variables: &'a VariableSet,
    schema: Option<&'a Schema>,
    report: &'a mut Report,
    layers: Vec<Layer>,
    /// The values of `layers`, merged. The next layer takes spellings and types from them.
    merged: Document,
}

impl LayerStack<'_> {
    /// Reads every input, in the order of precedence.
    fn push_inputs(&mut self, inputs: &Inputs) -> Result<(), Failure> {
        for path in usage::json_files(inputs)? {
            self.push(display_name(&path), read_document(&path));
        }
        for path in &inputs.template {
            let values = self.read_template(path);
            self.push(display_name(path), values);
        }
        for path in &inputs.map {
            let values = self.read_map(path);
            self.push(display_name(path), values);
        }
        for prefix in &inputs.prefix {
            let values = prefix::read(prefix, &inputs.allow, &mut self.context());
            self.push(format!("{}*", prefix.as_str()), Ok(values));
        }
        Ok(())
    }

    fn read_template(&mut self, path: &FilePath) -> Result<Document, Error> {
        let template = read_document(path)?;
        template::fill(&display_name(path), template, &mut self.context())
    }

    fn read_map(&mut self, path: &FilePath) -> Result<Document, Error> {
        let map = read_document(path)?.to_value();
        Ok(map::read(&display_name(path), &map, &mut self.context()))
    }

    /// The context in which the next layer reads its environment variables.
    fn context(&mut self) -> Context<'_> {
        Context {
            variables: self.variables,
            schema: self.schema,
            beneath: self.merged.to_value(),
            report: self.report,
        }
    }

    /// Adds a layer on top, or reports why its input could not be read.
    fn push(&mut self, name: String, values: Result<Document, Error>) {
        let values = match values.and_then(|values| self.use_schema_spelling(values)) {
            Ok(values) => values,
            Err(problem) => {
                self.report.refuse_whole_input(problem);
                return;
            }
        };
        let needs_exact_keys = self.schema.is_some_and(|schema| {
            has_twin_map_key(&values.to_value(), &self.merged.to_value(), &schema.root())
        });
        // A conflict is ignored here, because loading the environment reports all conflicts.
        if let Ok(merged) = self.merged.clone().merge(values.clone()) {
            self.merged = merged;
        }
        self.layers.push(Layer {
            name,
            values,
            needs_exact_keys,
        });
    }

    /// Renames each key that the schema spells differently, such as `API_URL` to `apiUrl`.
    fn use_schema_spelling(&self, values: Document) -> Result<Document, Error> {
        let Some(schema) = self.schema else {
            return Ok(values);
        };
        let as_written = values.to_value();
        values.respell_keys(|path, key| {
            let spelling = schema.at(path)?.spelling(key)?;
            // A field that is set under its name and an alias is left for the app to refuse.
            let object = path.segments().fold(&as_written, |value, key| &value[key]);
            if object.get(spelling).is_some() {
                return None;
            }
            Some(spelling.to_owned())
        })
    }
}

/// Whether a map in `upper` has a key that `lower` has only in another spelling.
fn has_twin_map_key(upper: &Value, lower: &Value, place: &Place<'_>) -> bool {
    let (Some(upper), Some(lower)) = (upper.as_object(), lower.as_object()) else {
        return false;
    };
    let folded = |key: &str| camel_case(key).to_ascii_lowercase();
    let lower_keys: BTreeSet<String> = lower.keys().map(|key| folded(key)).collect();
    upper.iter().any(|(key, above)| match lower.get(key) {
        Some(below) => place
            .child(key)
            .is_some_and(|it| has_twin_map_key(above, below, &it)),
        None => lower_keys.contains(&folded(key)) && place.is_map_key(key),
    })
}

/// Merges the layers as an app would, with one source for each. Conflicts between the layers end
/// up in the environment's status.
fn load_environment(layers: &[Layer]) -> Result<Environment, Error> {
    let mut setup = Setup::new();
    for (index, layer) in layers.iter().enumerate() {
        // An input may be given twice, but each source needs an id of its own.
        let is_repeat = layers[..index].iter().any(|lower| lower.name == layer.name);
        let id = if is_repeat {
            format!("{} #{}", layer.name, index + 1)
        } else {
            layer.name.clone()
        };
        let mut source = layer.values.clone().id(id).required();
        if layer.needs_exact_keys {
            source = source.exact_keys();
        }
        setup = setup.source(source);
    }
    let environment = Environment::new();
    // Documents load at once, so the loader has nothing left to do and need not be run.
    let _loader = environment.load(setup)?;
    Ok(environment)
}

/// Reports each way in which the merged values do not fit the schema.
fn report_violations(
    schema: &Schema,
    environment: &Environment,
    inputs: &Inputs,
    report: &mut Report,
) {
    for Violation { path, error } in validate::violations(schema, &environment.snapshot()) {
        let is_missing = !environment.contains_all([&path]);
        if is_missing && report.is_refused(&path) {
            continue;
        }
        let problem = match inputs.prefix.last() {
            Some(prefix) if is_missing => Error::new(MissingVariable {
                cause: error,
                variable: variable_name(prefix, &path),
            }),
            _ => error,
        };
        report.problems.push(problem);
    }
}

/// Reads and compiles the JSON Schema in a file, or on standard input for `-`.
pub fn read_schema(path: &FilePath) -> Result<Schema, Error> {
    let document = read_document(path)?;
    Schema::compile(path, document.to_value())
}

/// Reads the JSON object in a file, or on standard input for `-`.
fn read_document(path: &FilePath) -> Result<Document, Error> {
    let name = display_name(path);
    let limit = SizeLimit::default();
    let bytes = if is_standard_input(path) {
        read_limited(&name, std::io::stdin().lock(), limit)?
    } else {
        read_file(path, limit)?
    };
    Document::parse(&name, &bytes)
}

/// The name of an input file in messages.
fn display_name(path: &FilePath) -> String {
    if is_standard_input(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}
