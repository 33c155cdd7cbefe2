//! Vectors are held by unknown, with the `count` right sides of each together.

use std::sync::Arc;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use linalg::{Complex, Matrix};
use mesh::Vector;
use sparse::Number;

/// The unknown that is always zero. It stands for the shape functions that are left out.
pub const NOWHERE: u32 = 0;

/// The weights of `A₀`, `A₁` and `A₂`.
pub type Weights = [Complex; 3];

pub fn powers(k: Complex) -> Weights {
    [Complex::ONE, k, k * k]
}

/// `factor · kᵖ · along ⊗ matrix`, in which the index of `matrix` runs fastest. Straight cells share their matrices.
#[derive(Clone)]
pub struct Term {
    pub factor: Complex,
    pub power: usize,
    pub matrix: Arc<Mat<f64>>,
    pub along: Option<Arc<Matrix>>,
}

impl Term {
    pub fn new(factor: Complex, power: usize, matrix: Arc<Mat<f64>>) -> Self {
        Self { factor, power, matrix, along: None }
    }

    /// `total += factor · along ⊗ matrix · local`.
    fn apply(&self, factor: Complex, local: &[Complex], product: &mut Vec<Complex>, total: &mut [Complex]) {
        let matrix = self.matrix.as_ref().as_ref();
        product.clear();
        if let Some(along) = &self.along {
            let layer = local.len() / along.nrows();
            product.resize(local.len(), Complex::ZERO);
            let target = MatMut::from_column_major_slice_mut(product, layer, along.nrows());
            let source = MatRef::from_column_major_slice(local, layer, along.nrows());
            matmul(target, Accum::Replace, source, along.transpose(), factor, Par::Seq);
            let layers = total.chunks_mut(layer).zip(product.chunks(layer));
            layers.for_each(|(total, product)| add_product(total, 1.0, matrix, product));
        } else if factor.im != 0.0 {
            product.extend(local.iter().map(|value| factor * value));
            add_product(total, 1.0, matrix, product);
        } else {
            add_product(total, factor.re, matrix, local);
        }
    }

    /// The real and the imaginary part, if they are not zero.
    pub fn parts(power: usize, matrix: &Matrix) -> impl Iterator<Item = Self> {
        [false, true].into_iter().filter_map(move |imaginary| {
            let part = |entry: Complex| if imaginary { entry.im } else { entry.re };
            let present = matrix.col_iter().any(|column| column.iter().any(|entry| part(*entry) != 0.0));
            present.then(|| {
                let matrix = Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| part(matrix[(i, j)]));
                Self::new(if imaginary { Complex::I } else { Complex::ONE }, power, Arc::new(matrix))
            })
        })
    }
}

#[derive(Clone)]
pub struct Block {
    /// Those after the first `outer` belong to this block alone.
    pub unknowns: Vec<u32>,
    pub outer: usize,
    /// The places of the functions that enter with the other sign.
    pub flipped: Vec<usize>,
    pub terms: Vec<Term>,
    pub center: [f64; 3],
}

pub fn in_space(point: Vector) -> [f64; 3] {
    [point.x, point.y, 0.0]
}

/// For a real matrix and one vector, which general products serve badly.
fn add_columns<'a>(
    target: &mut [Complex],
    factor: f64,
    source: &[Complex],
    column: impl Fn(usize) -> &'a [f64],
) {
    let mut parts = vec![0.0; 2 * target.len()];
    let (re, im) = parts.split_at_mut(target.len());
    linalg::vectorized(
        #[inline(always)]
        || {
            for (j, value) in source.iter().enumerate() {
                for ((re, im), entry) in re.iter_mut().zip(im.iter_mut()).zip(column(j)) {
                    (*re, *im) = (*re + entry * value.re, *im + entry * value.im);
                }
            }
        },
    );
    target
        .iter_mut()
        .zip(re.iter().zip(im))
        .for_each(|(sum, (re, im))| *sum += factor * Complex::new(*re, *im));
}

/// `target += factor · matrix · source`. A real matrix acts on real and imaginary parts as on separate columns.
pub fn add_product<T: Number>(target: &mut [Complex], factor: f64, matrix: MatRef<T>, source: &[Complex]) {
    if size_of::<T>() == size_of::<f64>() && source.len() == matrix.ncols() && matrix.row_stride() == 1 {
        return add_columns(target, factor, source, |j| {
            bytemuck::cast_slice(matrix.col(j).try_as_col_major().map_or(&[], |column| column.as_slice()))
        });
    }
    let (target, source): (&mut [T], &[T]) = (bytemuck::cast_slice_mut(target), bytemuck::cast_slice(source));
    let Some(columns) = source.len().checked_div(matrix.ncols()) else { return };
    let target = MatMut::from_row_major_slice_mut(target, matrix.nrows(), columns);
    let source = MatRef::from_row_major_slice(source, matrix.ncols(), columns);
    matmul(target, Accum::Add, matrix, source, T::from(factor), Par::Seq);
}

pub fn gather(local: &mut Vec<Complex>, unknowns: &[u32], values: &[Complex], count: usize) {
    local.clear();
    match count {
        1 => local.extend(unknowns.iter().map(|unknown| values[*unknown as usize])),
        _ => unknowns.iter().for_each(|unknown| local.extend(&values[*unknown as usize * count..][..count])),
    }
}

pub fn scatter(local: &[Complex], unknowns: &[u32], values: &mut [Complex], count: usize) {
    for (unknown, row) in unknowns.iter().zip(local.chunks_exact(count)) {
        values[*unknown as usize * count..].iter_mut().zip(row).for_each(|(sum, value)| *sum += value);
    }
}

impl Block {
    pub fn scalar(unknown: u32, factor: Complex, power: usize, center: Vector) -> Self {
        let terms = vec![Term::new(factor, power, Arc::new(Mat::identity(1, 1)))];
        Self { unknowns: vec![unknown], outer: 1, flipped: Vec::new(), terms, center: in_space(center) }
    }

    fn flip(&self, local: &mut [Complex], count: usize) {
        self.flipped
            .iter()
            .for_each(|place| local[place * count..][..count].iter_mut().for_each(|value| *value = -*value));
    }

    pub fn is_real(&self, weights: Weights) -> bool {
        self.terms.iter().all(|term| term.along.is_none() && (term.factor * weights[term.power]).im == 0.0)
    }

    /// The lower triangle on the rising places `free`, column by column, of a block whose terms all have `along`.
    pub fn separable_triangle(&self, weights: Weights, free: &[usize]) -> Vec<Complex> {
        let (size, across) = (self.unknowns.len(), self.terms[0].matrix.nrows());
        let mut entries = Vec::with_capacity(free.len() * (free.len() + 1) / 2);
        let (mut re, mut im) = (vec![0.0; size], vec![0.0; size]);
        let is_used = |term: &Term, t: usize| term.matrix.col_as_slice(t).iter().any(|entry| *entry != 0.0);
        let used: Vec<Vec<&Term>> =
            (0..across).map(|t| self.terms.iter().filter(|term| is_used(term, t)).collect()).collect();
        linalg::vectorized(
            #[inline(always)]
            || {
                for (n, j) in free.iter().enumerate() {
                    let (layer, t) = (j / across, j % across);
                    re[layer * across..].fill(0.0);
                    im[layer * across..].fill(0.0);
                    for (term, along) in used[t].iter().filter_map(|term| Some((term, term.along.as_ref()?)))
                    {
                        let (factor, column) =
                            (term.factor * weights[term.power], term.matrix.col_as_slice(t));
                        for (r, entry) in along.col_as_slice(layer).iter().enumerate().skip(layer) {
                            let (re, im, factor) =
                                (&mut re[r * across..], &mut im[r * across..], factor * entry);
                            for ((re, im), entry) in re.iter_mut().zip(im.iter_mut()).zip(column) {
                                (*re, *im) = (*re + entry * factor.re, *im + entry * factor.im);
                            }
                        }
                    }
                    entries.extend(free[n..].iter().map(|i| Complex::new(re[*i], im[*i])));
                }
            },
        );
        entries
    }

    /// With the signs applied. No term has `along`.
    pub fn matrix<T: Number>(&self, weights: Weights) -> Mat<T> {
        let size = self.unknowns.len();
        let mut sum = Mat::<T>::zeros(size, size);
        let factors: Vec<T> =
            self.terms.iter().map(|term| T::narrowed(term.factor * weights[term.power])).collect();
        linalg::vectorized(
            #[inline(always)]
            || {
                for j in 0..size {
                    let column = sum.col_as_slice_mut(j);
                    for (term, factor) in self.terms.iter().zip(&factors) {
                        for (sum, entry) in column.iter_mut().zip(term.matrix.col_as_slice(j)) {
                            *sum += factor.scaled(*entry);
                        }
                    }
                    self.flipped.iter().for_each(|i| column[*i] = -column[*i]);
                }
            },
        );
        self.flipped
            .iter()
            .for_each(|j| sum.col_as_slice_mut(*j).iter_mut().for_each(|entry| *entry = -*entry));
        sum
    }
}

/// Blocks, and constant entries between unknowns of which one is in no block. Each entry stands for its mirror too.
#[derive(Default)]
pub struct Operator {
    pub blocks: Vec<Block>,
    pub entries: Vec<([u32; 2], Complex)>,
}

impl Operator {
    fn accumulate(
        &self,
        weight: impl Fn(&Term) -> Complex,
        vectors: &[Complex],
        count: usize,
        sum: &mut [Complex],
    ) {
        let (mut local, mut product, mut total) = (Vec::new(), Vec::new(), Vec::new());
        for block in
            self.blocks.iter().filter(|block| block.terms.iter().any(|term| weight(term) != Complex::ZERO))
        {
            gather(&mut local, &block.unknowns, vectors, count);
            if local.iter().all(|value| *value == Complex::ZERO) {
                continue;
            }
            block.flip(&mut local, count);
            total.clear();
            total.resize(local.len(), Complex::ZERO);
            for (term, factor) in block.terms.iter().map(|term| (term, weight(term))) {
                if factor != Complex::ZERO {
                    term.apply(factor, &local, &mut product, &mut total);
                }
            }
            block.flip(&mut total, count);
            scatter(&total, &block.unknowns, sum, count);
        }
    }

    /// `sum += A vectors`.
    pub fn apply(&self, weights: Weights, vectors: &[Complex], count: usize, sum: &mut [Complex]) {
        self.accumulate(|term| term.factor * weights[term.power], vectors, count, sum);
        for ([row, column], value) in if weights[0] == Complex::ZERO { &[] } else { &self.entries[..] } {
            let ([row, column], value) =
                ([*row, *column].map(|unknown| unknown as usize * count), value * weights[0]);
            for side in 0..count {
                sum[row + side] += value * vectors[column + side];
                sum[column + side] += value * vectors[row + side];
            }
        }
    }

    /// `uᵀ Aₚ u` for each vector.
    pub fn forms(&self, power: usize, vectors: &[Complex], count: usize) -> Vec<Complex> {
        let (mut product, mut sums) = (vec![Complex::ZERO; vectors.len()], vec![Complex::ZERO; count]);
        if count > 0 && self.has_power(power) {
            self.apply([0, 1, 2].map(|other| f64::from(other == power).into()), vectors, count, &mut product);
            for (row, image) in vectors.chunks_exact(count).zip(product.chunks_exact(count)) {
                sums.iter_mut().zip(row.iter().zip(image)).for_each(|(sum, (u, v))| *sum += u * v);
            }
        }
        sums
    }

    /// The power `-Im uᴴ A u` that symmetric blocks take. It is exactly zero without loss.
    pub fn absorption(&self, k: f64, vector: &[Complex]) -> f64 {
        let (mut product, weights) = (vec![Complex::ZERO; vector.len()], powers(k.into()));
        self.accumulate(|term| (-(term.factor * weights[term.power]).im).into(), vector, 1, &mut product);
        vector.iter().zip(product).map(|(u, v)| (u.conj() * v).re).sum()
    }

    pub fn has_power(&self, power: usize) -> bool {
        self.blocks.iter().flat_map(|block| &block.terms).any(|term| term.power == power)
    }

    /// The whole matrix on `unknowns`, for small operators.
    pub fn dense(&self, weights: Weights, unknowns: &[u32]) -> Matrix {
        let mut whole = Matrix::zeros(unknowns.len(), unknowns.len());
        for block in &self.blocks {
            let part = block.matrix::<Complex>(weights);
            let places =
                block.unknowns.iter().map(|unknown| unknowns.iter().position(|other| other == unknown));
            let places: Vec<(usize, usize)> =
                places.enumerate().filter_map(|(i, place)| Some((i, place?))).collect();
            for (j, column) in &places {
                places.iter().for_each(|(i, row)| whole[(*row, *column)] += part[(*i, *j)]);
            }
        }
        whole
    }
}

/// The greatest modulus among some unknowns, over all right sides.
pub fn largest(unknowns: &[u32], values: &[Complex], count: usize) -> f64 {
    linalg::max_norm(
        unknowns
            .iter()
            .flat_map(|unknown| &values[*unknown as usize * count..][..count])
            .copied()
            .map(linalg::complex::abs),
    )
}
