//! What follows from the potentials within the domain: `E = -∇V + ikA`, `B = ∇×A`, and the balance of power.

use linalg::complex::{self, Complex, I};
use linalg::max_norm;

use crate::field::Field;
use crate::grid::{Node, SCALAR, nodes_in, others};
use crate::request::Point;

pub struct Potentials<'a> {
    pub field: &'a Field,
    pub values: Vec<Complex>,
    /// The power that the regions take.
    pub absorbed: f64,
}

impl Potentials<'_> {
    pub fn at(&self, component: usize, node: Node) -> Complex {
        self.values[self.field.grid.index(component, node)]
    }

    /// From a node to the next along an axis.
    fn slope(&self, component: usize, node: Node, axis: usize) -> Complex {
        let (grid, index) = (&self.field.grid, self.field.grid.index(component, node));
        (self.values[index + grid.strides[axis]] - self.values[index]) / grid.axes[axis].spacing
    }

    pub fn electric(&self, component: usize, node: Node) -> Complex {
        I * self.field.wavenumber * self.at(component, node) - self.slope(SCALAR, node, component)
    }

    fn magnetic(&self, component: usize, node: Node) -> Complex {
        let [first, second] = others(component);
        self.slope(second, node, first) - self.slope(first, node, second)
    }

    /// `V`, and the components of `A`, `E` and `B`.
    pub fn sample(&self, point: Point) -> [Complex; 10] {
        std::array::from_fn(|which| {
            let (quantity, component) =
                if which == 0 { (0, SCALAR) } else { ((which - 1) / 3, (which - 1) % 3) };
            let value = [Self::at, Self::electric, Self::magnetic][quantity];
            let staggered = std::array::from_fn(|axis| (axis == component) != (quantity == 2));
            self.field
                .grid
                .corners(point, staggered)
                .map(|(node, share)| share * value(self, component, node))
                .sum()
        })
    }

    /// How far `∇·A` is from `ikεV` about the content, against the largest of their terms.
    pub fn lorenz_defect(&self) -> f64 {
        let (Field { grid, wavenumber, permittivity, .. }, mut sizes) =
            (self.field, [0.0, f64::MIN_POSITIVE]);
        for node in nodes_in(grid.enclosed(SCALAR)) {
            let mut defect = -I * wavenumber * permittivity * self.at(SCALAR, node);
            sizes[1] = sizes[1].max(defect.l1_norm());
            for axis in 0..3 {
                let (index, spacing) = (grid.index(axis, node), grid.axes[axis].spacing);
                defect += (self.values[index] - self.values[index - grid.strides[axis]]) / spacing;
                sizes[1] = sizes[1].max(self.values[index].l1_norm() / spacing);
            }
            sizes[0] = max_norm([sizes[0], complex::abs(defect)]);
        }
        sizes[0] / sizes[1]
    }

    /// The complex power that sources give to the field, `-½ ∫ E·J̄`.
    pub fn delivered(&self, sources: &[Complex]) -> Complex {
        let grid = &self.field.grid;
        let edges = (0..3).flat_map(|axis| nodes_in(grid.enclosed(axis)).map(move |node| (axis, node)));
        edges
            .map(|(axis, node)| -0.5 * self.electric(axis, node) * sources[grid.index(axis, node)].conj())
            .sum()
    }

    /// Poynting's flux out of the box about the content, with `E` on its faces and `B` half a cell beyond.
    pub fn outflow(&self) -> f64 {
        let (grid, mut flux) = (&self.field.grid, 0.0);
        for (normal, side) in (0..3).flat_map(|normal| [(normal, 0), (normal, 1)]) {
            let (plane, [first, second]) = (grid.content[normal][side], others(normal));
            let area = grid.volume() / grid.axes[normal].spacing * [-1.0, 1.0][side];
            for (along, across, sign) in [(first, second, 0.5), (second, first, -0.5)] {
                let mut edges = grid.enclosed(along);
                edges[normal] = [edges[normal][0].max(plane), edges[normal][1].min(plane)];
                for node in nodes_in(edges) {
                    let mut face = node;
                    face[normal] -= 1 - side;
                    flux +=
                        sign * area * (self.electric(along, node) * self.magnetic(across, face).conj()).re;
                }
            }
        }
        flux
    }
}
