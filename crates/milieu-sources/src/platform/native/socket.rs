//! A WebSocket on a connection that `reqwest` has made, so that both have the same TLS and proxies.

use futures_util::StreamExt;
use milieu::{Error, SizeLimit};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::client::generate_key;
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{self, Message};

use crate::network::Request;

pub(crate) struct Socket(WebSocketStream<reqwest::Upgraded>);

impl Socket {
    pub async fn open(request: &Request, limit: SizeLimit) -> Result<Self, Error> {
        let url = request
            .url
            .strip_prefix("ws")
            .map_or_else(|| request.url.clone(), |rest| format!("http{rest}"));
        let key = generate_key();
        let handshake = Request {
            url,
            ..request.clone()
        }
        .header("connection", Some("upgrade"))
        .header("upgrade", Some("websocket"))
        .header("sec-websocket-version", Some("13"))
        .header("sec-websocket-key", Some(&key));
        let response = handshake.send().await?;
        if response.status() != 101
            || response.header("sec-websocket-accept") != Some(derive_accept_key(key.as_bytes()))
        {
            return Err(request.failed(&format_args!(
                "opened no WebSocket: it answered with HTTP status {}",
                response.status()
            )));
        }
        let connection = response
            .0
            .upgrade()
            .await
            .map_err(|_| request.failed(&"broke off"))?;
        let limits = WebSocketConfig::default()
            .max_message_size(Some(limit.bytes()))
            .max_frame_size(Some(limit.bytes()));
        Ok(Self(
            WebSocketStream::from_raw_socket(connection, Role::Client, Some(limits)).await,
        ))
    }

    /// `None` once the server has closed the connection.
    pub async fn next(&mut self, request: &Request) -> Result<Option<Vec<u8>>, Error> {
        loop {
            return match self.0.next().await {
                Some(Ok(message @ (Message::Text(_) | Message::Binary(_)))) => {
                    Ok(Some(message.into_data().into()))
                }
                Some(Ok(Message::Close(_))) | None => Ok(None),
                Some(Ok(_)) => continue,
                Some(Err(tungstenite::Error::Capacity(_))) => {
                    Err(request.failed(&"sent a message that is larger than the limit"))
                }
                Some(Err(_)) => Err(request.failed(&"broke off")),
            };
        }
    }
}
