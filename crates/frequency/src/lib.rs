//! Time-harmonic waves in one and two dimensions: `-∇·(a ∇u) - k² b u = f`, with outgoing waves at infinity.
//! The public modules also serve three dimensions.

pub mod convergence;
mod line;
pub mod material;
pub mod method;
mod plane;
pub mod products;
pub mod resonances;
mod sampling;
pub mod scattering;
mod setup;
pub mod system;

/// Without the feature `plane`, the linker drops all that serves two dimensions only.
fn in_plane<T>(solve: impl FnOnce() -> job::Result<T>) -> job::Result<T> {
    if cfg!(feature = "plane") {
        solve()
    } else {
        Err(job::Error::Internal { message: "this build solves layers only".into() })
    }
}
