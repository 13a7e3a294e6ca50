//! Three models, each with an honest evaluation: a title's category, tomorrow's trending list, and a video's views at
//! 7 days. No I/O.

pub mod category;
pub mod trending;
pub mod views;

use smartcore::linalg::basic::matrix::DenseMatrix;

/// One figure of an evaluation.
pub struct Figure {
    pub measure: &'static str,
    /// The model, the category, the feature or the range that it is about.
    pub subject: String,
    pub value: f64,
}

impl Figure {
    fn new(measure: &'static str, subject: impl ToString, value: f64) -> Self {
        Self { measure, subject: subject.to_string(), value }
    }
}

/// Works on the items side by side, and gives the results in their order.
fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        let parts = items.chunks(items.len().div_ceil(threads).max(1));
        let parts: Vec<_> = parts.map(|part| scope.spawn(|| part.iter().map(&work).collect::<Vec<_>>())).collect();
        parts
            .into_iter()
            .flat_map(|part| part.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

/// There is at least one row.
fn matrix<const N: usize>(rows: impl Iterator<Item = [f64; N]>) -> DenseMatrix<f64> {
    DenseMatrix::from_2d_vec(&rows.map(Vec::from).collect()).expect("the rows are equally long")
}
