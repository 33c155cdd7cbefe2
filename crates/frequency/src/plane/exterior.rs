//! The exterior of a mesh: strips, trapezoids and wedges, or modes where the boundary is a circle or a duct.

use exterior::pole::{Spectrum, pade_symbol};
use exterior::radial::{Part, Piece};
use job::{Context, Result};
use linalg::Matrix;
use linalg::complex::{Complex, I};
use mesh::Vector;

use super::circle::{Closure, add_circle};
use super::duct::{self, Duct};
use super::rays::Aim;
use super::rim::{self, Chain};
use super::scene::Scene;
use super::space::Space;
use super::stations::stations;
use super::tuning::{self, Effort, Tuning};
use crate::material::outgoing_root;
use crate::method::{Boundary, Form, Sizes};
use crate::products::{Exterior, Product, Ray, block, products};
use crate::system::NOWHERE;

/// Builds the exteriors of one discretisation.
pub struct Builder<'a> {
    pub scene: &'a Scene<'a>,
    pub space: &'a Space,
    pub chains: &'a [Chain],
    pub effort: Effort,
}

impl Scene<'_> {
    pub fn tuning(&self, band: [f64; 2], angle: f64) -> Tuning {
        let indices = if self.outer.is_empty() { [1.0; 2] } else { tuning::indices(&self.outer) };
        let radius = if let Aim::Radial { radius, .. } = self.aim { Some(radius) } else { None };
        Tuning {
            wavenumbers: [0, 1].map(|end| band[end] * indices[end]),
            angle,
            radius,
            margin: Some(self.margin),
            has_cut_offs: false,
        }
    }
}

impl Builder<'_> {
    /// The wedge between the rays `lines`, whose directions are `normals`.
    fn add_wedge(
        &self,
        exterior: &mut Exterior,
        ray: &Ray,
        lines: [&[u32]; 2],
        edge: usize,
        normals: [Vector; 2],
        step: f64,
    ) -> Result<()> {
        let (mesh, pieces, size) = (&self.space.mesh, ray.radial.pieces(0.0), ray.radial.size());
        let (corner, sine, cosine) =
            (mesh.along(edge, 0.0).0, normals[0].cross(normals[1]), normals[0].dot(normals[1]));
        let c = self.scene.setup.medium(rim::region(mesh, edge)).at_point(corner)?;
        let number = |(i, j): (usize, usize)| {
            if j == 0 {
                lines[0][i]
            } else if i == 0 {
                lines[1][j]
            } else {
                exterior.add_unknown(lines[0][i], j)
            }
        };
        let unknowns: Vec<u32> = (0..size * size).map(|n| (n / size, n % size)).map(number).collect();
        let (value, slope) = (Part::Value, Part::Slope);
        let forms = [
            ([slope, slope], [value, value], c.a / sine, 0),
            ([value, value], [slope, slope], c.a / sine, 0),
            ([slope, value], [value, slope], -c.a * cosine / sine, 0),
            ([value, slope], [slope, value], -c.a * cosine / sine, 0),
            ([value, value], [value, value], -c.b * sine, 2),
        ];
        for (i, first) in pieces.iter().enumerate() {
            let product = |&(across, parts, factor, power): &([Part; 2], [Part; 2], Complex, usize)| {
                (factor != Complex::ZERO).then(|| Product {
                    across: first.integral(across, 0.0, 0) * faer::Scale(factor),
                    parts,
                    exponent: 0,
                    power,
                })
            };
            let products: Vec<Product> = forms.iter().filter_map(product).collect();
            exterior.operator.blocks.extend(pieces.iter().enumerate().map(|(j, second)| {
                let center = corner + (normals[0] * (i as f64 + 0.5) + normals[1] * (j as f64 + 0.5)) * step;
                block(
                    &products,
                    first.shared,
                    (second, 0.0),
                    |t, r| unknowns[first.functions[t] * size + r],
                    center,
                )
            }));
        }
        Ok(())
    }

    fn add_faces(&self, context: &Context, exterior: &mut Exterior, ray: &Ray, chain: &Chain) -> Result<()> {
        let (scene, mesh, count) = (self.scene, &self.space.mesh, chain.edges.len());
        let fans = scene.aim.fans(mesh, chain)?;
        let wedges = if matches!(scene.aim, Aim::Wedges) { chain.corners(mesh) } else { Vec::new() };
        let traces: Vec<Vec<u32>> = chain.edges.iter().map(|edge| self.space.of_edge(*edge)).collect();
        // The blocks are spread out as far as their unknowns are along the boundary, which guides the ordering.
        let length: f64 = rim::samples(mesh, std::slice::from_ref(chain)).map(|(.., share)| share).sum();
        let step = length / traces.iter().map(Vec::len).sum::<usize>() as f64
            * (ray.radial.size() / ray.radial.pieces(0.0).len()) as f64;
        let wall_at = |end: usize| {
            (!chain.closed).then(|| scene.setup.wall(chain.legs[end * (chain.legs.len() - 1)].sides[end]))
        };
        let widest = ray.radial.pieces(linalg::max_norm(fans.iter().map(|fan| fan.spread)));
        let along: usize = widest.iter().map(|piece| piece.functions.len().pow(2)).sum();
        context.reserve(
            64.0 * along as f64 * traces.iter().map(|trace| trace.len().pow(2) as f64).sum::<f64>(),
        )?;

        // For each face and each of its functions, the unknowns along the ray.
        let mut lines: Vec<Vec<Vec<u32>>> = Vec::new();
        for (n, trace) in traces.iter().enumerate() {
            let line = |(t, root): (usize, &u32)| match (t, t < 2 && n == t * (count - 1)) {
                (_, true) if wall_at(t).is_some_and(|wall| wall.admittance.is_none()) => {
                    [*root].into_iter().chain(std::iter::repeat_n(NOWHERE, ray.radial.size() - 1)).collect()
                }
                (0, false) if !wedges.contains(&n) => lines[n - 1][1].clone(),
                (1, true) if chain.closed && !wedges.contains(&count) => lines[0][0].clone(),
                _ => exterior.add_ray(*root, t % 2, &ray.radial),
            };
            let face = trace.iter().enumerate().map(line).collect();
            lines.push(face);
        }
        for place in wedges.iter().filter(|place| **place < count) {
            let before = (place + count - 1) % count;
            let normals = [fans[before].start, fans[*place].start];
            self.add_wedge(
                exterior,
                ray,
                [&lines[before][1], &lines[*place][0]],
                chain.edges[*place],
                normals,
                step,
            )?;
        }

        let shared = ray.radial.pieces(fans[0].spread);
        let face = |n: usize| {
            let (edge, fan) = (chain.edges[n], fans[n]);
            let mut products = products(&stations(scene, self.space, edge, fan)?, fan.spread, ray.phase);
            for end in (0..2).filter(|end| n == end * (count - 1)) {
                let Some(loading) =
                    wall_at(end).and_then(|wall| wall.loading()).filter(|loading| *loading != Complex::ZERO)
                else {
                    continue;
                };
                let length = (fan.start
                    + (mesh.along(edge, end as f64).0 - mesh.along(edge, 0.0).0) * fan.spread)
                    .length();
                let across = Matrix::from_fn(traces[n].len(), traces[n].len(), |i, j| {
                    loading * length * f64::from(i == end && j == end)
                });
                products.push(Product { across, parts: [Part::Value; 2], exponent: 0, power: 1 });
            }
            let own = (fan.spread != fans[0].spread).then(|| ray.radial.pieces(fan.spread));
            let one = |(j, piece): (usize, &Piece)| {
                let center =
                    mesh.along(edge, 0.5).0 + rim::normal(mesh, edge, 0.5) * (step * (j as f64 + 0.5));
                block(&products, 2, (piece, fan.spread), |t, r| lines[n][t][r], center)
            };
            Ok(own.as_ref().unwrap_or(&shared).iter().enumerate().map(one).collect::<Vec<_>>())
        };
        exterior.operator.blocks.extend(context.map(count, face)?.into_iter().flatten());
        Ok(())
    }

    /// `k` is the wavenumber of a scattering problem. The exterior's parameter is multiplied by `1 + change`.
    pub fn build(
        &self,
        context: &Context,
        tuning: &Tuning,
        k: Option<f64>,
        change: f64,
    ) -> Result<(Exterior, Sizes)> {
        let (scene, method, mesh) = (self.scene, &self.scene.method, &self.space.mesh);
        let (is_exact, is_pole) =
            (method.boundary == Some(Boundary::Dtn), method.boundary == Some(Boundary::Pole));
        // A layer of one element of high degree is far cheaper mode by mode.
        let is_dense = method.boundary.is_some_and(Boundary::is_spectral);
        let duct = |chain: &Chain| {
            k.filter(|_| (is_exact || is_pole || is_dense) && chain.is_port(mesh))
                .map(|k| Duct::new(scene, self.space, chain, k))
        };
        let ducts: Vec<Option<Duct>> =
            self.chains.iter().map(|chain| duct(chain).transpose()).collect::<Result<_>>()?;

        let (mut pole, mut modes, mut reflection) = (tuning.pole(method), self.effort.modes, None);
        let given = method.spectrum.map(|[propagating, evanescent]| Spectrum { propagating, evanescent });
        let shortest = scene.setup.nepers() / scene.margin;
        if let Some(spectrum) =
            given.or_else(|| duct::spectrum(ducts.iter().flatten(), shortest)).filter(|_| is_pole)
        {
            pole = method.pole().unwrap_or(I * spectrum.best_point());
            let each = spectrum.reflection(-I * pole);
            let needed = (-scene.setup.nepers() / libm::log(each.min(0.999))) as usize;
            modes = method.modes.unwrap_or(modes.max(needed).min(Tuning::limit(method)));
            reflection = Some(each.powi(modes as i32 + 1));
        }
        let mut ray = tuning.ray(method, modes, pole);
        ray.radial = ray.radial.perturbed(change);

        let (mut exterior, mut uses_rays) = (Exterior::after(self.space.size()), is_pole || is_dense);
        for (chain, duct) in self.chains.iter().zip(&ducts) {
            match duct {
                _ if scene.circle.is_some() => {
                    uses_rays = !is_exact;
                    add_circle(
                        &mut exterior,
                        self,
                        chain,
                        k.filter(|_| is_exact).map_or(Closure::Along(&ray), Closure::Exact),
                    )
                }
                Some(duct) if is_exact => duct.add(&mut exterior, |square| I * outgoing_root(square)),
                Some(duct) if is_dense => duct.add_rays(&mut exterior, &ray),
                Some(duct) if method.form == Form::Pade => {
                    duct.add(&mut exterior, |square| pade_symbol(-I * pole, modes, square))
                }
                _ => {
                    uses_rays = true;
                    self.add_faces(context, &mut exterior, &ray, chain)?
                }
            }
        }
        exterior.sector = uses_rays.then(|| {
            (
                ray.radial.heading(),
                if scene.circle.is_some() || self.chains.iter().all(|chain| chain.is_port(mesh)) {
                    1.3
                } else {
                    1.0
                },
            )
        });
        let has_pole = uses_rays
            && !tuning.has_cut_offs
            && matches!(method.boundary, Some(Boundary::Dtn | Boundary::Hardy | Boundary::Pole));
        let sizes = Sizes {
            unknowns: exterior.size - 1,
            cells: mesh.cells.len(),
            order: self.space.orders.iter().copied().max().unwrap_or(0),
            modes: uses_rays.then_some(modes),
            kappa0: has_pole.then_some([pole.re, pole.im]),
            reflection,
        };
        Ok((exterior, sizes))
    }

    /// Only the perfect absorbing layer's phase makes the matrix unsymmetric.
    pub fn is_symmetric(&self) -> bool {
        self.scene.method.boundary != Some(Boundary::Pal) || !matches!(self.scene.aim, Aim::Radial { .. })
    }
}
