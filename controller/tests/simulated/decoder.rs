//! The frame decoder, on real frames and on damaged ones.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use weser_controller::net::{decode_frames, encode_frame};

use crate::fake_network::FakeNetwork;
use crate::hostile::endure;
use crate::mind::Setting;
use crate::on_platform::Witness;

/// Every frame of a real run, in the order of their sending.
fn capture(seed: u64) -> Vec<u8> {
    // On the grid of the model that `endure` runs, so that the mail gets as far as its agents.
    let setting = Setting {
        agents: 6,
        resolution: 1_000_000,
        min_latency: 50_000_000,
        pace: 40_000_000,
        end: 400_000_000,
        ..Setting::draw(seed)
    };
    let mut witness = Witness::default();
    let mut network = FakeNetwork::new(witness.blueprint(setting), 3, seed);
    network.run(&mut witness);
    network.transcript
}

#[test]
fn real_frames_survive_and_damaged_ones_cause_no_panic() {
    let (mut random, mut frames, mut delivered) = (ChaCha8Rng::seed_from_u64(1), 0, 0);
    for seed in 0..40 {
        let whole = capture(seed);
        let mut again = Vec::new();
        decode_frames(&whole).into_iter().for_each(|frame| encode_frame(frame, &mut again));
        assert_eq!(again, whole, "seed {seed}");
        if let Some(folder) = std::env::var_os("WESER_CORPUS") {
            std::fs::write(std::path::Path::new(&folder).join(seed.to_string()), &whole).unwrap();
        }

        for _ in 0..100 {
            let mut damaged = whole[..random.random_range(whole.len() / 2..=whole.len())].to_vec();
            for _ in 0..random.random_range(1..6) {
                let at = random.random_range(0..damaged.len());
                damaged[at] =
                    [0, 1, 0x7f, 0xc6, 0xdd, 0xff, random.random()][random.random_range(0..7)];
            }
            let (decoded, reached) = endure(&damaged);
            (frames, delivered) = (frames + decoded, delivered + reached);
        }
    }
    assert!(
        frames > 20_000 && delivered > 200,
        "the damage never got far: {frames} frames, {delivered} messages"
    );
}
