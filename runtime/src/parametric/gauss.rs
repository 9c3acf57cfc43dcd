//! Gauss-Legendre rules on [-1, 1]. The C twin is `gauss.h`.

/// Nodes and weights.
pub struct Rule<const G: usize> {
    pub x: [f64; G],
    pub w: [f64; G],
}

const fn mirrored<const H: usize, const G: usize>(x: [f64; H], w: [f64; H]) -> Rule<G> {
    let (mut rule, mut i) = (Rule { x: [0.0; G], w: [0.0; G] }, 0);
    while i < H {
        (rule.x[i], rule.x[H + i], rule.w[i], rule.w[H + i]) = (x[i], -x[i], w[i], w[i]);
        i += 1;
    }
    rule
}

pub(crate) const CELL: Rule<4> =
    mirrored([0.33998104358485626, 0.8611363115940526], [0.6521451548625461, 0.34785484513745385]);

pub const SHORT: Rule<8> = mirrored(
    [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363],
    [0.362683783378362, 0.31370664587788727, 0.22238103445337448, 0.10122853629037626],
);

#[rustfmt::skip]
pub(crate) const LONG: Rule<16> = mirrored(
    [
        0.09501250983763744, 0.2816035507792589, 0.45801677765722737, 0.6178762444026438,
        0.755404408355003, 0.8656312023878318, 0.9445750230732326, 0.9894009349916499,
    ],
    [
        0.1894506104550685, 0.18260341504492358, 0.16915651939500254, 0.14959598881657674,
        0.12462897125553388, 0.09515851168249279, 0.062253523938647894, 0.027152459411754096,
    ],
);

/// The sum of 8 or 16 terms, in an order that suits vectors of any width.
#[inline(always)]
pub(crate) fn total<const G: usize>(terms: [f64; G]) -> f64 {
    let mut four = [0.0; 4];
    for i in 0..4 {
        four[i] = terms[i] + terms[i + G / 2];
        if G == 16 {
            four[i] += terms[i + G / 4] + terms[i + 3 * G / 4];
        }
    }
    // Seeing only the last additions, the compiler would do all the work before them two at a time.
    let four = core::hint::black_box(four);
    (four[0] + four[2]) + (four[1] + four[3])
}
