//! `life`, and its patterns in run-length encoding.

use std::collections::BTreeMap;

use crate::public_data;
use crate::support::{Sandbox, read};

const GLIDER: &str = "#N Glider\nx = 3, y = 3, rule = B3/S23\nbob$2bo$3o!\n";
const R_PENTOMINO: &str = "x = 3, y = 3\nb2o$2o$bo!";

/// The population, and the width and height of its bounding box.
fn census(pattern: impl AsRef<[u8]>, side: u32, groups: u32, generations: u32) -> [f64; 3] {
    let sandbox = Sandbox::new();
    sandbox.write("p.rle", pattern);
    let numbers = [
        ("width", side),
        ("height", side),
        ("groups", groups),
        ("generations", generations),
        ("pictures", 0),
    ];
    let settings = numbers.map(|(key, number)| format!("--set={key}={number}"));
    let run = sandbox.run(
        &[&["life", "--set=pattern=p.rle"][..], &settings.each_ref().map(String::as_str)].concat(),
    );
    ["population", "bbox_width", "bbox_height"].map(|kpi| run.kpi(kpi))
}

#[test]
fn a_glider_crosses_every_border_and_comes_round_the_torus() {
    // It moves one cell along the diagonal in four generations, so it passes the tiles' corners.
    for groups in [1, 2, 4, 9, 100] {
        assert_eq!(census(GLIDER, 10, groups, 40), [5.0, 3.0, 3.0], "{groups}");
        assert_eq!(census(GLIDER, 10, groups, 20), [5.0, 10.0, 10.0], "{groups}");
    }
}

#[test]
fn a_soup_ends_alike_however_the_board_is_cut() {
    let population = |groups: &str| {
        let size = ["life", "--set=width=61", "--set=height=47", "--set=generations=60", groups];
        Sandbox::new().run(&size).kpi("population")
    };
    let whole = population("--set=groups=1");
    assert!(whole > 100.0);
    assert_eq!(
        ["--set=groups=7", "--set=groups=12", "--set=groups=61"].map(population),
        [whole; 3]
    );
}

#[test]
fn patterns_read_as_people_save_them() {
    let expected = census(R_PENTOMINO, 60, 4, 30);
    assert_eq!(expected[0], 27.0);
    let utf16 = format!("\u{feff}{R_PENTOMINO}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<_>>();
    assert_eq!(census(utf16, 60, 4, 30), expected);
    for text in [
        "\u{feff}#C a comment\r\n# \r\n\r\nx=3,y=3,rule=b3/s23\r\nb2o$\r\n2ob$\r\nbob\r\n",
        "x = 3, y = 3, rule = 23/3\nboo$oo$bo!\nFound long ago.",
        "x = 3, y = 23, rule = S23/B3\n20$b2\no$2o$bo",
        "x = 3, y = 3\rb2o$2o$bo!\r",
    ] {
        assert_eq!(census(text, 60, 4, 30), expected, "{text:?}");
    }
}

#[test]
fn a_patterns_own_rule_holds() {
    // Two rows of three keep their middles, and bear a cell above and below. Only HighLife bears one
    // in the centre too, which has six neighbours.
    let rows = |rule: &str| census(format!("x = 3, y = 3, rule = {rule}\n3o2$3o!"), 9, 1, 1)[0];
    assert_eq!((rows("B3/S23"), rows("B36/S23")), (4.0, 5.0));
}

#[test]
fn a_broken_pattern_is_refused_with_its_line() {
    let sandbox = Sandbox::new();
    for (text, line, cause) in [
        ("", 1, "no line like `x = 3, y = 3`"),
        ("#C only\nbob$2bo!", 2, "expected a header"),
        ("x = -3, y = 3\no!", 1, "expected a header"),
        ("x = 3, y = 3, rule = Wireworld\no!", 1, "the rule `wireworld`"),
        ("x = 321, y = 3\no!", 1, "321 x 3 cells, and the board 320 x 200"),
        ("x = 3, y = 3\nbo$\n4o!", 3, "outside the header's 3 x 3"),
        ("x = 3, y = 3\n99999999999999999999999$o!", 2, "outside the header's"),
        ("x = 3, y = 3\nbo$2xo!", 2, "`x` is none of"),
        ("x = 3, y = 3\nbo$2", 2, "cut off"),
        ("x = 3, y = 3\n", 1, "cut off"),
    ] {
        sandbox.write("p.rle", text);
        sandbox.assert_refused(&["life", "--set=pattern=p.rle"], &format!("p.rle:{line}"), cause);
    }
}

#[test]
fn groups_that_cannot_tile_the_board_are_refused() {
    Sandbox::new().assert_refused(
        &["life", "--set=groups=331"],
        "",
        "cannot be cut into 331 tiles",
    );
}

#[test]
#[ignore = "needs WESER_DATA"]
fn known_patterns_reach_their_known_populations() {
    let (folder, mut compared) = (public_data::folder().join("life"), 0);
    let table = read(&folder.join("expected.csv"));
    for row in csv::Reader::from_reader(table.as_bytes()).deserialize::<BTreeMap<String, String>>()
    {
        let row = row.unwrap();
        let expected = ["population", "bbox_width", "bbox_height"]
            .map(|column| row[column].parse::<f64>().unwrap());
        if expected[1].max(expected[2]) <= 1024.0 {
            let (pattern, generations) =
                (read(&folder.join(&row["file"])), row["generation"].parse().unwrap());
            for groups in [1, 4, 25, 100] {
                assert_eq!(
                    census(&pattern, 1024, groups, generations),
                    expected,
                    "{row:?} in {groups}"
                );
            }
            compared += 1;
        }
    }
    assert!(compared > 0);
}
