//! The app's page, with the public values in it.

use std::collections::HashSet;
use std::fmt::{self, Debug};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use milieu::Error;
use milieu_sources::html::{BaseHref, Template};
use milieu_sources::{RequestEnvironment, ServerEnvironment};

use crate::frame::Frames;
use crate::page_file::read_new_build;
use crate::reply::{Endpoint, NOT_FOUND, Reply, Request, SharedBody, lock};

/// How often the file is read when no request comes, so that open tabs learn of a new build.
const POLL_INTERVAL: Duration = Duration::from_secs(2);

/// How the names of files end that an app loads.
const ASSET_EXTENSIONS: [&str; 18] = [
    "avif",
    "css",
    "gif",
    "ico",
    "jpeg",
    "jpg",
    "js",
    "json",
    "map",
    "mjs",
    "png",
    "svg",
    "ttf",
    "wasm",
    "webmanifest",
    "webp",
    "woff",
    "woff2",
];

/// Answers with the app's page, which holds the present public values. From
/// [`page`](crate::ServeExt::page) or [`embedded_page`](crate::ServeExt::embedded_page).
///
/// Make it the fallback, behind the assets, so that every route of the app gets it. A request for
/// an asset that is missing, such as the wasm of an earlier build, gets 404 and not the page. The
/// answer has an ETag and `Cache-Control: no-cache`.
#[derive(Clone)]
#[must_use]
pub struct ServePage {
    server: ServerEnvironment,
    /// `None` for an embedded page.
    file: Option<Arc<Path>>,
    base: Option<BaseHref>,
    latest: Arc<Mutex<Arc<Build>>>,
}

/// One version of the page.
struct Build {
    id: Arc<str>,
    template: Arc<Template>,
    frames: Frames,
    shared_body: SharedBody,
    /// What has been logged about its `data-milieu` marks, so that no request repeats it.
    logged: Mutex<HashSet<String>>,
}

impl Build {
    /// Has the server serve `page`, in the place of the build `replaced`.
    fn serve(page: Template, server: &ServerEnvironment, replaced: Option<&str>) -> Arc<Self> {
        let id = server.serve_build(page.html(), replaced);
        Self::new(Arc::new(page.of_build(&id)), id)
    }

    fn new(template: Arc<Template>, id: Arc<str>) -> Arc<Self> {
        Arc::new(Self {
            id,
            template,
            frames: Frames::default(),
            shared_body: SharedBody::default(),
            logged: Mutex::default(),
        })
    }
}

impl ServePage {
    /// Sets the page's `<base>`, so that one build runs under any subpath. It fails for a base that
    /// a browser would misread, such as one that does not start with `/`.
    pub fn base_href(self, path: &str) -> Result<Self, Error> {
        let present = lock(&self.latest).clone();
        let build = Build::new(present.template.clone(), present.id.clone());
        let page = Self {
            base: Some(BaseHref::new(path)?),
            latest: Arc::new(Mutex::new(build)),
            ..self
        };
        page.poll_file();
        Ok(page)
    }

    pub(crate) fn of_file(server: ServerEnvironment, file: PathBuf) -> Result<Self, Error> {
        let mut page = Self::of_template(server, Template::read(&file)?)?;
        page.file = Some(file.into());
        page.poll_file();
        Ok(page)
    }

    /// Reads the file now and then, for as long as this page or a clone of it is kept.
    fn poll_file(&self) {
        let (Some(file), Ok(runtime)) = (self.file.clone(), tokio::runtime::Handle::try_current())
        else {
            return;
        };
        let (server, latest) = (self.server.clone(), Arc::downgrade(&self.latest));
        runtime.spawn(async move {
            while let Some(latest) = latest.upgrade() {
                take_up_new_build(&file, &server, &mut lock(&latest));
                drop(latest);
                server.private().sleep(POLL_INTERVAL).await;
            }
        });
    }

    pub(crate) fn of_template(server: ServerEnvironment, page: Template) -> Result<Self, Error> {
        check(&page, &server)?;
        let build = Build::serve(page, &server, None);
        Ok(Self {
            server,
            file: None,
            base: None,
            latest: Arc::new(Mutex::new(build)),
        })
    }

    /// The page as it is on disk now, since a new build names new assets. While the file is gone or
    /// half-written, the last good page stays.
    fn present_build(&self) -> Arc<Build> {
        let mut latest = lock(&self.latest);
        if let Some(file) = &self.file {
            take_up_new_build(file, &self.server, &mut latest);
        }
        latest.clone()
    }

    fn make_body(&self, build: &Build, values: &RequestEnvironment) -> Result<Vec<u8>, Error> {
        // The id is a checksum of the page, which so cannot hold it.
        let placeholder = format!("[\"{}\"]", build.id);
        let frame = build
            .frames
            .get_or_make(values.public(), &placeholder, |text_at| {
                let page = build
                    .template
                    .fill(&placeholder, self.base.as_ref(), text_at)?;
                let outside_base = page.asset_outside_base.map(AssetOutsideBase);
                let remarks = page.problems.into_iter().chain(page.warnings);
                for remark in remarks.chain(outside_base.map(Error::new)) {
                    if lock(&build.logged).insert(remark.to_string()) {
                        self.server.private().log(&remark);
                    }
                }
                Ok(page.html)
            })?;
        Ok(frame.around(values.inline_json()))
    }
}

fn take_up_new_build(file: &Path, server: &ServerEnvironment, build: &mut Arc<Build>) {
    let outcome = read_new_build(file, &build.template).and_then(|page| {
        if let Some(page) = page {
            check(&page, server)?;
            *build = Build::serve(page, server, Some(&build.id));
        }
        Ok(())
    });
    if let Err(error) = outcome {
        server.private().log(&error);
    }
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the page loads {0}, which does not follow its base; build with relative URLs \
     (Trunk's public_url = \"./\"), and put <base> before them"
)]
struct AssetOutsideBase(String);

/// Fails if the page cannot take the server's present values.
fn check(template: &Template, server: &ServerEnvironment) -> Result<(), Error> {
    let values = server.request()?;
    let page = template.fill(values.inline_json(), None, &|path| {
        values.public().get(path)
    })?;
    match page.problems.first() {
        Some(problem) => Err(problem.clone()),
        None => Ok(()),
    }
}

impl Endpoint for ServePage {
    fn server(&self) -> &ServerEnvironment {
        &self.server
    }

    fn get(&self, request: &dyn Request, values: RequestEnvironment) -> Result<Reply, Error> {
        if is_for_asset(request) {
            return Ok(Reply::empty(NOT_FOUND).header("cache-control", "no-cache"));
        }
        let build = self.present_build();
        let make = || self.make_body(&build, &values);
        let body = build.shared_body.get_or_make(&values, make)?;
        // The page names its own charset. What is added to it is ASCII.
        Ok(body.reply(request, &values, "text/html"))
    }
}

/// A visitor who goes to a route such as `/files/notes.json` asks for HTML. A script does not.
fn is_for_asset(request: &dyn Request) -> bool {
    let Some((_, extension)) = request.path().rsplit_once('.') else {
        return false;
    };
    let accepted = request.headers("accept");
    ASSET_EXTENSIONS.contains(&extension.to_ascii_lowercase().as_str())
        && !accepted.iter().any(|types| types.contains("text/html"))
}

impl Debug for ServePage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServePage").finish_non_exhaustive()
    }
}
