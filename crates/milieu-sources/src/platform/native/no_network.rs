//! Stand-ins for the network, without the `server` feature. They fail, and name the feature.

use milieu::{Error, SizeLimit};

use crate::platform::RequestParts;

#[derive(Debug, thiserror::Error)]
#[error(
    "can be reached outside a browser only with the adapter's `ssr` feature, \
     or the `server` feature of milieu-sources"
)]
struct NeedsFeature;

pub(crate) fn origin_of(_url: &str) -> Option<String> {
    None
}

/// There never is a response, so the methods cannot be called.
pub(crate) enum RawResponse {}

pub(crate) async fn send(request: &RequestParts) -> Result<RawResponse, Error> {
    Err(request.error(&NeedsFeature))
}

impl RawResponse {
    pub fn status(&self) -> u16 {
        match *self {}
    }

    pub fn header(&self, _name: &str) -> Option<String> {
        match *self {}
    }

    pub async fn read_into(&mut self, _bytes: &mut Vec<u8>, _name: &str) -> Result<bool, Error> {
        match *self {}
    }
}

pub(crate) enum Socket {}

impl Socket {
    pub async fn open(request: &RequestParts, _limit: SizeLimit) -> Result<Self, Error> {
        Err(request.error(&NeedsFeature).permanent())
    }

    pub async fn next(&mut self, _request: &RequestParts) -> Result<Option<Vec<u8>>, Error> {
        match *self {}
    }
}
