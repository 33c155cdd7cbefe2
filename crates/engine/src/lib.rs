//! The one entry point: a MessagePack request in, progress and a MessagePack reply out.
//! A new kind of problem adds a variant to [`Request`] and [`Response`]; the bindings do not change.
//! Each variant belongs to a feature, and each feature makes one WebAssembly module.

#[cfg(feature = "lattice")]
mod ac_recursion;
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
    #[cfg(feature = "tensor")]
    BoxPacket(tensor::Request),
    /// Likewise, with `NextBoxFrame`.
    #[cfg(feature = "tensor")]
    BoxPacketStream(tensor::Request),
    #[cfg(feature = "tensor")]
    NextBoxFrame,
    #[cfg(feature = "waves")]
    Beam(dynamics::beam::Request),
    #[cfg(feature = "waves")]
    Transient(dynamics::transient::Request),
    #[cfg(feature = "lattice")]
    Lattice(lattice::Request),
    #[cfg(feature = "lattice")]
    Antenna(Box<antenna::Request>),
    #[cfg(feature = "lattice")]
    AcRecursion(ac_recursion::Request),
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
    #[cfg(feature = "tensor")]
    BoxPacket(tensor::Response),
    #[cfg(feature = "waves")]
    Beam(dynamics::beam::Response),
    #[cfg(feature = "waves")]
    Transient(dynamics::transient::Response),
    #[cfg(feature = "lattice")]
    Lattice(lattice::Response),
    #[cfg(feature = "lattice")]
    Antenna(antenna::Response),
    #[cfg(feature = "lattice")]
    AcRecursion(job::ComplexArray),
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
    #[cfg(feature = "tensor")]
    box_stream: Option<tensor::Stream>,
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

    #[cfg(feature = "tensor")]
    fn advance_box(&mut self, context: &Context, stream: Option<tensor::Stream>) -> Result<Response> {
        let mut stream = stream.ok_or_else(|| internal("no stream is open"))?;
        let response = context.pooled(|| stream.advance(context))?;
        self.box_stream = Some(stream);
        Ok(Response::BoxPacket(response))
    }

    fn dispatch(&mut self, context: &Context, request: &[u8]) -> Result<Response> {
        #[cfg(feature = "waves")]
        let open = self.stream.take();
        #[cfg(feature = "tensor")]
        let open_box = self.box_stream.take();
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
            #[cfg(feature = "tensor")]
            Request::BoxPacket(request) => {
                context.pooled(|| tensor::solve(context, request)).map(Response::BoxPacket)
            }
            #[cfg(feature = "tensor")]
            Request::BoxPacketStream(request) => {
                self.advance_box(context, Some(tensor::Stream::new(request)))
            }
            #[cfg(feature = "tensor")]
            Request::NextBoxFrame => self.advance_box(context, open_box),
            #[cfg(feature = "waves")]
            Request::Beam(request) => dynamics::beam::solve(context, &request).map(Response::Beam),
            #[cfg(feature = "waves")]
            Request::Transient(request) => {
                dynamics::transient::solve(context, &request).map(Response::Transient)
            }
            #[cfg(feature = "lattice")]
            Request::Lattice(request) => lattice::solve(context, &request).map(Response::Lattice),
            #[cfg(feature = "lattice")]
            Request::Antenna(request) => {
                context.pooled(|| antenna::solve(context, &request)).map(Response::Antenna)
            }
            #[cfg(feature = "lattice")]
            Request::AcRecursion(request) => ac_recursion::run(context, &request).map(Response::AcRecursion),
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
