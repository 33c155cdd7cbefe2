//! Corners at which `a` changes sign. If a wedge of angle `θ` has a contrast between `-(2π - θ)/θ` and its inverse,
//! waves run into the corner with ever shorter length, and only loss ends them.

use job::{Result, Warning};
use linalg::complex;
use mesh::Mesh;

use crate::setup::Setup;

pub fn critical_corner(setup: &Setup, mesh: &Mesh) -> Result<Option<Warning>> {
    // At each corner: the angle and the coefficient on the positive and on the negative side.
    let (corners, mut wedges) =
        (mesh.corners(), vec![[(0.0, linalg::Complex::ZERO); 2]; mesh.vertices.len()]);
    for (number, cell) in mesh.cells.iter().enumerate() {
        for (n, vertex) in cell.vertices().iter().enumerate().filter(|(_, vertex)| corners[**vertex]) {
            let [after, before] = [n, n + cell.edges().len() - 1].map(|side| {
                let edge = cell.edges()[side % cell.edges().len()];
                if mesh.edges[edge].ends[0] == *vertex {
                    mesh.along(edge, 0.0).1
                } else {
                    -mesh.along(edge, 1.0).1
                }
            });
            let a = setup.medium(cell.region).at_point(mesh.map(number, [0.3; 2]).0)?.a;
            let side = &mut wedges[*vertex][usize::from(a.re < 0.0)];
            *side = (side.0 + libm::atan2(after.cross(before), after.dot(before)).abs(), a);
        }
    }
    let is_critical = |[(wide, positive), (narrow, negative)]: &[(f64, linalg::Complex); 2]| {
        let contrast = -negative / positive;
        wide * narrow > 0.0
            && contrast.im.abs() < contrast.re
            && libm::log(complex::abs(contrast)).abs() < libm::log(wide / narrow).abs()
    };
    Ok(wedges.iter().position(is_critical).map(|vertex| Warning {
        code: "critical-corner",
        message: format!(
            "At the corner x = {:.6}, y = {:.6}, materials of opposite signs carry waves shorter than any mesh. What depends \
             on them does not converge, and modes that live there cannot be found. Round the corner, or add loss.",
            mesh.vertices[vertex].x, mesh.vertices[vertex].y
        ),
    }))
}
