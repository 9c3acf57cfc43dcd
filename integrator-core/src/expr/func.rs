//! The list of built-in functions; `functions` defines them. The parser rewrites the others (`sec`,
//! `acoth`, `log10`, `ceil`, ...) in terms of these.

macro_rules! functions {
    ($($variant:ident $name:literal),* $(,)?) => {
        /// A built-in function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Func { $($variant),* }

        impl Func {
            pub const ALL: &[Func] = &[$(Func::$variant),*];

            /// The name in the grammar.
            pub fn name(self) -> &'static str {
                match self { $(Func::$variant => $name),* }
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
}
