//! The row `page`: a request for the page with its values, and one for the plain file. The row `rules_page`:
//! a page with twenty rules and one with none, each for a new user.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use bench_native::Comparison;

use crate::Result;
use crate::server::Server;

pub fn measure(server: &Server) -> Result<()> {
    let mut ours = BufReader::new(TcpStream::connect(server.address)?);
    let mut theirs = BufReader::new(TcpStream::connect(server.address)?);
    if !get(&mut ours, "/page")?.contains(r#""version":0"#) {
        return Err("the page lacks its values".into());
    }
    Comparison::of(
        || drop(get(&mut ours, "/page").expect("the page")),
        || drop(get(&mut theirs, "/plain").expect("the plain file")),
    )
    .print("page");

    if !get(&mut ours, "/rules/page?ann")?.contains(r#""version":"0"}}"#) {
        return Err("the page lacks its flags".into());
    }
    let (mut our_users, mut their_users) = (0_u64.., 0_u64..);
    let path = |name: &str, user: Option<u64>| format!("/{name}/page?{}", user.unwrap_or(0));
    Comparison::of(
        || drop(get(&mut ours, &path("rules", our_users.next())).expect("the page with rules")),
        || {
            drop(
                get(&mut theirs, &path("no-rules", their_users.next()))
                    .expect("the page with none"),
            )
        },
    )
    .print("rules_page");
    Ok(())
}

/// One request on a connection that stays open.
fn get(connection: &mut BufReader<TcpStream>, path: &str) -> Result<String> {
    let request = format!("GET {path} HTTP/1.1\r\nhost: bench\r\n\r\n");
    connection.get_mut().write_all(request.as_bytes())?;
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        if connection.read_line(&mut head)? == 0 {
            return Err("the server has closed the connection".into());
        }
    }
    if !head.starts_with("HTTP/1.1 200") {
        return Err(head.into());
    }
    let length = head
        .lines()
        .find_map(|it| it.strip_prefix("content-length: "));
    let mut body = vec![0; length.ok_or("no length")?.parse()?];
    connection.read_exact(&mut body)?;
    Ok(String::from_utf8(body)?)
}
