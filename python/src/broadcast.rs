//! NumPy's broadcasting, in an order that brings together the elements with the same parameters.
//! A kernel is then bound once for each set, and its batch shares its work among their limits.

use std::ops::Range;

/// Doubles in C's order.
#[derive(Clone, Copy)]
pub struct Array<'a> {
    pub values: &'a [f64],
    pub shape: &'a [usize],
}

/// Where the elements of a walk lie in one array: a length and a stride for each axis, the quickest
/// first. There is at least one.
struct Path(Vec<(usize, usize)>);

impl Path {
    /// Through an array of shape `own` that is stretched to `shape`, along the axes in `order`.
    fn new(own: &[usize], shape: &[usize], order: &[usize]) -> Path {
        let mut axes: Vec<(usize, usize)> = Vec::new();
        for &axis in order.iter().filter(|&&axis| shape[axis] > 1) {
            let stride = match (axis + own.len()).checked_sub(shape.len()) {
                Some(at) if own[at] > 1 => own[at + 1..].iter().product(),
                _ => 0,
            };
            match axes.last_mut() {
                Some((length, step)) if *length * *step == stride => *length *= shape[axis],
                _ => axes.push((shape[axis], stride)),
            }
        }
        axes.extend(axes.is_empty().then_some((1, 1)));
        Path(axes)
    }

    fn place(&self, mut index: usize) -> usize {
        if let [(_, stride)] = self.0[..] {
            return index * stride;
        }
        let mut place = 0;
        for &(length, stride) in &self.0 {
            place += index % length * stride;
            index /= length;
        }
        place
    }

    /// Where `range` lies, if it is in one piece.
    fn piece(&self, range: &Range<usize>) -> Option<Range<usize>> {
        let ((length, stride), start) = (self.0[0], self.place(range.start));
        (stride == 1 && range.start % length + range.len() <= length)
            .then(|| start..start + range.len())
    }

    /// The places of `range`, in order.
    fn places(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let (length, stride) = self.0[0];
        (range.start / length..range.end.div_ceil(length)).flat_map(move |row| {
            let (first, origin) = (row * length, self.place(row * length));
            (range.start.max(first) - first..length.min(range.end - first))
                .map(move |i| origin + i * stride)
        })
    }
}

/// The shape to which all the arrays stretch, if there is one.
pub fn common_shape(arrays: &[Array<'_>]) -> Option<Vec<usize>> {
    let mut shape = vec![1; arrays.iter().map(|array| array.shape.len()).max().unwrap_or(0)];
    for array in arrays {
        for (length, &own) in shape.iter_mut().rev().zip(array.shape.iter().rev()) {
            *length = match (*length, own) {
                (1, other) | (other, 1) => other,
                (length, own) => (length == own).then_some(own)?,
            };
        }
    }
    Some(shape)
}

/// A walk over the elements of some limits and parameters, and of a result of their common shape.
pub struct Walk<'a> {
    operands: Vec<(&'a [f64], Path)>,
    limits: usize,
    result: Path,
    pub len: usize,
    /// Each run of so many elements has one set of parameters.
    pub shared: usize,
}

impl<'a> Walk<'a> {
    /// The first `limits` arrays are limits, and the rest parameters. Runs shorter than `least` are
    /// not worth leaving C's order for, unless there is only one.
    pub fn new(arrays: &[Array<'a>], limits: usize, shape: &[usize], least: usize) -> Walk<'a> {
        let varies = |axis: usize| {
            let own = |array: &Array| {
                Some(array.shape[(axis + array.shape.len()).checked_sub(shape.len())?])
            };
            arrays[limits..].iter().any(|array| own(array).is_some_and(|length| length != 1))
        };
        let mut order: Vec<usize> = (0..shape.len()).rev().collect();
        let len = shape.iter().product();
        let mut shared: usize =
            order.iter().filter(|&&axis| !varies(axis)).map(|&axis| shape[axis]).product();
        match shared >= least || shared == len {
            true => order.sort_by_key(|&axis| varies(axis)),
            false => shared = 1,
        }
        let operands =
            arrays.iter().map(|array| (array.values, Path::new(array.shape, shape, &order)));
        let result = Path::new(shape, shape, &order);
        Walk { operands: operands.collect(), limits, result, len, shared: shared.max(1) }
    }

    /// How many runs there are.
    pub fn runs(&self) -> usize {
        self.len / self.shared
    }

    pub fn run(&self, number: usize) -> Range<usize> {
        number * self.shared..(number + 1) * self.shared
    }

    pub fn operands(&self) -> usize {
        self.operands.len()
    }

    pub fn value(&self, operand: usize, index: usize) -> f64 {
        let (values, path) = &self.operands[operand];
        values[path.place(index)]
    }

    pub fn params<'r>(&self, index: usize, room: &'r mut Vec<f64>) -> &'r [f64] {
        room.clear();
        room.extend((self.limits..self.operands()).map(|operand| self.value(operand, index)));
        room
    }

    /// The elements `range` of an operand: where they lie, or else gathered in `room`.
    pub fn read<'r>(
        &'r self,
        operand: usize,
        range: Range<usize>,
        room: &'r mut Vec<f64>,
    ) -> &'r [f64] {
        let (values, path) = &self.operands[operand];
        if let Some(piece) = path.piece(&range) {
            return &values[piece];
        }
        room.clear();
        match values {
            [only] => room.resize(range.len(), *only),
            _ => path.places(range).for_each(|place| room.push(values[place])),
        }
        room
    }

    /// Where an element lies in the result.
    pub fn place(&self, index: usize) -> usize {
        self.result.place(index)
    }

    /// Has `fill` make the elements `range` of the result: where they lie, or else in `room`.
    pub fn write<T>(
        &self,
        result: &mut [f64],
        range: Range<usize>,
        room: &mut Vec<f64>,
        fill: impl FnOnce(&mut [f64]) -> T,
    ) -> T {
        if let Some(piece) = self.result.piece(&range) {
            return fill(&mut result[piece]);
        }
        room.resize(range.len(), 0.0);
        let outcome = fill(room);
        self.result.places(range).enumerate().for_each(|(i, place)| result[place] = room[i]);
        outcome
    }
}

/// A shape as Python writes it.
pub fn spelt(shape: &[usize]) -> String {
    let lengths: Vec<String> = shape.iter().map(usize::to_string).collect();
    format!("({}{})", lengths.join(", "), if shape.len() == 1 { "," } else { "" })
}
