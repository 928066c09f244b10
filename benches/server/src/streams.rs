//! The rows `stream_change` and `stream_memory`, each against the limit that it must keep.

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
const SECONDS_ALLOWED: f64 = 1.0;
const BYTES_ALLOWED: f64 = 20_000.0;

pub fn measure(server: &Server) -> Result<()> {
    let count = WANTED_STREAMS.min(open_file_limit()?.saturating_sub(SPARE_FILES));
    eprintln!("bench-server: {count} open streams");
    // The first connection pays for what all share.
    drop(open(server)?);
    let bytes_before = server.resident_bytes()?;
    let mut streams = (0..count)
        .map(|_| open(server))
        .collect::<Result<Vec<_>>>()?;

    let mut seconds = Vec::new();
    for version in 1..=ROUNDS {
        let start = Instant::now();
        server.set_version(version)?;
        for stream in &mut streams {
            wait_for(stream, version)?;
        }
        seconds.push(start.elapsed().as_secs_f64());
    }
    let bytes = (server.resident_bytes()? - bytes_before) / count as f64;

    let allowed = vec![SECONDS_ALLOWED; seconds.len()];
    println!(
        "{}",
        json!({ "name": "stream_change", "unit": "s", "ours": seconds, "theirs": allowed })
    );
    println!(
        "{}",
        json!({ "name": "stream_memory", "unit": "B", "ours": [bytes], "theirs": [BYTES_ALLOWED] })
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

fn open(server: &Server) -> Result<BufReader<TcpStream>> {
    let mut socket = TcpStream::connect(server.address)?;
    socket.set_read_timeout(Some(Duration::from_secs(60)))?;
    socket
        .write_all(b"GET /stream HTTP/1.1\r\nhost: bench\r\naccept: text/event-stream\r\n\r\n")?;
    let mut stream = BufReader::new(socket);
    wait_for(&mut stream, 0)?;
    Ok(stream)
}

fn wait_for(stream: &mut BufReader<TcpStream>, version: u32) -> Result<()> {
    let wanted = format!(r#""version":{version}}}"#);
    for line in stream.lines() {
        if line?.contains(&wanted) {
            return Ok(());
        }
    }
    Err("a stream has ended".into())
}
