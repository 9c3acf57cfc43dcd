//! The Rust target: a function, and a module of the same name that holds a form's data and the
//! other entry points. Every wrapper is `#[inline]` and calls the kernel directly. The macro takes
//! these as tokens, and a file is the same tokens laid out.

mod layout;

use fpint_core::{Error, Result};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::interface::{self, Interface, listed, param_identifiers, reserved_name};
use crate::emit::{Emit, RustBody};

const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

/// Names that the generated module would hide from its own code, or from the code beside it.
const NEEDED: &str = "core std alloc f64 fpint fpint_runtime";

/// Arguments and locals of the wrappers.
const LOCALS: &str = "a b y out edges params jacobian";

/// An evaluator as Rust, short of its name and its place.
pub struct RustParts {
    /// The lines of the function's doc comment.
    docs: Vec<String>,
    params: Vec<Ident>,
    has_inverse: bool,
    has_gradient: bool,
    body: RustBody,
}

/// What a file, or a use of the macro, puts around [`RustParts`].
pub struct RustFrame {
    /// Of both the function and the module.
    pub name: Ident,
    /// Of both.
    pub visibility: TokenStream,
    /// The path of a crate that has the runtime's `v2`.
    pub runtime: TokenStream,
    /// Doc comments to come before the generated ones.
    pub docs: TokenStream,
    /// Attributes of the function.
    pub on_function: TokenStream,
    /// Attributes of the module.
    pub on_module: TokenStream,
}

impl RustParts {
    pub(crate) fn new(interface: &Interface, body: RustBody) -> RustParts {
        let opening = ["The integral from `a` to `b`.", "", "```text"].map(String::from);
        let docs = opening.into_iter().chain(interface.facts()).chain(["```".into()]).collect();
        let params = identifiers(&interface.params);
        let &Interface { has_inverse, has_gradient, .. } = interface;
        RustParts { docs, params, has_inverse, has_gradient, body }
    }

    /// Every entry point with no kernel behind it. It stands in after an error, so that the
    /// compiler reports nothing more.
    pub fn stand_in(params: &[String]) -> RustParts {
        let items = quote! { fn none() -> &'static dyn rt::Inverse { loop {} } };
        let body = RustBody { items, kernel: quote!(self::none()), bound: None };
        let docs = vec!["Not generated.".into()];
        RustParts { docs, params: identifiers(params), has_inverse: true, has_gradient: true, body }
    }

    /// Refuses a name that the function and its module cannot have.
    pub fn check_name(name: &str) -> Result<()> {
        interface::check_name(name)?;
        if listed(KEYWORDS, name) || listed(NEEDED, name) {
            return Err(reserved_name(name, "Rust"));
        }
        Ok(())
    }

    /// The function and its module.
    pub fn items(&self, frame: &RustFrame) -> TokenStream {
        let RustFrame { name, visibility, runtime, docs, on_function, on_module } = frame;
        let (params, entries, items) = (&self.params, self.entries(), &self.body.items);
        let own_docs = self.docs.iter().map(|line| doc(line));
        let module_doc = doc(&format!("The other entry points of the function `{name}`."));
        // Generated data is not to the taste of lints made for code that people write.
        let allow = quote!(#[allow(clippy::all, clippy::pedantic, clippy::nursery)]);
        quote! {
            #docs #(#own_docs)* #allow #on_function
            #visibility fn #name(a: f64, b: f64 #(, #params: f64)*) -> f64 {
                #name::value(a, b #(, #params)*)
            }

            #module_doc #allow #on_module
            #visibility mod #name {
                use #runtime::v2 as rt;
                #entries
                #items
            }
        }
    }

    fn entries(&self) -> TokenStream {
        let RustParts { params, body: RustBody { kernel, bound, .. }, .. } = self;
        let count = Literal::usize_unsuffixed(params.len());
        let gather =
            (!params.is_empty()).then(|| quote!(let params: [f64; #count] = [#(#params),*];));
        let borrow = (!kernel.to_string().starts_with('&')).then(|| quote!(&));
        let wrapper = |owner: &Ident, Entry { job, about, inputs, output }: &Entry| {
            let (job, about) = (format_ident!("{job}"), doc(about));
            let inputs: Vec<Ident> = inputs.iter().map(|name| format_ident!("{name}")).collect();
            let (input, out, passed, result) = match output {
                Output::Value => (quote!(f64), None, None, quote!(-> f64)),
                Output::Estimate => (quote!(f64), None, None, quote!(-> rt::Estimate)),
                Output::Slice => {
                    (quote!(&[f64]), Some(quote!(out: &mut [f64])), Some(quote!(out)), quote!())
                }
            };
            quote! {
                #about
                #[inline]
                pub fn #job(#(#inputs: #input,)* #(#params: f64,)* #out) #result {
                    #gather
                    rt::#owner::#job(#borrow #kernel, #(#inputs,)* #passed)
                }
            }
        };
        let mut owner = format_ident!("Kernel");
        let mut entries: TokenStream = ENTRIES.iter().map(|entry| wrapper(&owner, entry)).collect();
        if !params.is_empty() {
            entries.extend(quote! {
                /// As `batch`, with a value of each parameter for each integral.
                #[inline]
                pub fn batch_each(a: &[f64], b: &[f64], #(#params: &[f64],)* out: &mut [f64]) {
                    rt::batch_each(a, b, [#(#params),*], out, |a, b, [#(#params),*]| {
                        self::value(a, b, #(#params),*)
                    })
                }
            });
        }
        if self.has_gradient {
            entries.extend(quote! {
                /// The integral, with its derivatives in `out`: in `a`, in `b`, and then in each parameter.
                #[inline]
                pub fn gradient(a: f64, b: f64, #(#params: f64,)* out: &mut [f64]) -> rt::Estimate {
                    #gather
                    rt::Kernel::gradient(#borrow #kernel, a, b, out)
                }

                /// As `bins`; `jacobian` gets a row for each bin, with its derivative in each parameter.
                #[inline]
                pub fn bins_gradient(
                    edges: &[f64], #(#params: f64,)* out: &mut [f64], jacobian: &mut [f64],
                ) -> rt::Status {
                    #gather
                    rt::Kernel::bins_gradient(#borrow #kernel, edges, out, jacobian)
                }
            });
        }
        if self.has_inverse {
            owner = format_ident!("Inverse");
            entries.extend(INVERSE_ENTRIES.iter().map(|entry| wrapper(&owner, entry)));
        }
        let (job, about) = match params.len() {
            0 => ("kernel", "The evaluator as a value, for code that takes any."),
            _ => {
                ("bind", "Does once the work that depends only on the parameters, for many calls.")
            }
        };
        let (job, about) = (format_ident!("{job}"), doc(about));
        let kept = bound.as_ref().unwrap_or(kernel);
        quote! {
            #entries
            #about
            #[inline]
            pub fn #job(#(#params: f64),*) -> impl rt::#owner {
                #gather
                #kept
            }
        }
    }
}

pub(crate) fn source(interface: &Interface, form: &dyn Emit) -> Result<String> {
    RustParts::check_name(&interface.name)?;
    let allow = quote! {
        #[allow(dead_code, non_snake_case, unreachable_pub)]
        #[allow(unused_imports, unused_qualifications)]
    };
    let items = RustParts::new(interface, form.rust()).items(&RustFrame {
        name: Ident::new(&interface.name, Span::call_site()),
        visibility: quote!(pub),
        runtime: quote!(::fpint_runtime),
        docs: quote!(),
        on_function: quote!(#[allow(dead_code, non_snake_case, unreachable_pub)] #[inline]),
        on_module: quote!(#allow #[rustfmt::skip]),
    });
    let code = layout::file(items).map_err(|error| Error::system(malformed(error)))?;
    let line = |line: &String| format!("// {line}").trim_end().to_owned() + "\n";
    Ok(interface.opening("rust").iter().map(line).collect::<String>() + "\n" + &code)
}

/// The tokens of `source`.
pub(crate) fn lexed(source: &str) -> TokenStream {
    source.parse().unwrap_or_else(|error| {
        syn::Error::new(Span::call_site(), malformed(error)).into_compile_error()
    })
}

fn malformed(error: impl std::fmt::Display) -> String {
    format!("fpint generated malformed Rust, which is a bug in fpint: {error}")
}

fn doc(line: &str) -> TokenStream {
    let line = format!(" {line}");
    quote!(#[doc = #line])
}

fn identifiers(params: &[String]) -> Vec<Ident> {
    // An argument with a capital could be taken for a constant that is in scope.
    let names = param_identifiers(params, |name| {
        !listed(KEYWORDS, name) && !listed(LOCALS, name) && !name.contains(char::is_uppercase)
    });
    names.iter().map(|name| format_ident!("{name}")).collect()
}

/// One wrapper. The parameters follow its inputs.
struct Entry {
    job: &'static str,
    about: &'static str,
    inputs: &'static [&'static str],
    output: Output,
}

enum Output {
    Value,
    Estimate,
    /// The last argument, `out`. The inputs are slices too.
    Slice,
}

const ENTRIES: [Entry; 5] = [
    Entry {
        job: "value",
        about: "The integral from `a` to `b`.",
        inputs: &["a", "b"],
        output: Output::Value,
    },
    Entry {
        job: "pv",
        about: "The Cauchy principal value.",
        inputs: &["a", "b"],
        output: Output::Value,
    },
    Entry {
        job: "checked",
        about: "The integral, with a bound on its error and a status.",
        inputs: &["a", "b"],
        output: Output::Estimate,
    },
    Entry {
        job: "batch",
        about: "Sets `out[i]` to the integral from `a[i]` to `b[i]`. Panics if the lengths differ.",
        inputs: &["a", "b"],
        output: Output::Slice,
    },
    Entry {
        job: "bins",
        about: "Sets `out[i]` to the integral over bin `i`. Panics unless `edges` is one longer.",
        inputs: &["edges"],
        output: Output::Slice,
    },
];

const INVERSE_ENTRIES: [Entry; 2] = [
    Entry {
        job: "inverse",
        about: "The `b` for which the integral from `a` to `b` is `y`, or NaN if out of reach.",
        inputs: &["a", "y"],
        output: Output::Value,
    },
    Entry {
        job: "inverse_batch",
        about: "Sets `out[i]` to `inverse(a[i], y[i])`. Panics if the lengths differ.",
        inputs: &["a", "y"],
        output: Output::Slice,
    },
];
