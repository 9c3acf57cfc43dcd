//! Files as people save them. The integrand is 2x, so each integral is b² - a².

use super::*;

/// The output and the notes, or the refusal.
fn run(f: &str, input: &[u8], format: Format) -> Result<(String, String, Outcome)> {
    let job = Job { f, var: None, fixed: &[], domain: None, principal_value: false, format };
    let (mut output, mut notes) = (Vec::new(), String::new());
    let mut tell = |event| match event {
        Event::Note(text) => notes += &text,
        Event::Progress(_) => {}
    };
    let sheet = Sheet::open(&job, input, &mut tell)?;
    let evaluator = sheet.evaluator()?;
    let outcome = sheet.integrate(&evaluator, &mut output, &|_| unreachable!(), &mut tell)?;
    Ok((String::from_utf8_lossy(&output).into(), notes, outcome))
}

fn output(input: impl AsRef<[u8]>) -> String {
    run("2x", input.as_ref(), Format::default()).unwrap().0
}

fn columns(list: &str) -> Format {
    Format { columns: list.split(',').map(String::from).collect(), ..Format::default() }
}

/// The third field from the end of each row that is ok.
fn integrals(output: &str) -> Vec<f64> {
    let value = |line: &str| line.rsplit(',').nth(2).unwrap().parse::<f64>().unwrap();
    output
        .lines()
        .filter(|line| line.ends_with(",ok"))
        .map(|l| (value(l) * 1e6).round() / 1e6)
        .collect()
}

#[test]
fn saved_forms_give_the_output_of_the_clean_file() {
    let clean = "name,a,b\nZürich,0.5,1250.5\n\"x, y\",-0.001,2\n";
    let expected = output(clean);
    assert!(expected.starts_with("name,a,b,integral,error,status\nZürich,0.5,1250.5,"));
    assert_eq!(integrals(&expected), [1563750.0, 3.999999]);
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let forms: [Vec<u8>; 14] = [
        format!("\u{feff}{clean}").into(),
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        clean.replace('\n', "\r\n").into(),
        clean.trim_end().replace('\n', "\r").into(),
        clean.replace('\n', ",\n \n,,\n").into(),
        format!("Integrals from a to b\nrun,7\n\n{clean}# the end\n").into(),
        format!("```csv\n{clean}```\n").into(),
        "name\ta\tb\nZürich\t0.5\t1250.5\nx, y\t-1D-3\t2\n".into(),
        "# name  a b\n Zürich  0.5 1250.5 \n\"x, y\"\t−0.001 2\n".into(),
        "name;a;b\nZürich;0,5;1.250,5\nx, y;-0,001;2\n".into(),
        "sep=;\nname;a;b\nZürich;0.5;1250.5\nx, y;-0.001;2\n".into(),
        "name , a, b\nZürich, 0.5, \"1,250.5\"\n \"x, y\" , -0.001, 2\n".into(),
        "name|a|b\nZürich|1/2|1250.5\nx, y|-0.001|2\n".into(),
    ];
    for form in forms {
        assert_eq!(output(&form), expected, "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn a_code_page_is_copied_or_converted() {
    let input = b"name,a,b\nZ\xfcrich,0,1\n";
    let (copied, notes, _) = run("2x", input, Format::default()).unwrap();
    assert!(integrals(&copied) == [1.0] && notes.contains("line 2 is not UTF-8"));
    let format = Format { encoding: Some("cp1252".into()), ..Format::default() };
    assert!(run("2x", input, format).unwrap().0.contains("Zürich"));
}

#[test]
fn limits_are_found_by_name_by_option_or_by_place() {
    let plain = [
        "B,n,A\n3,9,1\n",
        "b [m],a (m)\n3,1\n",
        "1 3 9\n",
        "1,0;3,0\n",
        "1,0 3,0\n",
        "Limits from a to b\n1 3\n",
        "from a to b\na b c d\n1 3 5 7\n",
    ];
    for input in plain {
        assert_eq!(integrals(&output(input)), [8.0], "{input}");
    }
    for list in ["lo,HI", "3,2"] {
        let found = run("2x", b"n,hi,lo\n9,3,1\n", columns(list)).unwrap().0;
        assert!(found.starts_with("n,hi,lo,integral") && integrals(&found) == [8.0], "{found}");
    }
    assert!(output("a,b,error\n").starts_with("a,b,error,integral_2,error_2,status_2\n"));
}

#[test]
fn columns_give_parameters_only_what_is_missing() {
    let found = |f, input: &str, format| integrals(&run(f, input.as_bytes(), format).unwrap().0);
    let table = "x,K,gamma,e,a,b\n9,2,1,5,0,3\n9,4,1,5,0,3\n";
    assert_eq!(found("k*x + gamma", table, Format::default()), [12.0, 21.0]);
    assert_eq!(found("k*log(e)*gamma(2)*x", table, Format::default()), [9.0, 18.0]);
    assert_eq!(found("2e*x", table, columns("e=e")), [45.0; 2]);
    assert_eq!(found("a*x", "2 0 3\n", columns("2,3,a=1")), [9.0]);
    assert_eq!(found("A*x", "a,A,b\n0,2,3\n", Format::default()), [9.0]);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let cases: [(&str, &[u8], &str); 9] = [
        ("2x", b" \n\n", "is empty"),
        ("2x", b"id,low,high\n1,2,3\n", "starts with `id`, `low`, `high`"),
        ("2x", b"a,c\n1,2\n", "no columns `a` and `b`"),
        ("2x", b"a,b,a\n1,2,3\n", "columns 1 and 3"),
        ("2x", b"PK\x03\x04", "workbook"),
        ("a*x", b"a,b\n1,2\n", "both a limit and a parameter"),
        ("k*t", b"a,b,k,t\n1,2,3,4\n", "none is the variable"),
        ("k*x", b"a,b\n1,2\n", "unknown name `k`"),
        ("2x", &[b"a,b\n1,2\n", &[b'7'; 3 << 20][..]].concat(), "line 3 has more than"),
    ];
    for (f, input, words) in cases {
        let message = run(f, input, Format::default()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_failed_row_is_marked_with_its_line_and_the_rest_go_on() {
    let input =
        "a,b,note\n1,2,\"two\r\nlines\"\n\nn/a,2,\n-1,1,\"stray\n1,2,5,\n\"1,234\",2\n2,4\n";
    let (found, _, outcome) = run("1/x^2", input.as_bytes(), Format::default()).unwrap();
    assert_eq!(integrals(&found), [0.5, 0.25]);
    for words in [
        "n/a,2,,,,bad-row (line 5): a is `n/a`: not a number",
        "-1,1,\"\"\"stray\",inf,inf,diverges (line 6)",
        "(line 7): 4 fields in a table of 3",
        "(line 8): a is `1,234`: a fraction or thousands?",
    ] {
        assert!(found.contains(words), "{found}");
    }
    assert_eq!((outcome.rows, outcome.failed), (6, 4));
    assert_eq!(outcome.verdict().unwrap_err().exit_code(), 2);
}

#[test]
fn the_format_can_be_kept() {
    let format = Format { keep: true, ..Format::default() };
    let found = run("1", "\u{feff}a;b\n0,5;2\n".as_bytes(), format).unwrap().0;
    assert!(found.starts_with("\u{feff}a;b;integral;error;status\n0,5;2;1,5;"), "{found}");
}

#[test]
fn rows_survive_the_seams_of_the_window() {
    let row = format!("1,3,\"{}\r\n\"\r\n", "x".repeat(50_021));
    let found = output(format!("a,b,text\r\n{}oops,,", row.repeat(90)));
    assert_eq!(found.matches(",ok\n").count(), 90);
    assert!(found.contains("(line 182)"));
}
