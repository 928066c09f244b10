//! The rows for the time and the memory of open streams, each against the limit that it must keep.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use milieu_server::json;

use crate::Result;
use crate::server::Server;

const WANTED_STREAMS: usize = 10_000;
/// For the listener, the watcher and the like.
const SPARE_FILES: usize = 100;
const ROUNDS: u32 = 7;

/// A kind of stream, and its limits.
pub struct Streams {
    /// The start of its rows' names.
    name: &'static str,
    route: &'static str,
    /// Makes the change that has this number.
    change: fn(&Server, u32) -> Result<()>,
    /// The text by which an event shows that change.
    sign: fn(u32) -> String,
    seconds_allowed: f64,
    bytes_allowed: f64,
}

pub const SHARED: Streams = Streams {
    name: "stream",
    route: "stream",
    change: Server::set_version,
    sign: |version| format!(r#""version":{version}}}"#),
    seconds_allowed: 1.0,
    bytes_allowed: 20_000.0,
};

/// Each has a source of its own, which is asked again after each change.
pub const PERSONAL: Streams = Streams {
    name: "personal",
    route: "personal",
    change: Server::set_version,
    sign: |version| format!(r#""version":{version}}}"#),
    seconds_allowed: 2.0,
    bytes_allowed: 25_000.0,
};

/// Each is of another user, under twenty rules, of which one changes.
pub const RULED: Streams = Streams {
    name: "rules",
    route: "rules/stream",
    change: Server::set_rule,
    sign: |version| format!(r#""version":"{version}"}}}}"#),
    seconds_allowed: 2.0,
    bytes_allowed: 25_000.0,
};

pub fn measure(server: &Server, kind: &Streams) -> Result<()> {
    let name = kind.name;
    let count = WANTED_STREAMS.min(open_file_limit()?.saturating_sub(SPARE_FILES));
    eprintln!("bench-server: {count} open streams");
    // The first connection pays for what all share.
    drop(open(server, kind, 0)?);
    let bytes_before = server.resident_bytes()?;
    let mut streams = (0..count)
        .map(|user| open(server, kind, user))
        .collect::<Result<Vec<_>>>()?;

    let mut seconds = Vec::new();
    for version in 1..=ROUNDS {
        let start = Instant::now();
        (kind.change)(server, version)?;
        for stream in &mut streams {
            wait_for(stream, &(kind.sign)(version))?;
        }
        seconds.push(start.elapsed().as_secs_f64());
    }
    let bytes = (server.resident_bytes()? - bytes_before) / count as f64;

    let allowed = vec![kind.seconds_allowed; seconds.len()];
    println!(
        "{}",
        json!({ "name": format!("{name}_change"), "unit": "s", "ours": seconds, "theirs": allowed })
    );
    println!(
        "{}",
        json!({ "name": format!("{name}_memory"), "unit": "B", "ours": [bytes], "theirs": [kind.bytes_allowed] })
    );
    Ok(())
}

fn open_file_limit() -> Result<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits")?;
    let line = limits
        .lines()
        .find_map(|it| it.strip_prefix("Max open files"));
    let soft_limit = line.and_then(|it| it.split_whitespace().next());
    Ok(soft_limit.ok_or("no limit of open files")?.parse()?)
}

fn open(server: &Server, kind: &Streams, user: usize) -> Result<BufReader<TcpStream>> {
    let route = kind.route;
    let mut socket = TcpStream::connect(server.address)?;
    socket.set_read_timeout(Some(Duration::from_secs(60)))?;
    let head =
        format!("GET /{route}?{user} HTTP/1.1\r\nhost: bench\r\naccept: text/event-stream\r\n\r\n");
    socket.write_all(head.as_bytes())?;
    let mut stream = BufReader::new(socket);
    wait_for(&mut stream, &(kind.sign)(0))?;
    Ok(stream)
}

fn wait_for(stream: &mut BufReader<TcpStream>, sign: &str) -> Result<()> {
    for line in stream.lines() {
        if line?.contains(sign) {
            return Ok(());
        }
    }
    Err("a stream has ended".into())
}
