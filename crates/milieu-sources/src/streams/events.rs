//! Reading `text/event-stream`. It is done over `fetch`, since `EventSource` takes no headers,
//! hides its reconnects, and gives up for good after a 502.

use std::collections::VecDeque;
use std::time::Duration;

use milieu::{Error, SizeLimit};

use crate::network::Request;
use crate::platform::Response;

/// The longest wait that a stream's `retry` field can ask for.
const LONGEST_RETRY: Duration = Duration::from_secs(3600);

#[derive(Debug, PartialEq)]
pub(crate) struct Event {
    /// Empty if the server gave none.
    pub name: String,
    /// `None` if it was larger than the limit.
    pub data: Option<Vec<u8>>,
}

pub(crate) struct EventStream {
    response: Response,
    parser: Parser,
}

impl EventStream {
    pub async fn open(
        request: &Request,
        limit: SizeLimit,
        last_id: Option<String>,
    ) -> Result<Self, Error> {
        let request = request
            .clone()
            .header("accept", Some("text/event-stream"))
            .header("last-event-id", last_id.as_deref());
        let response = request.send().await?;
        request.check_status(&response)?;
        if response.status() == 204 {
            return Err(request
                .failed(&"answered with HTTP status 204, which asks not to reconnect")
                .permanent());
        }
        if !response
            .header("content-type")
            .is_some_and(|kind| kind.to_ascii_lowercase().starts_with("text/event-stream"))
        {
            return Err(
                request.failed(&"is no event stream: its content type is not text/event-stream")
            );
        }
        Ok(Self {
            response,
            parser: Parser {
                id: last_id.clone(),
                last_id,
                ..Parser::new(limit.bytes())
            },
        })
    }

    /// Waits for more of the stream, which need not complete an event. `false` at its end.
    pub async fn read(&mut self, request: &Request) -> Result<bool, Error> {
        let mut bytes = Vec::new();
        let has_more = self
            .response
            .read_into(&mut bytes)
            .await
            .map_err(|cause| request.failed(&cause))?;
        self.parser.push(&bytes);
        Ok(has_more)
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.parser.events.pop_front()
    }

    /// How long the server wants its clients to wait before they reconnect.
    pub fn retry(&self) -> Option<Duration> {
        self.parser.retry.map(|retry| retry.min(LONGEST_RETRY))
    }

    /// Where to go on from after the events so far.
    pub fn last_id(&self) -> Option<String> {
        self.parser.last_id.clone()
    }
}

/// Works on bytes, so that a piece may end anywhere, and keeps no more than the limit.
#[derive(Default)]
struct Parser {
    limit: usize,
    line: Vec<u8>,
    /// The line goes on past what is kept of it.
    is_cut: bool,
    follows_cr: bool,
    is_past_first_line: bool,
    name: String,
    /// Each data line so far, with a line feed after it.
    data: Vec<u8>,
    is_oversized: bool,
    id: Option<String>,
    /// `id` as it was at the last blank line, whether or not that ended an event.
    last_id: Option<String>,
    retry: Option<Duration>,
    events: VecDeque<Event>,
}

impl Parser {
    /// Room for a byte-order mark and a field's name, and for an id even if the limit is tiny.
    const SLACK: usize = 256;

    fn new(limit: usize) -> Self {
        Self {
            limit,
            ..Self::default()
        }
    }

    fn push(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            match (byte, std::mem::replace(&mut self.follows_cr, byte == b'\r')) {
                (b'\n', true) => {}
                (b'\n' | b'\r', _) => self.end_line(),
                _ if self.line.len() < self.limit.saturating_add(Self::SLACK) => {
                    self.line.push(byte)
                }
                _ => self.is_cut = true,
            }
        }
    }

    fn end_line(&mut self) {
        let (whole, is_cut) = (
            std::mem::take(&mut self.line),
            std::mem::take(&mut self.is_cut),
        );
        let is_first = !std::mem::replace(&mut self.is_past_first_line, true);
        let line = whole
            .strip_prefix(b"\xef\xbb\xbf")
            .filter(|_| is_first)
            .unwrap_or(&whole);
        if line.is_empty() {
            return self.end_event();
        }
        let mut parts = line.splitn(2, |&byte| byte == b':');
        let (field, value) = (
            parts.next().unwrap_or_default(),
            parts.next().unwrap_or_default(),
        );
        let value = value.strip_prefix(b" ").unwrap_or(value);
        let text = || String::from_utf8_lossy(value).into_owned();
        match field {
            b"data"
                if self.is_oversized || is_cut || self.data.len() + value.len() > self.limit =>
            {
                (self.data, self.is_oversized) = (Vec::new(), true);
            }
            b"data" => self.data.extend(value.iter().chain(b"\n")),
            b"event" => self.name = text(),
            // One that cannot be sent back in a header is no use, and would fail every reconnect.
            b"id" if !value.contains(&0) => {
                let is_usable = (1..=1024).contains(&value.len())
                    && value.iter().all(|byte| (b' '..=b'~').contains(byte));
                self.id = is_usable.then(text);
            }
            b"retry" if value.iter().all(u8::is_ascii_digit) => {
                self.retry = text()
                    .parse()
                    .ok()
                    .map(Duration::from_millis)
                    .or(self.retry);
            }
            _ => {}
        }
    }

    fn end_event(&mut self) {
        let (name, mut data) = (
            std::mem::take(&mut self.name),
            std::mem::take(&mut self.data),
        );
        let is_oversized = std::mem::take(&mut self.is_oversized);
        self.last_id.clone_from(&self.id);
        if data.pop().is_some() || is_oversized {
            self.events.push_back(Event {
                name,
                data: (!is_oversized).then_some(data),
            });
        }
    }
}

#[cfg(all(test, not(target_family = "wasm")))]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn parse(limit: usize, pieces: &mut dyn Iterator<Item = &[u8]>) -> Vec<Event> {
        let mut parser = Parser::new(limit);
        for piece in pieces {
            parser.push(piece);
            assert!(parser.line.len() <= limit + Parser::SLACK && parser.data.len() <= limit + 1);
        }
        parser.events.into()
    }

    #[test]
    fn fields_are_read_as_the_standard_says() {
        let stream = "\u{feff}data:a\ndata\ndata:  b\n: note\nid: 1\n\nevent: x\n\nid: a\0\nother: 1\ndata:c\n\nid\ndata:\n\ndata: unfinished\n";
        let event = |data: &str| Event {
            name: String::new(),
            data: Some(data.into()),
        };
        assert_eq!(
            parse(100, &mut stream.as_bytes().chunks(1)),
            [event("a\n\n b"), event("c"), event("")]
        );
    }

    #[test]
    fn an_id_counts_from_the_next_blank_line_with_or_without_data() {
        let mut parser = Parser::new(100);
        for (piece, id) in [
            ("id: 1\ndata: a\n", None),
            ("\n", Some("1")),
            ("data: b\n\nid: a\0\n\n", Some("1")),
            ("id: 2\n\n", Some("2")),
            ("id:\n\n", None),
        ] {
            parser.push(piece.as_bytes());
            assert_eq!(parser.last_id.as_deref(), id, "{piece:?}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

        #[test]
        fn events_come_out_as_they_went_in_wherever_the_stream_is_split(
            events in prop::collection::vec(("[a-z]{0,5}", "[a-zé🌿: \n]{0,400}"), 0..6),
            line_end in prop::sample::select(vec!["\n", "\r", "\r\n"]),
            size in 1_usize..40,
            limit in 0_usize..600,
        ) {
            let mut stream = String::new();
            for (name, data) in &events {
                let lines = data.split('\n').map(|line| format!("data: {line}"));
                stream.extend(lines.chain([format!("event:{name}"), ":".into(), String::new()]).map(|line| line + line_end));
            }
            let expected = events.into_iter().map(|(name, data)| Event { name, data: (data.len() <= limit).then(|| data.into()) });
            prop_assert_eq!(parse(limit, &mut stream.as_bytes().chunks(size)), expected.collect::<Vec<_>>());
        }

        #[test]
        fn any_bytes_give_the_same_events_however_they_are_split(
            parts in prop::collection::vec(prop::sample::select(vec![&b"data"[..], b"id", b"retry", b":", b" ", b"\r", b"\n", b"\xff", b"9", b"\xef\xbb\xbf"]), 0..80),
        ) {
            let bytes = parts.concat();
            prop_assert_eq!(parse(9, &mut bytes.chunks(1)), parse(9, &mut [&bytes[..]].into_iter()));
        }
    }
}
