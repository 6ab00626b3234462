#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    polypatch_fuzz::bv(bytes);
});
