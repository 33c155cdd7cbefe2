//! Nested dissection by level sets.
//!
//! Any whole-number function that changes by at most one along an edge has level sets that separate the graph.
//! The candidates are the distances from a few far-apart vertices and their differences, which on a mesh give
//! both diagonal and straight cuts. Each costs one search, far less than a multilevel partition.

use job::{Context, Result};

use crate::graph::{Graph, Levels, UNREACHED};

/// Parts up to this size are eliminated as one dense block.
const LEAF: usize = 14;
/// From these sizes on, a part is worth a second and a third pair of searches, and a thread.
const THOROUGH: [usize; 2] = [150, 4000];
const PARALLEL: usize = 5000;

/// Vertices to be eliminated after those of the parts that they separate.
pub struct Tree {
    pub vertices: Vec<u32>,
    pub parts: Vec<Tree>,
}

/// The best level of a function, and its cost: the separator's size against the parts' balance.
fn best_level(function: &[u32]) -> Option<(f64, u32)> {
    let mut counts = vec![0_usize; function.iter().max().map_or(0, |top| *top as usize + 1)];
    function.iter().for_each(|level| counts[*level as usize] += 1);
    let mut below = 0;
    let costs = counts.iter().zip(0..).filter_map(|(&count, level)| {
        let (before, after) = (below, function.len() - below - count);
        below += count;
        (before.min(after) > 0).then(|| ((count + 1) as f64 / (before as f64 * after as f64), level))
    });
    costs.min_by(|a, b| a.0.total_cmp(&b.0))
}

/// Functions whose levels separate a connected graph.
fn candidates(graph: &Graph, first: Levels) -> Vec<Vec<u32>> {
    let opposite = |levels: &Levels| graph.levels(&levels.order[graph.size() - 1..]);
    let second = opposite(&first);
    let mut functions = Vec::new();
    let mut pair = if graph.size() < THOROUGH[0] { (first, second) } else { (opposite(&second), second) };
    let mut nearest = vec![UNREACHED; if graph.size() < THOROUGH[0] { 0 } else { graph.size() }];
    for remaining in (0..=THOROUGH.iter().filter(|size| graph.size() >= **size).count()).rev() {
        let (a, b) = (pair.0.distances, pair.1.distances);
        let top = b[pair.1.order[graph.size() - 1] as usize];
        functions.push(a.iter().zip(&b).map(|(a, b)| (a + top - b) / 2).collect());
        nearest
            .iter_mut()
            .zip(a.iter().zip(&b))
            .for_each(|(nearest, (a, b))| *nearest = (*nearest).min(*a).min(*b));
        functions.extend([a, b]);
        let Some(farthest) = (0..nearest.len() as u32)
            .max_by_key(|vertex| nearest[*vertex as usize])
            .filter(|_| remaining > 0)
        else {
            break;
        };
        let across = graph.levels(&[farthest]);
        pair = (opposite(&across), across);
    }
    functions
}

/// The two parts and the separator of a connected graph.
fn bisect(graph: &Graph, first: Levels) -> Option<[Vec<u32>; 3]> {
    let order = first.order.clone();
    let rated =
        candidates(graph, first).into_iter().filter_map(|function| Some((best_level(&function)?, function)));
    let ((_, level), function) = rated.min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
    let mut sides: Vec<u8> =
        function.iter().map(|value| if *value == level { 2 } else { u8::from(*value > level) }).collect();
    // A vertex of the level that does not touch one side joins the other.
    for side in [0, 1] {
        for vertex in (0..graph.size()).filter(|vertex| function[*vertex] == level) {
            if sides[vertex] == 2
                && graph.around(vertex as u32).iter().all(|other| sides[*other as usize] != 1 - side)
            {
                sides[vertex] = side;
            }
        }
    }
    let mut groups = [graph.size(), graph.size(), 16].map(Vec::with_capacity);
    order.into_iter().for_each(|vertex| groups[usize::from(sides[vertex as usize])].push(vertex));
    Some(groups)
}

/// The components of a graph, of which `levels` has found the first. Small ones are put together.
fn components(graph: &Graph, mut levels: Levels) -> Vec<Vec<u32>> {
    let mut groups = vec![levels.order.clone()];
    for vertex in 0..graph.size() {
        if levels.distances[vertex] == UNREACHED {
            let start = levels.order.len();
            graph.spread(&mut levels, &[vertex as u32], 0);
            match groups.last_mut().filter(|last| last.len() + levels.order.len() - start <= LEAF) {
                Some(last) => last.extend(&levels.order[start..]),
                None => groups.push(levels.order[start..].to_vec()),
            }
        }
    }
    groups
}

/// The trees of a graph whose vertices have the names `names`.
pub fn dissect(context: &Context, graph: Graph, names: Vec<u32>) -> Result<Vec<Tree>> {
    if names.len() <= LEAF {
        return Ok(if names.is_empty() {
            Vec::new()
        } else {
            vec![Tree { vertices: names, parts: Vec::new() }]
        });
    }
    let levels = graph.levels(&[0]);
    let (groups, separator) = if levels.order.len() < names.len() {
        (components(&graph, levels), Vec::new())
    } else if let Some([first, second, separator]) = bisect(&graph, levels) {
        (vec![first, second], separator)
    } else {
        return Ok(vec![Tree { vertices: names, parts: Vec::new() }]);
    };

    let named =
        |vertices: &[u32]| vertices.iter().map(|vertex| names[*vertex as usize]).collect::<Vec<u32>>();
    let mut numbers = vec![UNREACHED; names.len()];
    // A leaf needs no graph.
    let mut part = |group: Vec<u32>| {
        (graph.restricted(if group.len() > LEAF { &group } else { &[] }, &mut numbers), named(&group))
    };
    let tasks: Vec<(Graph, Vec<u32>)> = groups.into_iter().map(&mut part).collect();
    let (vertices, large) = (named(&separator), names.len() >= PARALLEL);
    drop((graph, numbers, names));
    let parts =
        context.parallel_if(large).map_items(tasks, |(graph, names)| dissect(context, graph, names))?;
    let parts = parts.into_iter().flatten().collect();
    Ok(if vertices.is_empty() { parts } else { vec![Tree { vertices, parts }] })
}
