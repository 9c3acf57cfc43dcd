//! Names that an exported C function cannot take: keywords of C and C++, and names of the C
//! library, which would clash with a header or, worse, replace the library's function at link time.

use fpint_core::Result;

use crate::targets::interface::{listed, reserved_name};

const KEYWORDS: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char \
    class co_await co_return co_yield compl complex concept const const_cast consteval constexpr \
    constinit continue decltype default delete do double dynamic_cast else enum explicit export \
    extern false float for friend goto if imaginary inline int long main mutable namespace new \
    noexcept noreturn not not_eq nullptr operator or or_eq private protected public register \
    reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast \
    std struct switch template this thread_local throw true try typedef typeid typename typeof \
    typeof_unqual union unsigned using virtual void volatile while xor xor_eq linux unix i386";

/// Functions of libm, each also reserved with the suffix of another type.
const MATH: &str = "acos acosh asin asinh atan atan2 atanh cabs cacos cacosh canonicalize carg casin \
    casinh catan catanh cbrt ccos ccosh ceil cexp cimag clog clog10 conj copysign cos cosh cpow \
    cproj creal csin csinh csqrt ctan ctanh dadd ddiv dfma dmul drem dsqrt dsub erf erfc exp exp10 \
    exp2 expm1 fabs fadd fdim fdiv ffma finite floor fma fmax fmaximum fmaxmag fmin fminimum \
    fminmag fmod fmul frexp fromfp fromfpx fsqrt fsub gamma getpayload hypot ilogb isinf isnan j0 \
    j1 jn ldexp lgamma llogb llrint llround log log10 log1p log2 logb lrint lround modf nan \
    nearbyint nextafter nextdown nexttoward nextup pow pow10 remainder remquo rint round roundeven \
    scalb scalbln scalbn setpayload signbit significand sin sincos sinh sqrt tan tanh tgamma \
    totalorder trunc ufromfp ufromfpx y0 y1 yn";

const MATH_SUFFIXES: [&str; 10] = ["", "f", "l", "_r", "f16", "f32", "f64", "f128", "f32x", "f64x"];

const LIBRARY: &str = "a64l abort abs accept access alarm alloca aligned_alloc assert atexit atof \
    atoi atol atoll basename bcmp bcopy bind brk bsearch bzero calloc chdir clock close connect div \
    dlopen drand48 dup ecvt erand48 errno execl execv exit fclose fcvt fd_set fflush ffs ffsl ffsll \
    fgetc fgets fopen fork fpclassify fprintf fputc fputs fread free fscanf fseek ftell fwrite gcvt \
    getc getchar getenv getline gets gettext index initstate isalnum isalpha isascii isblank \
    iscntrl isdigit isfinite isgraph isgreater isless islower isnormal isprint ispunct isspace \
    issubnormal isunordered isupper isxdigit iszero kill labs ldiv link listen llabs lldiv lrand48 \
    malloc math_errhandling mblen memccpy memchr memcmp memcpy memmem memmove mempcpy memset \
    mkstemp mktemp mmap offsetof open pause perror pipe poll posix_memalign printf pselect putc \
    putchar putenv puts qsort raise rand random read realloc realpath recv remove rename rewind \
    rindex scanf seed48 select send setenv setstate signal signgam sleep snprintf socket sprintf \
    srand srand48 srandom sscanf stat stderr stdin stdout stpcpy strcasecmp strcat strchr strcmp \
    strcoll strcpy strcspn strdup strerror strftime strlen strncat strncmp strncpy strndup strpbrk \
    strrchr strsep strspn strstr strtod strtof strtok strtol strtold strtoll strtoul strtoull \
    strxfrm sync system time times toascii tolower toupper uint ulong unlink ushort valloc wait \
    write BIG_ENDIAN BYTE_ORDER DECIMAL_DIG EOF HUGE_VAL HUGE_VALF HUGE_VALL INFINITY \
    LITTLE_ENDIAN MAXFLOAT NAN NULL RAND_MAX SIZE_MAX SNAN M_E M_PI M_PI_2 M_PI_4 M_1_PI M_2_PI \
    M_2_SQRTPI M_LN2 M_LN10 M_LOG2E M_LOG10E M_SQRT2 M_SQRT1_2 size_t ssize_t ptrdiff_t wchar_t \
    float_t double_t div_t time_t clock_t timer_t key_t id_t mode_t off_t dev_t pid_t uid_t gid_t";

const PREFIXES: [&str; 17] = [
    "fpint_", "FPINT_", "DBL_", "FLT_", "LDBL_", "FP_", "EXIT_", "INT8_", "INT16_", "INT32_",
    "INT64_", "UINT8_", "UINT16_", "UINT32_", "UINT64_", "MATH_ERR", "pthread_",
];

pub(super) fn check(name: &str) -> Result<()> {
    let in_libm = |suffix: &&str| name.strip_suffix(suffix).is_some_and(|stem| listed(MATH, stem));
    let sized_integer = name.trim_start_matches('u').starts_with("int") && name.ends_with("_t");
    if listed(KEYWORDS, name)
        || listed(LIBRARY, name)
        || MATH_SUFFIXES.iter().any(in_libm)
        || PREFIXES.iter().any(|prefix| format!("{name}_").starts_with(prefix))
        || (sized_integer && name.contains(|c: char| c.is_ascii_digit()))
        || matches!(name, "intptr_t" | "uintptr_t" | "intmax_t" | "uintmax_t")
    {
        return Err(reserved_name(name, "C, C++ or their libraries"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::check;

    #[test]
    fn only_reserved_names_are_refused() {
        for name in ["int", "class", "main", "gamma", "expf", "y0", "free", "uint8_t", "fpint"] {
            assert!(check(name).is_err(), "{name}");
        }
        for name in ["F", "f", "a", "out", "integral", "gaussian", "type", "integral_t", "cdf"] {
            assert!(check(name).is_ok(), "{name}");
        }
    }
}
