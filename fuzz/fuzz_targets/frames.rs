//! The frame decoder, and everything that a frame then reaches.

#![no_main]

#[path = "../../controller/tests/simulated/hostile.rs"]
mod hostile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hostile::endure(bytes);
});
