//! Solutions against closed forms.

use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use frequency::material::Coefficients;
use job::{Array, Context, Error};
use linalg::Complex;
use linalg::complex::{self, I};
use mesh::solid::{Figure, Mesh, Point, Sizing};

use super::excitation::Excitation;
use super::solve;
use crate::field::Field;
use crate::fixtures::{EQUATIONS, ball, emitter, medium, setup, wall};
use crate::forms::Rule;
use crate::request::{Boundary, Equation, Method, Scattering, Setup, Source};
use crate::response::Values;
use crate::scene::Scene;
use crate::source::Incident;
use crate::system::{Draft, Hardy, Level};

const PLANE_WAVE: Source =
    Source::PlaneWave { direction: Point::new(0.0, 0.6, 0.8), amplitude: [[1.0, 0.0], [0.0; 2], [0.0; 2]] };

fn in_vacuum(equation: Equation, source: Source, k: f64) -> Incident {
    let medium = Coefficients { a: Complex::ONE, b: Complex::ONE };
    Incident { source, equation, medium, wavenumber: k.into(), mirror: None }
}

fn shuffled(mesh: &Mesh) -> Mesh {
    let mut seed = 5;
    let mut keyed: Vec<(f64, usize)> =
        (0..mesh.vertices.len()).map(|n| (linalg::noise(&mut seed), n)).collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    mesh.renumbered(&keyed.iter().map(|(_, n)| *n).collect::<Vec<usize>>())
}

fn coarsest(setup: &Setup) -> Mesh {
    Scene::new(setup, &Sizing { sizes: vec![f64::INFINITY; 2], ..Sizing::default() }, None).unwrap().mesh
}

/// Of the value and the flow, relatively in L², where walls have the data of a source at `k = 1`.
fn errors(setup: &Setup, mesh: &Mesh, level: Level, source: Source) -> [f64; 2] {
    let (context, scene) = (&Context::detached(), Arc::new(Scene::on(setup, shuffled(mesh)).unwrap()));
    let (model, system, _) =
        Draft::new(context, scene.clone(), level, 1).unwrap().assemble(context, None).unwrap();
    let Excitation { loads, given: [given, _] } =
        Excitation::new(context, &model, &system, None, 1.0).unwrap();
    let found = system
        .layout
        .factor(context, system.parts(), Complex::ONE)
        .unwrap()
        .solve(context, loads, 1)
        .unwrap();
    let vector: Vec<Complex> = found.iter().zip(given).map(|(a, b)| a + b).collect();
    let field = Field {
        model: &model,
        exterior: &system.exterior,
        k: Complex::ONE,
        cover: None,
        vectors: [&vector; 2],
    };
    let (rule, mut sums) = (Rule::new(3, level.order + 2), [[0.0; 2]; 2]);
    for cell in 0..mesh.cells.len() {
        for ((at, weight), (position, _, state)) in rule.iter().zip(field.total(cell, &rule.points).unwrap())
        {
            let (exact, [a, b, c]) =
                (in_vacuum(setup.equation, source, 1.0).at(position), scene.mesh.map(cell, at).1);
            for (sum, (own, exact)) in
                sums.iter_mut().zip([(state.value, exact.value), (state.flow, exact.flow)])
            {
                let weight = weight * a.dot(b.cross(c)).abs();
                *sum = [sum[0] + weight * (own - exact).norm_sqr(), sum[1] + weight * exact.norm_sqr()];
            }
        }
    }
    sums.map(|[error, size]| (error / size).sqrt())
}

/// How far the slopes of those errors are from theory's, from a mesh to its refinement. The size of a mesh is the root of its
/// cells' mean squared diameter, since refinement changes their shapes.
fn slope_miss(equation: Equation, figure: Figure, admittance: Option<f64>, order: usize) -> f64 {
    let source = emitter(equation, Point::new(7.0, -5.0, 4.0));
    let setup =
        setup(equation, figure, [wall(admittance, Some(source)), medium(Complex::ONE)], Method::default());
    let mesh = coarsest(&setup).refined();
    let [(coarse, wide), (fine, narrow)] = [&mesh, &mesh.refined()].map(|mesh| {
        let square = (0..mesh.cells.len()).map(|cell| mesh.diameter(cell).powi(2)).sum::<f64>()
            / mesh.cells.len() as f64;
        (errors(&setup, mesh, Level { order, hardy: None }, source), square.sqrt())
    });
    let found = [0, 1].map(|n| (coarse[n] / fine[n]).log(wide / narrow));
    println!("{equation:?}, order {order}, sizes in the ratio {:.2}: {found:.2?}", wide / narrow);
    linalg::max_norm([
        found[0] - (order + usize::from(equation == Equation::Acoustic)) as f64,
        found[1] - order as f64,
    ])
}

#[test]
fn every_space_converges_at_its_order_on_shuffled_meshes() {
    let cube = Figure::Box { low: Point::default(), high: Point::new(0.5, 0.4, 0.6) };
    for equation in EQUATIONS {
        for (admittance, order) in [(None, 1), (Some(0.7), 2), (None, 3)] {
            assert!(slope_miss(equation, cube, admittance, order) < 0.3);
        }
    }
}

#[test]
#[ignore = "slow: run it with --release -- --ignored"]
fn every_space_converges_at_its_order_on_curved_cells() {
    assert!(linalg::max_norm(EQUATIONS.map(|equation| slope_miss(equation, ball(), Some(0.7), 2))) < 0.3);
}

#[test]
fn more_modes_bring_the_error_down_to_that_of_the_cells() {
    let source = emitter(Equation::Acoustic, Point::default());
    let setup = setup(
        Equation::Acoustic,
        ball(),
        [medium(Complex::ONE), wall(None, Some(source))],
        Method::default(),
    );
    let error = |modes: usize| {
        let level = Level { order: 3, hardy: Some(Hardy { modes, pole: Complex::new(3.0, 1.0), span: 1.0 }) };
        errors(&setup, &coarsest(&setup), level, source)[0]
    };
    let [none, two, five] = [0, 2, 5].map(error);
    assert!(two < 0.2 * none && five < 0.4 * two && five < 2e-3, "{none} {two} {five}");
}

fn request(setup: Setup, k: f64, sources: &[Source]) -> Scattering {
    Scattering {
        setup,
        wavenumbers: Array(vec![k]),
        sources: sources.to_vec(),
        far_field: Array(vec![0.6, 0.0, -0.8]),
    }
}

fn values(setup: Setup, k: f64, sources: &[Source]) -> Values {
    solve(&Context::detached(), &request(setup, k, sources)).unwrap().points.remove(0)
}

fn at_order(order: usize) -> Method {
    Method { order: Some(order), ..Method::default() }
}

#[test]
fn a_tiny_lossy_sphere_has_rayleighs_cross_sections() {
    let (k, permittivity) = (0.01, Complex::new(3.0, 1.0));
    let regions = [medium(Complex::ONE), medium(permittivity)];
    let found = values(setup(Equation::Maxwell, ball(), regions, at_order(3)), k, &[PLANE_WAVE]);
    let (sections, polarizability) =
        (found.cross_section.unwrap(), 4.0 * PI * (permittivity - 1.0) / (permittivity + 2.0));
    let ratios = [
        sections.scattering / (k.powi(4) * polarizability.norm_sqr() / (6.0 * PI)),
        sections.absorption / (k * polarizability.im),
    ];
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < found.error.min(0.02)), "{ratios:?}");
}

#[test]
fn a_soft_sphere_has_its_cross_section_within_the_estimate() {
    // At kR = 1, hₗ is exp(i) times these, and jₗ is its real part.
    let hankels = [-I, -1.0 - I, -3.0 - 2.0 * I, -14.0 - 9.0 * I].map(|factor| factor * complex::phase(1.0));
    let exact: f64 = hankels
        .iter()
        .zip(0..)
        .map(|(h, l)| 4.0 * PI * f64::from(2 * l + 1) * h.re * h.re / h.norm_sqr())
        .sum();
    let regions = || [medium(Complex::ONE), wall(None, None)];
    for boundary in [Boundary::Hardy, Boundary::Absorbing] {
        let found = values(
            setup(Equation::Acoustic, ball(), regions(), Method { boundary, ..at_order(3) }),
            1.0,
            &[PLANE_WAVE],
        );
        let miss = (found.cross_section.unwrap().scattering / exact - 1.0).abs();
        assert!(
            miss < found.error && (miss < 5e-3) == (boundary == Boundary::Hardy),
            "{miss} {}",
            found.error
        );
    }
}

#[test]
fn a_wall_with_the_trace_of_a_source_radiates_its_field() {
    for equation in EQUATIONS {
        let (source, probes) = (
            emitter(equation, Point::new(0.1, 0.0, -0.1)),
            [[0.0, 1.1, 0.0], [1.0, 0.5, 0.9], [30.0, 40.0, 0.0]],
        );
        let mut setup =
            setup(equation, ball(), [medium(Complex::ONE), wall(None, Some(source))], at_order(3));
        setup.probes = Array(probes.concat());
        let (found, exact) = (values(setup, 1.0, &[]), in_vacuum(equation, source, 1.0));
        let expected = probes
            .map(|at| exact.at(at.into()).value)
            .into_iter()
            .chain([exact.far_field(Point::new(0.6, 0.0, -0.8))]);
        let lists = [found.field, found.far_field.unwrap()];
        let all: Vec<Complex> = lists
            .iter()
            .flat_map(|list| list.re.iter().zip(list.im.iter()).map(|(re, im)| Complex::new(*re, *im)))
            .collect();
        for (own, exact) in all.chunks(equation.components()).zip(expected) {
            assert!(
                own.iter()
                    .enumerate()
                    .all(|(axis, own)| complex::abs(own - exact.at(axis)) < 0.05 * exact.length()),
                "{equation:?}"
            );
        }
    }
}

#[test]
fn a_job_that_cannot_fit_is_refused_with_its_size() {
    let large = |memory: f64| {
        let method = Method { spacing: Some(0.3), ..at_order(7) };
        let setup = setup(Equation::Maxwell, ball(), [medium(Complex::ONE), medium(Complex::ONE)], method);
        solve(&Context { memory, ..Context::detached() }, &request(setup, 1.0, &[PLANE_WAVE]))
    };
    for (memory, words) in [(3.2e9, "unknowns at order 7"), (1e8, "more than")] {
        let Err(Error::InvalidInput { message, .. }) = large(memory) else { panic!("it was not refused") };
        assert!(message.contains(words) && message.contains("method.order"), "{message}");
    }
}

#[test]
fn refinement_that_runs_out_of_memory_keeps_its_result() {
    let setup =
        setup(Equation::Acoustic, ball(), [medium(Complex::ONE), medium(4.0.into())], Method::default());
    let found = solve(
        &Context::detached(),
        &request(Setup { memory: Some(8e6), tolerance: 1e-6, ..setup }, 1.0, &[PLANE_WAVE]),
    )
    .unwrap();
    assert!(
        found.overview.warnings[0].code == "memory"
            && found.overview.memory < 8e6
            && found.points[0].error > 1e-6
    );
}

#[test]
fn a_cancelled_job_stops() {
    let setup =
        setup(Equation::Maxwell, ball(), [medium(Complex::ONE), medium(4.0.into())], Method::default());
    let context = Context { cancelled: &AtomicBool::new(true), ..Context::detached() };
    assert_eq!(solve(&context, &request(setup, 1.0, &[PLANE_WAVE])).unwrap_err(), Error::Cancelled);
}
