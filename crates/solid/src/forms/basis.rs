//! The shape functions of a space on the reference tetrahedron and triangle.
//!
//! They come vertex by vertex, then by edge, by face and from the inside. The corners of every entity
//! ascend, so neighbours need no signs.

use mesh::solid::{EDGES, FACES, Point};

use super::Rule;
use super::generators::{Bubbles, Jet, Scalar, whitney};

/// A space of forms of some `degree`. It holds all polynomials below its `order`, and so does `d` of it. A `complete`
/// one holds those of its order too.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub degree: usize,
    pub order: usize,
    pub complete: bool,
}

impl Family {
    /// The space before it in its sequence.
    pub fn potentials(self) -> Option<Self> {
        let order = self.order + usize::from(self.complete);
        self.degree.checked_sub(1).map(|degree| Self { degree, order, ..self })
    }

    /// The highest polynomial degree.
    pub fn highest(self) -> usize {
        self.potentials().map_or(self.order, |potentials| potentials.order)
    }

    /// The functions of one entity, each with whether `d` of it vanishes.
    fn generate(self, corners: &[Scalar], mut add: impl FnMut(Jet, bool)) {
        if corners.len() == self.degree + 1 {
            add(whitney(corners), self.degree == 3);
        }
        if corners.len() <= self.degree.max(1) {
            return;
        }
        let bubbles = Bubbles::new(corners, self.highest() + 2);
        for order in 0..=self.order {
            if let Some(below) = (Self { order, ..self }).potentials().filter(|below| below.order >= 2) {
                bubbles.generate(below.degree, below.order, |jet| add(Jet::closed(jet.derivative), true));
            }
            if order >= 2 {
                bubbles.generate(self.degree, order, |jet| add(jet, false));
            }
        }
    }

    /// The functions of a vertex, an edge, a face and a cell.
    pub fn counts(self) -> [usize; 4] {
        [1, 2, 3, 4].map(|corners| {
            let mut count = 0;
            self.generate(&[Scalar::default(); 4][..corners], |_, _| count += 1);
            count
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Simplex {
    /// In the first two coordinates. Its functions are the traces of the tetrahedron's.
    Triangle,
    Tetrahedron,
}

impl Simplex {
    /// The corners of each entity.
    fn entities(self) -> Vec<&'static [usize]> {
        const ALL: [usize; 4] = [0, 1, 2, 3];
        let all = ALL.chunks(1).chain(EDGES.iter().map(|edge| &edge[..]));
        let all = all.chain(FACES.iter().map(|face| &face[..])).chain([&ALL[..]]);
        all.filter(|corners| self == Self::Tetrahedron || !corners.contains(&3)).collect()
    }
}

fn barycentric([u, v, w]: [f64; 3], [a, b, c]: [Point; 3]) -> [Scalar; 4] {
    [Scalar(1.0 - u - v - w, -(a + b + c)), Scalar(u, a), Scalar(v, b), Scalar(w, c)]
}

pub struct Basis {
    pub family: Family,
    pub counts: [usize; 4],
    /// By the dimension of an entity: each function's factor, which gives it unit norm on a regular tetrahedron, and
    /// whether `d` of it vanishes.
    scales: [Vec<(f64, bool)>; 4],
}

impl Basis {
    pub fn new(family: Family) -> Self {
        let regular = [[1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]].map(Point::from);
        let (rule, counts) = (Rule::new(3, family.highest() + 1), family.counts());
        let scales = [0, 1, 2, 3].map(|dimension| {
            let mut squares = vec![(0.0, false); counts[dimension]];
            for (at, weight) in rule.iter() {
                let mut slots = squares.iter_mut();
                family.generate(
                    &barycentric(at, regular)[..=dimension],
                    |Jet { value, derivative }, is_closed| {
                        let slot = slots.next().expect("every function is counted");
                        *slot =
                            (slot.0 + weight * (value.dot(value) + derivative.dot(derivative)), is_closed);
                    },
                );
            }
            squares.into_iter().map(|(square, is_closed)| (1.0 / square.sqrt(), is_closed)).collect()
        });
        Self { family, counts, scales }
    }

    fn of_functions(&self, simplex: Simplex) -> impl Iterator<Item = (f64, bool)> {
        simplex.entities().into_iter().flat_map(|corners| self.scales[corners.len() - 1].iter().copied())
    }

    pub fn size(&self, simplex: Simplex) -> usize {
        self.of_functions(simplex).count()
    }

    /// The functions of a tetrahedron of which `d` does not vanish.
    pub fn active(&self) -> Vec<usize> {
        let numbered = self.of_functions(Simplex::Tetrahedron).enumerate();
        numbered.filter(|(_, (_, is_closed))| !is_closed).map(|(number, _)| number).collect()
    }

    pub fn evaluate(&self, simplex: Simplex, at: [f64; 3]) -> Vec<Jet> {
        let height = f64::from(simplex == Simplex::Tetrahedron);
        let all = barycentric(at, [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, height]].map(Point::from));
        let mut jets = Vec::new();
        for entity in simplex.entities() {
            let corners: Vec<Scalar> = entity.iter().map(|corner| all[*corner]).collect();
            self.family.generate(&corners, |jet, _| jets.push(jet));
        }
        for (jet, (scale, _)) in jets.iter_mut().zip(self.of_functions(simplex)) {
            *jet = Jet { value: jet.value * scale, derivative: jet.derivative * scale };
        }
        jets
    }
}
