pub mod request;
pub mod response;
pub mod scattering {
    pub fn solve(
        _: &job::Context,
        _: &crate::request::Scattering,
    ) -> job::Result<crate::response::Scattered> {
        Err(job::Error::Internal { message: "not yet".into() })
    }
}
pub mod resonances {
    pub fn solve(_: &job::Context, _: &crate::request::Resonances) -> job::Result<crate::response::Spectrum> {
        Err(job::Error::Internal { message: "not yet".into() })
    }
}
