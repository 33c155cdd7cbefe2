//! The one entry point: a MessagePack request in, progress and a MessagePack reply out.
//! A new kind of problem adds a variant to [`Request`] and [`Response`]; the bindings do not change.
//! Each variant belongs to a feature, and each feature makes one WebAssembly module.

#[cfg(feature = "waves")]
mod convolution;
#[cfg(feature = "plane")]
mod helmholtz;

use std::panic::{self, AssertUnwindSafe};

pub use job::{Context, Progress};
use job::{Error, Result};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Request {
    #[cfg(feature = "layered")]
    Heterostructure(transport::layered::Request),
    #[cfg(feature = "device")]
    Device(device::Request),
    #[cfg(feature = "waves")]
    Wavepacket(dynamics::packet::Request),
    /// Answered with the first frame. Each `NextFrame` of the same session gets one more.
    #[cfg(feature = "waves")]
    WavepacketStream(dynamics::packet::Request),
    #[cfg(feature = "waves")]
    NextFrame,
    #[cfg(feature = "waves")]
    Beam(dynamics::beam::Request),
    #[cfg(feature = "waves")]
    Transient(dynamics::transient::Request),
    #[cfg(feature = "lattice")]
    Lattice(lattice::Request),
    #[cfg(feature = "line")]
    Scattering(frequency::scattering::Request),
    #[cfg(feature = "line")]
    Resonances(frequency::resonances::Request),
    #[cfg(feature = "plane")]
    SolidScattering(solid::request::Scattering),
    #[cfg(feature = "plane")]
    SolidResonances(solid::request::Resonances),
    #[cfg(feature = "waves")]
    Convolution(convolution::Request),
    #[cfg(feature = "plane")]
    Helmholtz(helmholtz::Request),
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Response {
    #[cfg(feature = "layered")]
    Heterostructure(transport::layered::Response),
    #[cfg(feature = "device")]
    Device(device::Response),
    #[cfg(feature = "waves")]
    Wavepacket(dynamics::packet::Response),
    #[cfg(feature = "waves")]
    Beam(dynamics::beam::Response),
    #[cfg(feature = "waves")]
    Transient(dynamics::transient::Response),
    #[cfg(feature = "lattice")]
    Lattice(lattice::Response),
    #[cfg(feature = "line")]
    Scattering(frequency::scattering::Response),
    #[cfg(feature = "line")]
    Resonances(frequency::resonances::Response),
    #[cfg(feature = "plane")]
    SolidScattering(solid::response::Scattered),
    #[cfg(feature = "plane")]
    SolidResonances(solid::response::Spectrum),
    #[cfg(feature = "waves")]
    Convolution(job::ComplexArray),
    #[cfg(feature = "plane")]
    Helmholtz(job::ComplexArray),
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
    #[cfg(feature = "waves")]
    stream: Option<dynamics::packet::Stream>,
}

impl Session {
    /// A stream that fails is dropped.
    #[cfg(feature = "waves")]
    fn advance(&mut self, context: &Context, stream: Option<dynamics::packet::Stream>) -> Result<Response> {
        let mut stream = stream.ok_or_else(|| internal("no stream is open"))?;
        let response = stream.advance(context)?;
        self.stream = Some(stream);
        Ok(Response::Wavepacket(response))
    }

    fn dispatch(&mut self, context: &Context, request: &[u8]) -> Result<Response> {
        #[cfg(feature = "waves")]
        let open = self.stream.take();
        match rmp_serde::from_slice(request).map_err(internal)? {
            #[cfg(feature = "layered")]
            Request::Heterostructure(request) => {
                transport::layered::solve(context, &request).map(Response::Heterostructure)
            }
            #[cfg(feature = "device")]
            Request::Device(request) => {
                context.pooled(|| device::solve(context, &request)).map(Response::Device)
            }
            #[cfg(feature = "waves")]
            Request::Wavepacket(request) => {
                dynamics::packet::solve(context, &request).map(Response::Wavepacket)
            }
            #[cfg(feature = "waves")]
            Request::WavepacketStream(request) => {
                self.advance(context, Some(dynamics::packet::Stream::new(request)?))
            }
            #[cfg(feature = "waves")]
            Request::NextFrame => self.advance(context, open),
            #[cfg(feature = "waves")]
            Request::Beam(request) => dynamics::beam::solve(context, &request).map(Response::Beam),
            #[cfg(feature = "waves")]
            Request::Transient(request) => {
                dynamics::transient::solve(context, &request).map(Response::Transient)
            }
            #[cfg(feature = "lattice")]
            Request::Lattice(request) => lattice::solve(context, &request).map(Response::Lattice),
            #[cfg(feature = "line")]
            Request::Scattering(request) => {
                context.pooled(|| frequency::scattering::solve(context, &request)).map(Response::Scattering)
            }
            #[cfg(feature = "line")]
            Request::Resonances(request) => {
                context.pooled(|| frequency::resonances::solve(context, &request)).map(Response::Resonances)
            }
            #[cfg(feature = "plane")]
            Request::SolidScattering(request) => {
                context.pooled(|| solid::scattering::solve(context, &request)).map(Response::SolidScattering)
            }
            #[cfg(feature = "plane")]
            Request::SolidResonances(request) => {
                context.pooled(|| solid::resonances::solve(context, &request)).map(Response::SolidResonances)
            }
            #[cfg(feature = "plane")]
            Request::Helmholtz(request) => helmholtz::run(context, &request).map(Response::Helmholtz),
            #[cfg(feature = "waves")]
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
