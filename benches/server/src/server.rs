//! The back end that is measured, and the handle to its process.

use std::fs;
use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use axum::Router;
use axum::serve::ListenerExt;
use milieu_server::json;
use milieu_server::prelude::*;
use tempfile::TempDir;
use tower_http::services::ServeFile;

use crate::{Result, rules};

const PAGE: &str = include_str!("../../../examples/storefront/index.html");

/// Serves the files in `folder`, and prints its address.
#[tokio::main]
pub async fn run(folder: &Path) -> Result<()> {
    let file = TomlFile::new(folder.join("config.toml")).watch();
    let server = ServerSetup::new(Setup::new().source(file.required()), Setup::new());
    let environment = server.public("app").public("user").start().await?;
    let own_sources = environment.layer().per_request(|request| {
        let user = json!({ "user": request.uri.query()? });
        Some(Setup::new().source(user.required()))
    });
    let router = Router::new()
        .route_service("/personal", environment.stream())
        .layer(own_sources)
        .route_service("/page", environment.page(folder.join("index.html"))?)
        .route_service("/plain", ServeFile::new(folder.join("index.html")))
        .route_service("/stream", environment.stream())
        .merge(rules::routes(folder, "rules").await?)
        .merge(rules::routes(folder, "no-rules").await?);

    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("{}", listener.local_addr()?);
    // `ServeFile` sends head and body apart, and would otherwise wait for a delayed ACK.
    let listener = listener.tap_io(|socket| _ = socket.set_nodelay(true));
    Ok(axum::serve(listener, router.into_make_service()).await?)
}

pub struct Server {
    pub address: SocketAddr,
    process: Child,
    folder: TempDir,
}

impl Server {
    pub fn start() -> Result<Self> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("index.html"), PAGE)?;
        write_values(folder.path(), 0)?;
        write_rules(folder.path(), 0)?;
        save(folder.path(), "no-rules.toml", &values(0))?;
        let mut process = Command::new(std::env::current_exe()?)
            .arg(folder.path())
            .stdout(Stdio::piped())
            .spawn()?;
        let mut address = String::new();
        BufReader::new(process.stdout.take().ok_or("no output")?).read_line(&mut address)?;
        Ok(Self {
            address: address.trim().parse()?,
            process,
            folder,
        })
    }

    /// Edits the watched file.
    pub fn set_version(&self, version: u32) -> Result<()> {
        write_values(self.folder.path(), version)
    }

    /// Edits a rule in the watched file that has them.
    pub fn set_rule(&self, version: u32) -> Result<()> {
        write_rules(self.folder.path(), version)
    }

    /// The bytes of memory that the process holds, as Linux reports them.
    pub fn resident_bytes(&self) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
        let kibibytes = line.and_then(|it| it.split_whitespace().next());
        Ok(kibibytes.ok_or("no VmRSS")?.parse::<f64>()? * 1024.0)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn write_values(folder: &Path, version: u32) -> Result<()> {
    save(folder, "config.toml", &values(version))
}

fn write_rules(folder: &Path, version: u32) -> Result<()> {
    save(folder, "rules.toml", &(values(0) + &rules::toml(version)))
}

/// Thirty values, which are about 1 kB as JSON.
fn values(version: u32) -> String {
    let mut toml = format!("[app]\nversion = {version}\n");
    for index in 1..30 {
        toml += &format!("setting{index} = 'https://shop.test/{index}'\n");
    }
    toml
}

fn save(folder: &Path, name: &str, text: &str) -> Result<()> {
    fs::write(folder.join("next"), text)?;
    Ok(fs::rename(folder.join("next"), folder.join(name))?)
}
