//! A WebSocket on a connection that `reqwest` has made, so that both have the same TLS and proxies.

use futures_util::StreamExt;
use milieu::{Error, SizeLimit};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::client::generate_key;
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{self, Message};

use super::fetch::{RawResponse, send};
use crate::platform::RequestParts;

const SWITCHING_PROTOCOLS: u16 = 101;

/// Each message is the rest of a sentence that starts with the request's name.
#[derive(Debug, thiserror::Error)]
enum SocketError {
    #[error("opened no WebSocket: it answered with HTTP status {0}")]
    NotUpgraded(u16),
    #[error("sent a message that is larger than the limit")]
    TooLarge,
    #[error("broke off")]
    Broken,
}

pub(crate) struct Socket(WebSocketStream<reqwest::Upgraded>);

impl Socket {
    pub async fn open(request: &RequestParts, limit: SizeLimit) -> Result<Self, Error> {
        let key = generate_key();
        let response = send(&handshake(request, &key)).await?;
        let status = response.status();
        let proof = response.header("sec-websocket-accept");
        if status != SWITCHING_PROTOCOLS || proof != Some(derive_accept_key(key.as_bytes())) {
            return Err(request.error(&SocketError::NotUpgraded(status)));
        }

        let RawResponse { response, .. } = response;
        let connection = response.upgrade().await.map_err(|cause| {
            let error = request.error(&SocketError::Broken);
            error.caused_by(cause.without_url())
        })?;
        let limits = WebSocketConfig::default()
            .max_message_size(Some(limit.bytes()))
            .max_frame_size(Some(limit.bytes()));
        let stream = WebSocketStream::from_raw_socket(connection, Role::Client, Some(limits)).await;
        Ok(Self(stream))
    }

    /// The next message, or `None` once the server has closed the connection.
    pub async fn next(&mut self, request: &RequestParts) -> Result<Option<Vec<u8>>, Error> {
        while let Some(message) = self.0.next().await {
            match message {
                Ok(message @ (Message::Text(_) | Message::Binary(_))) => {
                    return Ok(Some(message.into_data().into()));
                }
                Ok(Message::Close(_)) => break,
                Ok(Message::Ping(_) | Message::Pong(_) | Message::Frame(_)) => {}
                Err(tungstenite::Error::Capacity(_)) => {
                    return Err(request.error(&SocketError::TooLarge));
                }
                Err(tungstenite::Error::Io(cause)) => {
                    return Err(request.error(&SocketError::Broken).caused_by(cause));
                }
                // These may quote a message.
                Err(_) => return Err(request.error(&SocketError::Broken)),
            }
        }
        Ok(None)
    }
}

/// The HTTP request that asks the server to switch to the WebSocket protocol.
fn handshake(request: &RequestParts, key: &str) -> RequestParts {
    let mut handshake = request.clone();
    // `ws:` becomes `http:`, and `wss:` becomes `https:`.
    if let Some(rest) = request.url.strip_prefix("ws") {
        handshake.url = format!("http{rest}");
    }
    for (name, value) in [
        ("connection", "upgrade"),
        ("upgrade", "websocket"),
        ("sec-websocket-version", "13"),
        ("sec-websocket-key", key),
    ] {
        handshake.headers.push((name.into(), value.into()));
    }
    handshake
}
