//! The one entry point: a MessagePack request in, progress and a MessagePack reply out.
//! A new kind of problem adds a variant to [`Request`] and [`Response`]; the bindings do not change.

mod convolution;
mod helmholtz;

use std::panic::{self, AssertUnwindSafe};

use dynamics::{beam, packet, transient};
use frequency::{resonances, scattering};
use job::{ComplexArray, Error, Result};
pub use job::{Context, Progress};
use serde::{Deserialize, Serialize};
use transport::layered;
use ts_rs::TS;

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Request {
    Heterostructure(layered::Request),
    Wavepacket(packet::Request),
    /// Answered with the first frame. Each `NextFrame` of the same session gets one more.
    WavepacketStream(packet::Request),
    NextFrame,
    Beam(beam::Request),
    Transient(transient::Request),
    Lattice(lattice::Request),
    Scattering(scattering::Request),
    Resonances(resonances::Request),
    Convolution(convolution::Request),
    Helmholtz(helmholtz::Request),
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Response {
    Heterostructure(layered::Response),
    Wavepacket(packet::Response),
    Beam(beam::Response),
    Transient(transient::Response),
    Lattice(lattice::Response),
    Scattering(scattering::Response),
    Resonances(resonances::Response),
    Convolution(ComplexArray),
    Helmholtz(ComplexArray),
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Reply {
    Solved(Box<Response>),
    Failed(Error),
}

fn internal(message: impl ToString) -> Error {
    Error::Internal { message: message.to_string() }
}

/// What is kept between the requests of one job.
#[derive(Default)]
pub struct Session {
    stream: Option<packet::Stream>,
}

impl Session {
    /// A stream that fails is dropped.
    fn advance(&mut self, context: &Context, stream: Option<packet::Stream>) -> Result<Response> {
        let mut stream = stream.ok_or_else(|| internal("no stream is open"))?;
        let response = stream.advance(context)?;
        self.stream = Some(stream);
        Ok(Response::Wavepacket(response))
    }

    fn dispatch(&mut self, context: &Context, request: &[u8]) -> Result<Response> {
        let open = self.stream.take();
        match rmp_serde::from_slice(request).map_err(internal)? {
            Request::Heterostructure(request) => {
                layered::solve(context, &request).map(Response::Heterostructure)
            }
            Request::Wavepacket(request) => packet::solve(context, &request).map(Response::Wavepacket),
            Request::WavepacketStream(request) => self.advance(context, Some(packet::Stream::new(request)?)),
            Request::NextFrame => self.advance(context, open),
            Request::Beam(request) => beam::solve(context, &request).map(Response::Beam),
            Request::Transient(request) => transient::solve(context, &request).map(Response::Transient),
            Request::Lattice(request) => lattice::solve(context, &request).map(Response::Lattice),
            Request::Scattering(request) => {
                context.pooled(|| scattering::solve(context, &request)).map(Response::Scattering)
            }
            Request::Resonances(request) => {
                context.pooled(|| resonances::solve(context, &request)).map(Response::Resonances)
            }
            Request::Helmholtz(request) => helmholtz::run(context, &request).map(Response::Helmholtz),
            Request::Convolution(request) => Ok(Response::Convolution(convolution::run(&request))),
        }
    }

    /// Never fails: a bad request, a cancellation and, where it can be caught, a panic are replies too.
    pub fn run(&mut self, context: &Context, request: &[u8]) -> Vec<u8> {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| self.dispatch(context, request)))
            .unwrap_or_else(|cause| {
                let text = cause
                    .downcast_ref::<String>()
                    .map(String::as_str)
                    .or(cause.downcast_ref::<&str>().copied());
                Err(internal(text.unwrap_or("unknown panic")))
            });
        rmp_serde::to_vec_named(&outcome.map(Box::new).map_or_else(Reply::Failed, Reply::Solved))
            .unwrap_or_default()
    }
}
