//! Measures a back end over loopback. The server is a second process of this program, so that its
//! memory and its open files are its own.

mod page;
mod rules;
mod server;
mod streams;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    if let Some(folder) = std::env::args_os().nth(1) {
        return server::run(folder.as_ref());
    }
    page::measure(&server::Server::start()?)?;
    streams::measure(&server::Server::start()?, &streams::SHARED)?;
    streams::measure(&server::Server::start()?, &streams::PERSONAL)?;
    streams::measure(&server::Server::start()?, &streams::RULED)
}
