//! A WebSocket that is closed when dropped.

use std::future::poll_fn;
use std::pin::Pin;

use futures_util::{Sink, StreamExt};
use gloo_net::websocket::futures::WebSocket;
use gloo_net::websocket::{Message, State, WebSocketError};
use milieu::{Error, SizeLimit};

use crate::network::Request;

pub(crate) struct Socket(WebSocket);

impl Socket {
    /// The browser takes each message in whole, so the limit can only be applied afterwards.
    pub async fn open(request: &Request, _limit: SizeLimit) -> Result<Self, Error> {
        if !request.headers.is_empty() {
            return Err(request
                .failed(&"cannot be given headers in a browser")
                .permanent());
        }
        let url = super::page::resolve(&request.url)
            .ok_or_else(|| request.failed(&"is not a valid URL"))?;
        url.set_protocol(&url.protocol().replace("http", "ws"));
        url.set_hash("");
        let refused = || {
            request.failed(&"could not be opened: the server is unreachable or refuses, or the page's CSP or scheme forbids it")
        };
        let mut socket = WebSocket::open(&url.href()).map_err(|_| refused())?;
        // Ready as a sink means no longer connecting.
        _ = poll_fn(|context| Pin::new(&mut socket).poll_ready(context)).await;
        match socket.state() {
            State::Open => Ok(Self(socket)),
            _ => Err(refused()),
        }
    }

    /// `None` once the server has closed the connection.
    pub async fn next(&mut self, request: &Request) -> Result<Option<Vec<u8>>, Error> {
        match self.0.next().await {
            Some(Ok(Message::Text(text))) => Ok(Some(text.into())),
            Some(Ok(Message::Bytes(bytes))) => Ok(Some(bytes)),
            Some(Err(WebSocketError::ConnectionClose(close))) if close.was_clean => Ok(None),
            Some(Err(_)) | None => Err(request.failed(&"broke off")),
        }
    }
}
