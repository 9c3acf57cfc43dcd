//! Files as people save them. The integrand is 2x, so each integral is b² - a².

use super::*;

/// The output and the notes, or the refusal.
fn run(f: &str, input: &[u8], format: Format) -> Result<(String, String, Outcome)> {
    let job = Job {
        f,
        var: None,
        fixed: &[],
        data: &[],
        domain: None,
        tolerance: None,
        principal_value: false,
        format,
    };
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
    Format { columns: vec![list.into()], ..Format::default() }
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
    let cases: [(&str, &[u8], &str); 12] = [
        ("2x", b"#: a, b, c, d, e\nlo,hi\n1,2\n\nlo,hi,n\n1,2,3\n", "starts with `lo`, `hi`\n"),
        ("2x", b"# id,lo,hi\n1,2,3\n", "starts with `1`, `2`, `3`, below a comment"),
        ("2x", b"# one, two\n", "only comments"),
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

/// The output without its integrals and their errors, and the notes.
fn frame(f: &str, input: &str, format: Format) -> (String, Vec<f64>, String) {
    let (found, notes, _) = run(f, input.as_bytes(), format).unwrap();
    let start = |line: &str| line.rsplitn(4, ',').last().unwrap().to_owned() + "\n";
    (found.lines().map(start).collect(), integrals(&found), notes)
}

#[test]
fn each_block_has_its_own_header() {
    let published = "#: name: Table 2\n#: energy,7,8,9\nPT,PT LOW,PT HIGH,N\n5,4,6,10\n\n\
        #: RE,,,P P\nPT,PT LOW,PT HIGH,N,stat\n7,6,8,3,1\n9,8,10,3,1\n11,10,12,3,1\n\n\
        #: energy,7,8,9\nPT,PT LOW,PT HIGH,N,stat\n1,0,2,3,1\n";
    let expected = "PT,PT LOW,PT HIGH,N\n5,4,6,10\n\
        PT,PT LOW,PT HIGH,N,stat\n7,6,8,3,1\n9,8,10,3,1\n11,10,12,3,1\n1,0,2,3,1\n";
    for list in ["PT LOW,PT HIGH", "2,3"] {
        let found = frame("2x", published, columns(list));
        assert_eq!(frame("2x", &published.replace('\n', ",\n"), columns(list)), found);
        assert_eq!(found, (expected.into(), vec![20.0, 28.0, 36.0, 44.0, 4.0], String::new()));
    }
}

#[test]
fn columns_are_found_anew_in_each_block() {
    let inputs = [
        "a,b,k\n1,2,2\nk,n,B [m],a\n4,0,3,1\n",
        "a,b,k\r\n1,2,2\r\n\u{feff}a,b,k\r\n1,3,4\r\n",
        "Run one\na;b;k\n1;2;2\n\nRun two; from a to b\nof three\n\nb;a;k\n3;1;4\n",
        "a b k\n1 2 2\n\nTable 2\nfrom a to b\nb a k n\n3 1 4 0\n",
        "# a b k\n1 2 2\n\n\n# from a to b\n# k a b n\n4 1 3 0\n",
        "n,a,b,k\n# 1,1,2,2\n#note,with,commas\n# bins 1, 2, 3, 4, 5 merged\n## x\n#ff00,1,3,4\n",
    ];
    for input in inputs {
        let (found, notes, outcome) = run("k*x", input.as_bytes(), Format::default()).unwrap();
        assert_eq!((integrals(&found), outcome.rows, &*notes), (vec![3.0, 16.0], 2, ""), "{input}");
    }
}

#[test]
fn a_block_of_something_else_is_never_taken_in_silence() {
    let input = "lo,hi\n1,2\n\nleft,right\n1,3\n\nlo,hi\n2,3\n";
    let found = run("2x", input.as_bytes(), columns("lo,hi")).unwrap().0;
    assert_eq!(integrals(&found), [3.0, 5.0]);
    assert!(found.contains("1,3,,,bad-row (line 5): this block has no column `lo`"), "{found}");

    let (_, integrals, notes) = frame("2x", input, columns("1,2"));
    assert_eq!(integrals, [3.0, 8.0, 5.0]);
    assert!(notes.contains("line 4 starts a block in which a is `left`, b is `right`"), "{notes}");
    assert!(frame("2x", input, columns("left,right")).2.contains("what is above is left out"));
    assert!(
        frame("2x", "# a b n\n1 2 0\n# b a m\n3 1 0\n", Format::default()).2.contains("line 3")
    );
}

#[test]
fn bad_rows_are_not_taken_for_what_parts_blocks() {
    let input = "a,b\n\nm,cm\n1,2\n\nn/a,n/a\n1,2\n#N/A,2\n####,2\n#REF!,2\nx,y\n\n1,2,3\n1,2\n";
    let outcome = run("2x", input.as_bytes(), Format::default()).unwrap().2;
    assert_eq!((outcome.rows, outcome.failed), (10, 7));
    assert_eq!(run("2x", b"1,2\n1,2\n\n1,234,5\n", Format::default()).unwrap().2.failed, 1);
}

#[test]
fn a_table_with_no_header_says_which_columns_are_taken() {
    let notes = |input, format| frame("2x", input, format).2;
    assert!(notes("1 3 9\n", Format::default()).contains("columns 1 and 2 of its 3"));
    assert_eq!(notes("1 3 9\n", columns("1,2")) + &notes("1 3\n", Format::default()), "");
    for input in ["# my data\n1 3\n", "# made on a Monday, by hand, 2024\n1,3,9\n"] {
        assert_eq!(frame("2x", input, Format::default()).1, [8.0], "{input}");
    }
    let (_, integrals, notes) = frame("2x", "1 2\n1 2\n1 2\n\n1 3 9\n0 1 9\n", Format::default());
    assert_eq!(integrals, [3.0, 3.0, 3.0, 8.0, 1.0]);
    assert_eq!(notes, "line 5 starts a block of 3 columns");
}

#[test]
fn a_quoted_column_is_a_name_whatever_it_holds() {
    let input = "\"E, low\",\"E, \"\"high\"\"\",s=7,1\n1,3,4,5\n";
    let cases = [
        (r#""E, low", "E, ""high""",k="s=7""#, 16.0),
        (r#"k='E, low','s=7',"1""#, 4.5),
        (r#"k="1",1,2"#, 20.0),
    ];
    for (list, integral) in cases {
        assert_eq!(frame("k*x", input, columns(list)).1, [integral], "{list}");
    }
    for (list, words) in [("\"E, low,2", "not closed"), ("E, low,E, high", "needs quotes")] {
        let message = run("x", input.as_bytes(), columns(list)).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
