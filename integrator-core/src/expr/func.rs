//! The list of built-in functions; `functions` defines them. The parser rewrites the others (`sec`,
//! `acoth`, `log10`, `ceil`, ...) in terms of these.

macro_rules! functions {
    ($($variant:ident $name:literal),* $(,)?) => {
        /// A built-in function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Func {
            $($variant,)*
            /// Not in the grammar: what a program makes of a function that has an order.
            Reduced(Family),
        }

        impl Func {
            pub const ALL: &[Func] = &[$(Func::$variant),*];

            /// The name in the grammar.
            pub fn name(self) -> &'static str {
                match self { $(Func::$variant => $name,)* Func::Reduced(_) => "reduced" }
            }
        }
    };
}

functions! {
    Sqrt "sqrt", Cbrt "cbrt", Exp "exp", Log "log",
    Sin "sin", Cos "cos", Tan "tan", Asin "asin", Acos "acos", Atan "atan",
    Sinh "sinh", Cosh "cosh", Tanh "tanh", Asinh "asinh", Acosh "acosh", Atanh "atanh",
    Abs "abs", Sign "sign", Floor "floor", Erf "erf", Erfc "erfc", Gamma "gamma",
    Lgamma "lgamma", Erfcx "erfcx", Select "where",
    BesselJ "besselj", BesselY "bessely", BesselI "besseli", BesselK "besselk", Expint "expint",
}

/// The functions whose first argument is an order: Bessel's four, and the exponential integral.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Family {
    J,
    Y,
    I,
    K,
    E,
}

impl Family {
    pub fn func(self) -> Func {
        match self {
            Family::J => Func::BesselJ,
            Family::Y => Func::BesselY,
            Family::I => Func::BesselI,
            Family::K => Func::BesselK,
            Family::E => Func::Expint,
        }
    }
}

impl Func {
    pub fn family(self) -> Option<Family> {
        [Family::J, Family::Y, Family::I, Family::K, Family::E]
            .into_iter()
            .find(|f| f.func() == self)
    }
}
