//! The ChaCha8 block function.
//!
//! `rand_chacha` gives the same words, but buffers four blocks and so takes 304 bytes an agent.
//! One block at a time keeps a generator in 96.

/// Block number `counter` of the stream with this key and nonce.
pub(super) fn block(key: [u64; 4], nonce: u64, counter: u64) -> [u64; 8] {
    // The first two words spell "expand 32-byte k".
    let wide = [0x3320_646e_6170_7865, 0x6b20_6574_7962_2d32];
    let wide = [wide[0], wide[1], key[0], key[1], key[2], key[3], counter, nonce];
    let input: [u32; 16] = std::array::from_fn(|i| (wide[i / 2] >> (i % 2 * 32)) as u32);

    let mut state = input;
    for _ in 0..4 {
        quarter_round(&mut state, [0, 4, 8, 12]);
        quarter_round(&mut state, [1, 5, 9, 13]);
        quarter_round(&mut state, [2, 6, 10, 14]);
        quarter_round(&mut state, [3, 7, 11, 15]);
        quarter_round(&mut state, [0, 5, 10, 15]);
        quarter_round(&mut state, [1, 6, 11, 12]);
        quarter_round(&mut state, [2, 7, 8, 13]);
        quarter_round(&mut state, [3, 4, 9, 14]);
    }
    let word = |i: usize| u64::from(state[i].wrapping_add(input[i]));
    std::array::from_fn(|i| word(2 * i) | word(2 * i + 1) << 32)
}

#[inline(always)]
fn quarter_round(state: &mut [u32; 16], [a, b, c, d]: [usize; 4]) {
    for (first, second) in [(16, 12), (8, 7)] {
        state[a] = state[a].wrapping_add(state[b]);
        state[d] = (state[d] ^ state[a]).rotate_left(first);
        state[c] = state[c].wrapping_add(state[d]);
        state[b] = (state[b] ^ state[c]).rotate_left(second);
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_core::{Rng, SeedableRng};

    #[test]
    fn gives_the_words_of_rand_chacha() {
        let key = [42, u64::MAX, 0x0123_4567_89ab_cdef, 7];
        let seed = key.map(u64::to_le_bytes).concat().try_into().unwrap();
        let mut reference = ChaCha8Rng::from_seed(seed);
        reference.set_stream(0xdead_beef_0000_0001);
        for counter in 0..20 {
            let expected: [u64; 8] = std::array::from_fn(|_| reference.next_u64());
            assert_eq!(super::block(key, 0xdead_beef_0000_0001, counter), expected);
        }
    }
}
