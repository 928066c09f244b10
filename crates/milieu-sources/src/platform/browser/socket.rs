//! A WebSocket that is closed when it is dropped.

use std::future::poll_fn;
use std::pin::Pin;

use futures_util::{Sink, StreamExt};
use gloo_net::websocket::futures::WebSocket;
use gloo_net::websocket::{Message, State, WebSocketError};
use milieu::{Error, SizeLimit};

use super::page::resolve_url;
use crate::platform::RequestParts;

/// Each message is the rest of a sentence that starts with the request's name.
#[derive(Debug, thiserror::Error)]
enum SocketError {
    #[error("cannot be given headers in a browser")]
    Headers,
    #[error("is not a valid URL")]
    InvalidUrl,
    #[error(
        "could not be opened: the server is unreachable or refuses, \
         or the page's CSP or scheme forbids it"
    )]
    Refused,
    #[error("broke off")]
    Broken,
}

pub(crate) struct Socket(WebSocket);

impl Socket {
    /// The browser takes each message in whole, so the limit can only be applied afterwards.
    pub async fn open(request: &RequestParts, _limit: SizeLimit) -> Result<Self, Error> {
        if !request.headers.is_empty() {
            return Err(request.error(&SocketError::Headers).permanent());
        }
        let Some(url) = resolve_url(&request.url) else {
            return Err(request.error(&SocketError::InvalidUrl));
        };
        url.set_protocol(&url.protocol().replace("http", "ws"));
        url.set_hash("");

        let Ok(mut socket) = WebSocket::open(&url.href()) else {
            return Err(request.error(&SocketError::Refused));
        };
        // The socket is ready as a sink once it is no longer connecting. Its state says the rest.
        _ = poll_fn(|context| Pin::new(&mut socket).poll_ready(context)).await;
        match socket.state() {
            State::Open => Ok(Self(socket)),
            _ => Err(request.error(&SocketError::Refused)),
        }
    }

    /// The next message, or `None` once the server has closed the connection.
    pub async fn next(&mut self, request: &RequestParts) -> Result<Option<Vec<u8>>, Error> {
        match self.0.next().await {
            Some(Ok(Message::Text(text))) => Ok(Some(text.into())),
            Some(Ok(Message::Bytes(bytes))) => Ok(Some(bytes)),
            Some(Err(WebSocketError::ConnectionClose(close))) if close.was_clean => Ok(None),
            Some(Err(_)) | None => Err(request.error(&SocketError::Broken)),
        }
    }
}
