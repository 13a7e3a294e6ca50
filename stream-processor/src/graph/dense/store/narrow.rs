use foldhash::HashMap;

const WIDE: u32 = u32::MAX;

/// An array of `i64` in half the room, since nearly all of them fit a `u32`.
#[derive(Clone, Default)]
pub struct Narrow {
    numbers: Vec<u32>,
    /// The numbers that do not fit. The array has the mark `WIDE` in their places.
    wide: HashMap<usize, i64>,
}

impl Narrow {
    /// New numbers are zero. It grows by a sixteenth, where a `Vec` would double.
    pub fn grow(&mut self, length: usize) {
        if length > self.numbers.capacity() {
            self.numbers.reserve_exact(length + length / 16 - self.numbers.len());
        }
        self.numbers.resize(length.max(self.numbers.len()), 0);
    }

    /// Changes a number, and returns its old value.
    #[inline]
    pub fn update(&mut self, index: usize, change: impl FnOnce(i64) -> i64) -> i64 {
        let number = &mut self.numbers[index];
        let was = if *number == WIDE {
            self.wide.remove(&index).expect("a wide number is in the map")
        } else {
            (*number).into()
        };
        let is = change(was);
        *number = is.try_into().unwrap_or(WIDE);
        if *number == WIDE {
            self.wide.insert(index, is);
        }
        was
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_any_width_are_kept_and_leave_nothing_behind() {
        let (mut narrow, edge) = (Narrow::default(), i64::from(u32::MAX));
        narrow.grow(2);
        for pair in [0, edge - 1, edge, edge + 1, 7, -1, i64::MAX, 0].windows(2) {
            assert_eq!(narrow.update(1, |_| pair[1]), pair[0]);
            assert_eq!(narrow.update(0, |same| same), 0);
        }
        assert!(narrow.wide.is_empty());
    }
}
