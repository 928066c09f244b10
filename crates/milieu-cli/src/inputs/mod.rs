//! Reading the inputs of the command line and merging them into one environment.
//!
//! Each `--file`, `--template`, `--map` and `--prefix` gives one *layer* of values, and a later
//! layer overrides an earlier one. The last three take their values from environment variables.
//! The subcommands call [`load`], which goes on after a problem so that one run reports them all.

mod context;
mod convert;
mod document;
mod file;
mod fit;
mod map;
mod placeholders;
mod prefix;
mod review;
mod secrets;
mod template;
mod urls;
mod usage;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::Path as FilePath;
use std::sync::mpsc;

use milieu::spelling::fold;
use milieu::{Document, Environment, Error, IntoSource, Path, Setup, SizeLimit, Value};
use milieu_sources::files::{Format, VariableSet};

use self::context::{Context, Report, SetByVariable};
use self::convert::{Beneath, Hints};
use self::document::{display_name, format_of, read_document};
use self::fit::fit_to_schema;
pub use self::usage::InputPaths;
use crate::args::{InputFormat, Inputs};
use crate::failure::Failure;
use crate::findings::Findings;
use crate::schema::{self, Place, Schema};

/// The merged inputs.
pub struct Loaded {
    pub environment: Environment,
    pub set_by_variables: Vec<SetByVariable>,
    /// A sentence for each key that the schema does not have, and that looks like no typo.
    pub notes_on_unknown_keys: Vec<String>,
    schema: Option<Schema>,
}

impl Loaded {
    /// All merged values.
    pub fn values(&self) -> Document {
        self.environment.snapshot().to_document()
    }

    /// The schema's default for `path`, or `null`.
    pub fn schema_default(&self, path: &Path) -> Value {
        let hints = Hints::at(path, self.schema.as_ref(), None);
        hints.default.cloned().unwrap_or_default()
    }

    /// A mistyped prefix gives no values at all, which must not look like success.
    pub fn warn_if_empty(&self, receiver: impl Display, inputs: &Inputs, findings: &mut Findings) {
        if !findings.problems.is_empty() || self.values().to_json() != "{}" {
            return;
        }
        let hint = match inputs.prefix.last() {
            Some(prefix) => format!("; set a variable that starts with {}", prefix.as_str()),
            None => String::new(),
        };
        findings.warn(format_args!(
            "{receiver} gets no values, since no input supplies one{hint}"
        ));
    }
}

/// Reads, merges and validates the inputs. The result lacks the values that have a problem, so
/// settle the `findings` before it is used.
pub fn load(inputs: &Inputs, findings: &mut Findings) -> Result<Loaded, Failure> {
    let paths = InputPaths::of(inputs)?;
    let mut report = Report::default();

    if let Some(profile) = inputs
        .profile
        .as_ref()
        .filter(|_| !paths.has_place_for_profile)
    {
        report.findings.warn(format_args!(
            "--profile {profile} does nothing, since no file's name has {{profile}} in it; add a file such \
             as config.{{profile}}.toml, since a profile does not choose a section"
        ));
    }
    let mut schema = None;
    if let Some(path) = &paths.schema {
        match read_schema(path) {
            Ok(compiled) => schema = Some(compiled),
            Err(problem) => report.findings.problems.push(problem),
        }
    }
    let variables = gather_variables(&paths, inputs, &mut report);

    let mut stack = LayerStack {
        inputs,
        variables: &variables,
        schema: schema.as_ref(),
        report: &mut report,
        layers: Vec::new(),
        merged: Document::default(),
    };
    stack.push_inputs(&paths);
    let layers = stack.layers;
    let environment = load_environment(&layers, inputs, &mut report.findings)?;
    if let Some(schema) = &schema {
        review::report_unknown_keys(schema, &environment, inputs, &mut report);
        review::report_violations(schema, &environment, inputs, &mut report);
        urls::warn_about_missing_schemes(schema, &environment, inputs, &mut report.findings);
    }

    *findings = report.findings;
    Ok(Loaded {
        environment,
        set_by_variables: report.set_by_variables,
        notes_on_unknown_keys: report.notes_on_unknown_keys,
        schema,
    })
}

/// The environment variables of each `--env-file` and, above them, those of the process.
fn gather_variables(paths: &InputPaths, inputs: &Inputs, report: &mut Report) -> VariableSet {
    let mut variables = VariableSet::default();
    for path in usage::to_read(&paths.env) {
        if let Err(problem) = variables.add_file(path, SizeLimit::default()) {
            report.refuse_whole_input(problem);
        }
    }
    variables.add(std::env::vars_os());
    if inputs.keep_empty {
        variables.trust_empty();
    }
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
    inputs: &'a Inputs,
    variables: &'a VariableSet,
    schema: Option<&'a Schema>,
    report: &'a mut Report,
    layers: Vec<Layer>,
    /// The values of `layers`, merged. The next layer takes spellings and types from them.
    merged: Document,
}

impl LayerStack<'_> {
    /// Reads every input, in the order of precedence.
    fn push_inputs(&mut self, paths: &InputPaths) {
        for path in usage::to_read(&paths.json) {
            let values = self.read_file(path);
            self.push(display_name(path), values);
        }
        for path in &paths.templates {
            let values = self.read_template(path);
            self.push(display_name(path), values);
        }
        for path in &paths.maps {
            let values = self.read_map(path);
            self.push(display_name(path), values);
        }
        for prefix in &self.inputs.prefix {
            let values = prefix::read(prefix, &mut self.context());
            self.push(format!("{}*", prefix.as_str()), Ok(values));
        }
    }

    fn read_file(&mut self, path: &FilePath) -> Result<Document, Error> {
        let document = self.read_values(path)?;
        file::read(&display_name(path), document, &mut self.context())
    }

    fn read_template(&mut self, path: &FilePath) -> Result<Document, Error> {
        let template = self.read_values(path)?;
        template::fill(&display_name(path), template, &mut self.context())
    }

    fn read_values(&mut self, path: &FilePath) -> Result<Document, Error> {
        let document = self.read_document(path)?;
        match self.schema {
            Some(schema) if format_of(path, self.inputs.format) != Format::Json => {
                fit_to_schema(document, schema)
            }
            _ => Ok(document),
        }
    }

    fn read_map(&mut self, path: &FilePath) -> Result<Document, Error> {
        let map = self.read_document(path)?.to_value();
        Ok(map::read(&display_name(path), &map, &mut self.context()))
    }

    fn read_document(&mut self, path: &FilePath) -> Result<Document, Error> {
        let (document, warnings) = read_document(path, format_of(path, self.inputs.format))?;
        warnings
            .into_iter()
            .for_each(|it| self.report.findings.warn(it));
        Ok(document)
    }

    /// The context in which the next layer reads its environment variables.
    fn context(&mut self) -> Context<'_> {
        Context {
            inputs: self.inputs,
            variables: self.variables,
            schema: self.schema,
            beneath: Beneath::of(self.merged.to_value()),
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
    let lower_keys: BTreeSet<String> = lower.keys().map(|key| fold(key)).collect();
    upper.iter().any(|(key, above)| match lower.get(key) {
        Some(below) => place
            .child(key)
            .is_some_and(|it| has_twin_map_key(above, below, &it)),
        None => lower_keys.contains(&fold(key)) && place.is_map_key(key),
    })
}

/// Merges the layers as an app would, with one source for each. Conflicts between the layers end
/// up in the `findings`.
fn load_environment(
    layers: &[Layer],
    inputs: &Inputs,
    findings: &mut Findings,
) -> Result<Environment, Error> {
    let (log, logged) = mpsc::channel();
    let mut setup = Setup::new().logger(move |warning| _ = log.send(warning.clone()));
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
    match environment.status().error() {
        Some(error) => findings.problems.extend_from_slice(error.problems()),
        None => {
            let is_allowed = |it: &Error| {
                it.path()
                    .is_some_and(|it| inputs.allow.contains(&it.to_string()))
            };
            let warnings = logged.try_iter().filter(|it| !is_allowed(it));
            warnings.for_each(|warning| findings.warn(warning));
        }
    }
    Ok(environment)
}

/// Reads and compiles the JSON Schema in a file, or on standard input for `-`.
pub fn read_schema(path: &FilePath) -> Result<Schema, Error> {
    let read = |file: &FilePath| read_document(file, format_of(file, InputFormat::Json));
    let root = schema::bundle(path, |file| Ok(read(file)?.0.to_value()))?;
    Schema::compile(display_name(path), root)
}
