//! Lets an expression start with a minus sign: `fpint eval -x^2 -1 -inf --digits 25`.
//!
//! A word is an option only if it starts with two hyphens, or is exactly one of the subcommand's
//! short options, so `-oo` is a limit even where `-o` exists. The other words move behind a `--`,
//! and each option is joined to its value by `=`. A misspelt option is still reported as one.

use std::ffi::OsString;

use clap::{Arg, Command};

/// The command line, rewritten so that clap takes no expression for an option.
pub fn protect_minus_signs(cli: &Command, words: Vec<OsString>) -> Vec<OsString> {
    let Some(command) = words.get(1).and_then(|name| cli.find_subcommand(name)) else {
        return words;
    };
    let mut words = words.into_iter().peekable();
    let mut options: Vec<OsString> = words.by_ref().take(2).collect();
    let mut positionals = Vec::new();
    while let Some(mut word) = words.next() {
        let text = word.to_string_lossy().into_owned();
        let (name, has_value) = text.split_once('=').map_or((&*text, false), |(n, _)| (n, true));
        let option = command.get_arguments().find(|option| is_named(option, name));
        if text == "--" {
            positionals.extend(words.by_ref());
        } else if option.is_some() || text.starts_with("--") || text == "-h" {
            let is_value = |next: &OsString| !next.as_encoded_bytes().starts_with(b"--");
            if !has_value
                && option.is_some_and(needs_value)
                && let Some(value) = words.next_if(is_value)
            {
                word.push("=");
                word.push(value);
            }
            options.push(word);
        } else {
            positionals.push(word);
        }
    }
    if !positionals.is_empty() {
        options.push("--".into());
        options.append(&mut positionals);
    }
    options
}

fn is_named(option: &Arg, word: &str) -> bool {
    let longs = option.get_long().into_iter().chain(option.get_all_aliases().unwrap_or_default());
    let short = option.get_short().map(|letter| format!("-{letter}"));
    longs.map(|long| format!("--{long}")).chain(short).any(|name| name == word)
}

fn needs_value(option: &Arg) -> bool {
    option.get_action().takes_values() && !option.is_require_equals_set()
}

#[cfg(test)]
mod tests {
    use clap::ArgAction;

    use super::*;

    fn rewritten(line: &str) -> String {
        let plot = Command::new("plot")
            .arg(Arg::new("output").short('o').long("output"))
            .arg(Arg::new("pv").long("pv").action(ArgAction::SetTrue));
        let words = line.split(' ').map(OsString::from).collect();
        let words = protect_minus_signs(&Command::new("fpint").subcommand(plot), words);
        words.join(" ".as_ref()).into_string().unwrap()
    }

    #[test]
    fn expressions_go_behind_the_options() {
        assert_eq!(
            rewritten("fpint plot -x^2 --pv -oo -o -a.svg -1"),
            "fpint plot --pv -o=-a.svg -- -x^2 -oo -1"
        );
        assert_eq!(rewritten("fpint plot -o=a -- -h --x"), "fpint plot -o=a -- -h --x");
    }

    #[test]
    fn mistakes_and_help_are_left_for_clap() {
        assert_eq!(rewritten("fpint plot x --output --pv"), "fpint plot --output --pv -- x");
        assert_eq!(rewritten("fpint plot x --pvv -h"), "fpint plot --pvv -h -- x");
        assert_eq!(rewritten("fpint --version"), "fpint --version");
    }
}
