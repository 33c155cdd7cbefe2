//! Halving of cells, with a closure that keeps the mesh conforming and its angles bounded.

use crate::Mesh;
use crate::split::Node::{Corner, First as Middle, Inner};
use crate::split::{Cut, Descent, Node, Pattern};

type Children = &'static [&'static [Node]];

/// The ratio of length to width from which a cell counts as thin.
const THIN: f64 = 3.5;
/// The ratio from which a quadrilateral that is cut on one long side is better cut through.
const OBLONG: f64 = 1.5;

/// The share of its parent's evenness that a child must keep.
const DECAY: f64 = 0.4;

#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Conform,
    Marked,
    Quarter,
}

/// Side 0 is the longest. By the set of halved sides, as bits.
fn of_triangle(halved: u8) -> Children {
    match halved {
        0b001 => &[&[Corner(0), Middle(0), Corner(2)], &[Middle(0), Corner(1), Corner(2)]],
        0b011 => &[
            &[Corner(0), Middle(0), Corner(2)],
            &[Middle(0), Corner(1), Middle(1)],
            &[Middle(0), Middle(1), Corner(2)],
        ],
        0b101 => &[
            &[Corner(0), Middle(0), Middle(2)],
            &[Middle(0), Corner(2), Middle(2)],
            &[Middle(0), Corner(1), Corner(2)],
        ],
        _ => &[
            &[Corner(0), Middle(0), Middle(2)],
            &[Middle(0), Corner(1), Middle(1)],
            &[Middle(2), Middle(1), Corner(2)],
            &[Middle(1), Middle(2), Middle(0)],
        ],
    }
}

/// Some turn brings every set of halved sides to one of these.
fn of_quadrilateral(halved: u8) -> Option<Children> {
    Some(match halved {
        0b0001 => &[
            &[Corner(0), Middle(0), Corner(3)],
            &[Middle(0), Corner(1), Corner(2)],
            &[Middle(0), Corner(2), Corner(3)],
        ],
        0b0011 => &[
            &[Corner(0), Middle(0), Corner(3)],
            &[Middle(0), Corner(1), Middle(1)],
            &[Middle(1), Corner(2), Corner(3)],
            &[Middle(0), Middle(1), Corner(3)],
        ],
        0b0101 => {
            &[&[Corner(0), Middle(0), Middle(2), Corner(3)], &[Middle(0), Corner(1), Corner(2), Middle(2)]]
        }
        0b0111 => &[
            &[Corner(0), Middle(0), Middle(2), Corner(3)],
            &[Middle(0), Corner(1), Middle(1)],
            &[Middle(1), Corner(2), Middle(2)],
            &[Middle(0), Middle(1), Middle(2)],
        ],
        0b1111 => &[
            &[Corner(0), Middle(0), Inner, Middle(3)],
            &[Middle(0), Corner(1), Middle(1), Inner],
            &[Inner, Middle(1), Corner(2), Middle(2)],
            &[Middle(3), Inner, Middle(2), Corner(3)],
        ],
        _ => return None,
    })
}

impl Mesh {
    /// Splits the marked cells in four, or across their length if they are thin quadrilaterals, and as few others as
    /// keeps the mesh conforming and well shaped. Returns the mesh and each cell's parent. Vertices keep their numbers.
    /// A mark is ignored if the cell is as thin as the rounding of its coordinates allows.
    pub fn refine(&self, marked: &[bool]) -> (Self, Vec<usize>) {
        assert_eq!(marked.len(), self.cells.len(), "one mark for each cell");
        let has_room = |cell: usize| self.patch(cell).resolves(self.patch(cell).thickness());
        let demand =
            |cell: usize| if marked[cell] && has_room(cell) { Demand::Marked } else { Demand::Conform };
        let mut demands: Vec<Demand> = (0..marked.len()).map(demand).collect();
        loop {
            let descent = self.halve(&demands);
            // Quarters stay closest to their parent's map.
            let mut distorted = descent.distorted(self, DECAY);
            distorted.retain(|cell| demands[*cell] != Demand::Quarter);
            if distorted.is_empty() {
                return (descent.mesh, descent.parents);
            }
            distorted.into_iter().for_each(|cell| demands[cell] = Demand::Quarter);
        }
    }

    fn halve(&self, demands: &[Demand]) -> Descent {
        let mut is_halved = vec![false; self.edges.len()];
        let halved = |is_halved: &[bool], cell: usize, turn: usize| {
            let edges = self.cells[cell].edges();
            (0..edges.len())
                .map(|side| u8::from(is_halved[edges[(side + turn) % edges.len()]]) << side)
                .sum::<u8>()
        };
        let mut waiting: Vec<usize> =
            (0..demands.len()).filter(|cell| demands[*cell] != Demand::Conform).collect();
        while let Some(cell) = waiting.pop() {
            let wanted = self.sides_to_halve(cell, demands[cell], halved(&is_halved, cell, 0));
            for (side, edge) in self.cells[cell].edges().iter().enumerate() {
                if wanted >> side & 1 == 1 && !std::mem::replace(&mut is_halved[*edge], true) {
                    waiting.extend(
                        [Some(self.edges[*edge].left), self.edges[*edge].right].into_iter().flatten(),
                    );
                }
            }
        }
        let cuts: Vec<Cut> =
            (0..self.edges.len()).filter(|edge| is_halved[*edge]).map(|edge| Cut { edge, t: 0.5 }).collect();
        let mut descent = Descent::new(self);
        descent.split(&cuts, |_, cell| {
            let (turn, children) = if self.cells[cell].edges().len() == 3 {
                let turn = self.longest_side(cell);
                (turn, of_triangle(halved(&is_halved, cell, turn)))
            } else {
                let fit =
                    |turn| of_quadrilateral(halved(&is_halved, cell, turn)).map(|children| (turn, children));
                (0..4).find_map(fit).expect("some side is halved")
            };
            Pattern { children, turn, inner: 0.5 }
        });
        descent
    }

    fn longest_side(&self, cell: usize) -> usize {
        let spans = self.cells[cell].edges().iter().map(|edge| self.span(*edge)).enumerate();
        spans.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |longest| longest.0)
    }

    /// The sides, as bits, that a cell needs halved, given its demand and that the sides `halved` are.
    fn sides_to_halve(&self, cell: usize, demand: Demand, halved: u8) -> u8 {
        let edges = self.cells[cell].edges();
        let span = |side: usize| self.span(edges[side % edges.len()]);
        if edges.len() == 3 {
            let longest = self.longest_side(cell);
            let (second, shortest) = match span(longest + 1) > span(longest + 2) {
                true => (longest + 1, longest + 2),
                false => (longest + 2, longest + 1),
            };
            // Bisecting a thin right triangle once would leave an angle near 180°.
            let is_thin = span(longest) > THIN * span(shortest);
            return if demand != Demand::Conform {
                0b111
            } else {
                1 << longest | u8::from(is_thin) << (second % 3)
            };
        }
        let ratio = (span(0) + span(2)) / (span(1) + span(3));
        let (long, ratio) = if ratio > 1.0 { (0b0101, ratio) } else { (0b1010, 1.0 / ratio) };
        match demand {
            Demand::Marked if ratio > THIN => long,
            Demand::Marked | Demand::Quarter => 0b1111,
            // Halving only the width, time and again, would make needles.
            Demand::Conform if ratio > OBLONG && (halved & long != 0 || halved == !long & 0b1111) => long,
            Demand::Conform => 0,
        }
    }
}
