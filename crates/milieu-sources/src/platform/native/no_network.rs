//! What the network's sources get without the `server` feature: an error that names it.

use milieu::{Error, SizeLimit};

use crate::network::Request;

const CAUSE: &str = "can be reached outside a browser only with the adapter's `ssr` feature, or the `server` feature of milieu-sources";

pub(crate) fn origin_of(_url: &str) -> Option<String> {
    None
}

pub(crate) enum Response {}

pub(crate) async fn send(_request: &Request) -> Result<Response, String> {
    Err(CAUSE.into())
}

impl Response {
    pub fn status(&self) -> u16 {
        match *self {}
    }

    pub fn header(&self, _name: &str) -> Option<String> {
        match *self {}
    }

    pub async fn read_into(&mut self, _bytes: &mut Vec<u8>) -> Result<bool, &'static str> {
        match *self {}
    }
}

pub(crate) enum Socket {}

impl Socket {
    pub async fn open(request: &Request, _limit: SizeLimit) -> Result<Self, Error> {
        Err(request.failed(&CAUSE).permanent())
    }

    pub async fn next(&mut self, _request: &Request) -> Result<Option<Vec<u8>>, Error> {
        match *self {}
    }
}
