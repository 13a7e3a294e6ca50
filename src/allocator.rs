#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay` in `mimalloc.h`, for which the crate has no constant.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
const PURGE_DELAY_MS: std::ffi::c_long = 20;

/// By default mimalloc keeps freed pages for a second, which adds 100 MB to the peak of a large load.
pub fn return_freed_memory_soon() {
    // SAFETY: it only stores a number, and no other thread has been started.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, PURGE_DELAY_MS) }
}
