//! The instructions beyond an architecture's baseline that an executable's code may use.

/// A set of extensions of this architecture. The default is the baseline, which is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extensions(pub(super) u64);

/// An extension's name, and whether this processor has it.
type Extension = (&'static str, fn() -> bool);

macro_rules! known {
    ($detect:ident: $($name:tt)*) => {
        const KNOWN: &[Extension] = &[$(($name, || std::arch::$detect!($name)),)*];
    };
}

#[cfg(target_arch = "x86_64")]
known!(is_x86_feature_detected: "sse3" "ssse3" "sse4.1" "sse4.2" "popcnt" "lzcnt" "bmi1" "bmi2" "avx" "avx2" "fma");
#[cfg(target_arch = "aarch64")]
known!(is_aarch64_feature_detected: "lse" "fp16");

impl Extensions {
    /// Those that this processor has.
    pub fn native() -> Extensions {
        Extensions(
            KNOWN.iter().enumerate().map(|(bit, (_, is_present))| u64::from(is_present()) << bit).sum(),
        )
    }

    fn members(self) -> impl Iterator<Item = &'static Extension> {
        KNOWN.iter().enumerate().filter(move |(bit, _)| self.0 >> bit & 1 != 0).map(|(_, member)| member)
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.members().map(|(name, _)| *name)
    }

    /// The names of those that this processor lacks.
    pub(super) fn missing(self) -> Vec<&'static str> {
        self.members().filter(|(_, is_present)| !is_present()).map(|(name, _)| *name).collect()
    }
}
