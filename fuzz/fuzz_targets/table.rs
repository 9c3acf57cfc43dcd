//! Any bytes are read as a table of limits or refused, with no panic and in good time; and what
//! comes out has one line for each row.
//!
//! ```sh
//! cargo fuzz run --sanitizer none table -- -dict=fuzz/table.dict -timeout=5 -max_total_time=60
//! ```
#![no_main]

use fpint_cli::sheet::{Format, Job, Mark, Outcome, Sheet};
use fpint_codegen::{Builder, Evaluator};
use fpint_core::Result;

const F: &str = "1/(x-1)";

thread_local! {
    static EVALUATOR: Evaluator = Builder::new(F).generate().unwrap();
}

fn run(input: &[u8], format: Format) -> Result<(Outcome, Vec<u8>)> {
    let job = Job { f: F, var: None, fixed: &[], data: &[], domain: None, principal_value: false, format };
    let sheet = Sheet::open(&job, input, &mut |_| {})?;
    let mut output = Vec::new();
    let integrate = |f: &_| sheet.integrate(f, &mut output, &|_| unreachable!(), &mut |_| {});
    Ok((EVALUATOR.with(integrate)?, output))
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&options, input)) = data.split_first() else { return };
    let has = |bit: u8| options & (1 << bit) != 0;
    let format = Format {
        columns: if has(0) { vec!["3".into(), "1".into()] } else { Vec::new() },
        separator: has(1).then_some(b' '),
        decimal: has(2).then_some(Mark::Comma),
        encoding: has(3).then(|| "shift_jis".into()),
        keep: has(4),
    };
    match run(input, format) {
        Err(error) => assert_eq!(error.exit_code(), 2, "{error}"),
        Ok((outcome, output)) => {
            assert_eq!(outcome.verdict().is_ok(), outcome.failed == 0);
            // Outside quotes, each line end closes a row, or else the header of a block.
            let unquoted = output.split(|&byte| byte == b'"').step_by(2).flatten();
            let lines = unquoted.filter(|&&byte| byte == b'\n').count() as u64;
            assert!((outcome.rows..=2 * outcome.rows + 1).contains(&lines));
        }
    }
});
