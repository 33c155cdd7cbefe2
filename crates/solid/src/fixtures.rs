//! Small problems for the tests.

use frequency::material::{Field, Measure, Medium, Real};
use job::Array;
use linalg::Complex;
use mesh::solid::{Figure, Geometry, Point, Shape};

use crate::request::{Data, Equation, Method, Region, Setup, Source, Wall};

pub const EQUATIONS: [Equation; 3] = [Equation::Acoustic, Equation::Maxwell, Equation::Mixed];

pub fn medium(permittivity: Complex) -> Region {
    let field = |value: Complex| Field {
        name: "medium".into(),
        re: Real::Constant(value.re),
        im: Real::Constant(value.im),
    };
    let (value, permeability) = (field(permittivity), field(Complex::ONE));
    Region::Medium(Box::new(Medium { measure: Measure::Permittivity, value, permeability, exchanged: false }))
}

pub fn wall(admittance: Option<f64>, source: Option<Source>) -> Region {
    Region::Wall(Wall { admittance: admittance.map(|re| [re, 0.0]), data: source.map(Data::TraceOf) })
}

/// A monopole, or for light a magnetic dipole.
pub fn emitter(equation: Equation, position: Point) -> Source {
    match equation {
        Equation::Maxwell => {
            Source::MagneticDipole { position, moment: [[1.0, 0.0], [0.5, 0.5], [-1.0, 0.0]] }
        }
        _ => Source::Monopole { position },
    }
}

pub fn ball() -> Figure {
    Figure::Sphere { center: Point::default(), radius: 1.0 }
}

/// One figure, filled with the second of the regions.
pub fn setup(equation: Equation, figure: Figure, regions: [Region; 2], method: Method) -> Setup {
    let shapes = vec![Shape { name: "shape".into(), figure, region: 1 }];
    Setup {
        equation,
        regions: regions.into(),
        geometry: Geometry::Shapes { shapes, background: 0, domain: None },
        method,
        tolerance: 1e-3,
        memory: None,
        probes: Array::default(),
        plots: Array::default(),
    }
}
