//! Asking the processor for memory that will be needed soon.

const CACHE_LINE: usize = 64;

/// Starts loading this many cache lines from where `value` begins. It changes no behaviour.
///
/// A window's agents and messages lie all over memory, but which they are is known in advance. All
/// of them are about to be written, which the form of prefetch that `std::arch` offers cannot say.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T: ?Sized>(value: &T, lines: usize) {
    for line in 0..lines {
        let address = std::ptr::from_ref(value).cast::<i8>().wrapping_add(line * CACHE_LINE);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch changes nothing that the program can see and never faults, whatever the
        // address. Every x86-64 processor accepts this one, the oldest as a no-op.
        unsafe {
            std::arch::asm!("prefetchw [{}]", in(reg) address, options(nostack, preserves_flags, readonly));
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = address;
    }
}
