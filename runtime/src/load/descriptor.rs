//! Reads and checks the descriptor that `codegen/kernels/descriptor.h` lays out. The mark and the
//! version are read first, and nothing else until both are known.

use std::ffi::{CStr, c_char, c_int};
use std::fmt;
use std::mem::{MaybeUninit, offset_of};
use std::path::Path;

use super::{Error, ErrorKind};

/// The version of the descriptor and the entry points that this loader understands.
pub const ABI_VERSION: u32 = 1;

const MAGIC: [u8; 8] = *b"fpint\0\0\0";

type In = *const f64;
type Out = *mut f64;
pub(super) type Scalar = unsafe extern "C" fn(f64, f64, In) -> f64;
pub(super) type Batch = unsafe extern "C" fn(usize, In, In, In, Out);
type BatchEach = unsafe extern "C" fn(usize, In, In, *const In, Out);
type Checked = unsafe extern "C" fn(f64, f64, In, Out, Out) -> c_int;
type Bins = unsafe extern "C" fn(usize, In, In, Out);
pub(super) type Gradient = unsafe extern "C" fn(f64, f64, In, Out, Out, Out) -> c_int;
pub(super) type BinsGradient = unsafe extern "C" fn(usize, In, In, Out, Out) -> c_int;
type Bind = unsafe extern "C" fn(In, Out);

#[repr(C)]
struct Start {
    magic: [u8; 8],
    abi_version: u32,
    size: u32,
}

#[repr(C)]
struct RawEntries {
    value: Option<Scalar>,
    pv: Option<Scalar>,
    checked: Option<Checked>,
    batch: Option<Batch>,
    bins: Option<Bins>,
}

#[repr(C)]
struct Raw {
    start: Start,
    name: *const c_char,
    integrand: *const c_char,
    var: *const c_char,
    form: *const c_char,
    param_count: usize,
    params: *const *const c_char,
    domain: [f64; 2],
    direct: RawEntries,
    inverse: Option<Scalar>,
    inverse_batch: Option<Batch>,
    bind: Option<Bind>,
    state_doubles: usize,
    bound: RawEntries,
    /// The first version ended before this.
    batch_each: Option<BatchEach>,
    /// The second ended before this.
    gradient: Option<Gradient>,
    bins_gradient: Option<BinsGradient>,
}

/// Entry points that take either the parameters or a bound state.
#[derive(Clone, Copy)]
pub(super) struct Entries {
    pub value: Scalar,
    pub pv: Scalar,
    pub checked: Checked,
    pub batch: Batch,
    pub bins: Bins,
}

pub(super) struct Binder {
    pub bind: Bind,
    pub state_doubles: usize,
    pub entries: Entries,
}

/// A library and what its descriptor says. The entry points are valid while this lives.
pub(super) struct Loaded {
    pub name: String,
    pub integrand: String,
    pub var: String,
    pub form: String,
    pub params: Vec<String>,
    pub domain: [f64; 2],
    pub direct: Entries,
    pub inverse: Option<(Scalar, Batch)>,
    pub binder: Option<Binder>,
    pub batch_each: Option<BatchEach>,
    /// These take the parameters, and never a state.
    pub gradients: Option<(Gradient, BinsGradient)>,
    _library: libloading::Library,
}

impl RawEntries {
    fn whole(&self) -> Option<Entries> {
        let &RawEntries { value, pv, checked, batch, bins } = self;
        Some(Entries { value: value?, pv: pv?, checked: checked?, batch: batch?, bins: bins? })
    }
}

impl Loaded {
    pub fn new(library: libloading::Library, path: &Path) -> Result<Loaded, Error> {
        let foreign = |why| Error::loading(ErrorKind::Foreign, path, why);
        let not_ours = || foreign("it was not made by `fpint build`: it has no fpint descriptor");
        // SAFETY: the symbol is taken as a bare address, which any symbol is.
        let symbol = unsafe { library.get::<*const Raw>(b"fpint_descriptor\0") };
        let address = *symbol.map_err(|_| not_ours())?;
        if address.is_null() || !address.is_aligned() {
            return Err(not_ours());
        }
        // SAFETY: in every version, what has this name opens with these sixteen bytes.
        let Start { magic, abi_version, size } = unsafe { address.cast::<Start>().read() };
        if magic != MAGIC {
            return Err(not_ours());
        }
        if abi_version != ABI_VERSION {
            let why = format!(
                "it has ABI version {abi_version} and this program reads version {ABI_VERSION}; \
                 build it again with a matching fpint"
            );
            return Err(Error::loading(ErrorKind::Version, path, why));
        }
        let incomplete = || foreign("its fpint descriptor is incomplete");
        if (size as usize) < offset_of!(Raw, batch_each) {
            return Err(incomplete());
        }
        let (mut raw, known) = (MaybeUninit::<Raw>::zeroed(), size_of::<Raw>().min(size as usize));
        // SAFETY: the mark, the version and the size say that fpint wrote so many bytes of a `Raw`.
        // Fields that it did not yet have are left as zeros, which are null.
        unsafe {
            raw.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(address.cast(), known);
            Loaded::read(raw.assume_init_ref(), library).ok_or_else(incomplete)
        }
    }

    /// # Safety
    /// Each pointer in `raw` is null, or points into `library` at what the layout says.
    unsafe fn read(raw: &Raw, library: libloading::Library) -> Option<Loaded> {
        let text = |pointer: *const c_char| {
            // SAFETY: a text that is not null ends in a zero byte.
            (!pointer.is_null())
                .then(|| unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into())
        };
        if raw.params.is_null() {
            return None;
        }
        // SAFETY: the array has `param_count` names.
        let params = unsafe { std::slice::from_raw_parts(raw.params, raw.param_count) };
        let binder = raw.bind.zip(raw.bound.whole());
        Some(Loaded {
            name: text(raw.name)?,
            integrand: text(raw.integrand)?,
            var: text(raw.var)?,
            form: text(raw.form)?,
            params: params.iter().copied().map(text).collect::<Option<_>>()?,
            domain: raw.domain,
            direct: raw.direct.whole()?,
            inverse: raw.inverse.zip(raw.inverse_batch),
            binder: binder.map(|(bind, entries)| Binder {
                bind,
                state_doubles: raw.state_doubles,
                entries,
            }),
            batch_each: raw.batch_each,
            gradients: raw.gradient.zip(raw.bins_gradient),
            _library: library,
        })
    }
}

impl fmt::Debug for Loaded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Library")
            .field("name", &self.name)
            .field("integrand", &self.integrand)
            .field("params", &self.params)
            .finish_non_exhaustive()
    }
}
