//! Values that live as long as their runtime, since generated code and running goals point to them.

use std::any::Any;
use std::ptr::NonNull;

use parking_lot::Mutex;
use smallvec::SmallVec;

/// Owns such values. It must be part of a runtime, so that only [`super::Runtime::free`] drops it.
#[derive(Default)]
pub(crate) struct Kept(Mutex<SmallVec<[Owned; 1]>>);

struct Owned(NonNull<dyn Any>);

// SAFETY: all that is done with the pointer is to free it, once no thread uses the runtime.
unsafe impl Send for Owned {}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: it came from a box, and the runtime that referred to it is being freed.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

impl Kept {
    pub fn keep<T: Any>(&self, value: T) -> &'static T {
        let home = NonNull::from(Box::leak(Box::new(value)));
        self.0.lock().push(Owned(home));
        // SAFETY: it stays until the runtime is freed, after which nothing of that may be used.
        unsafe { home.as_ref() }
    }

    pub fn keep_slice<T: Any>(&self, items: Vec<T>) -> &'static [T] {
        if items.is_empty() { &[] } else { self.keep(items) }
    }
}
