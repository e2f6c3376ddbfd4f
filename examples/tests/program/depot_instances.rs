//! Solomon's and VRPLIB's formats, in which every load comes from the depot.

use crate::support::{Results, SOLOMON, Sandbox, VRPLIB, with_line};

const DAY: [&str; 2] = ["freight", "--set=instance=day.txt"];

/// With the best plan. Its legs are 10.198, 10.050 and 20.224 long, and twice 7.616.
fn replay(instance: &str, arguments: &[&str]) -> Results {
    let sandbox = Sandbox::new();
    sandbox.write("day.txt", instance);
    sandbox.write("day.sol", "Route #1: 1 2\nRoute #2: 3\nCost 56\n");
    sandbox.run(&[&DAY[..], &["--set=plan=day.sol"], arguments].concat())
}

#[test]
fn a_plan_costs_what_its_formats_rule_of_rounding_gives() {
    let windows = "TIME_WINDOW_SECTION\n1 0 200\n2 0 100\n3 0 100\n4 30 100\nDEPOT_SECTION";
    for (instance, arguments, cost) in [
        (SOLOMON.to_owned(), &[][..], 10.1 + 10.0 + 20.2 + 2.0 * 7.6),
        (SOLOMON.to_owned(), &["--set=rounding=none"], 55.703),
        (VRPLIB.to_owned(), &[], 10.0 + 10.0 + 20.0 + 2.0 * 8.0),
        (VRPLIB.replace("EUC_2D", "CEIL_2D"), &[], 11.0 + 11.0 + 21.0 + 2.0 * 8.0),
        (VRPLIB.replace("EUC_2D", "FLOOR_2D"), &[], 10.0 + 10.0 + 20.0 + 2.0 * 7.0),
        (VRPLIB.replace("DEPOT_SECTION", windows), &[], 55.5),
    ] {
        let distance = replay(&instance, arguments).kpi("distance");
        assert!((distance - cost).abs() < 1e-3, "{distance} is not {cost}: {instance}");
    }
}

#[test]
fn each_layout_of_a_matrix_gives_the_same_legs() {
    // Each pair has a bit of its own, so that the sum shows which legs were driven.
    for (format, weights) in [
        ("FULL_MATRIX", "0 1 2 4\n1 0 8 16\n2 8 0 32\n4 16 32 0"),
        ("LOWER_ROW", "1 2 8 4\n16 32"),
        ("LOWER_DIAG_ROW", "0 1 0 2 8 0 4 16 32 0"),
        ("UPPER_ROW", "1 2 4\n8 16\n32"),
        ("UPPER_DIAG_ROW", "0 1 2 4 0 8 16 0 32 0"),
    ] {
        let matrix =
            format!("EXPLICIT\nEDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{weights}");
        let run = replay(&VRPLIB.replace("EUC_2D", &matrix), &[]);
        assert_eq!(run.kpi("distance"), 1.0 + 8.0 + 2.0 + 2.0 * 4.0, "{format}");
    }
}

#[test]
fn negotiation_finds_the_best_plan() {
    let sandbox = Sandbox::new();
    for instance in [SOLOMON, VRPLIB] {
        sandbox.write("day.txt", instance);
        let run = sandbox.run(&DAY);
        run.assert_feasible(instance, &[], 0.001, instance);
        assert!((run.kpi("distance") - replay(instance, &[]).kpi("distance")).abs() < 1e-9);
    }
}

#[test]
fn an_instance_that_is_damaged_or_asks_for_other_rules_is_refused() {
    let sandbox = Sandbox::new();
    for (instance, line, text, blamed_line, cause) in [
        (SOLOMON, 5, "0 10", 5, "leaves nobody to drive"),
        (SOLOMON, 10, "0 0 0 3 0 200 0", 10, "customer 0 is the depot"),
        (SOLOMON, 12, "5 20 3 4 0 100 5", 12, "should be 2"),
        (SOLOMON, 12, "2 20 3 4 90 80 5", 12, "before the earliest time"),
        (SOLOMON, 13, "3 -7 3 5", 13, "expected 7 values"),
        (VRPLIB, 2, "TYPE : TSP", 2, "not supported"),
        (VRPLIB, 3, "DIMENSION : 5", 11, "DEMAND_SECTION has 4 rows"),
        (VRPLIB, 4, "", 19, "has no CAPACITY"),
        (VRPLIB, 5, "EDGE_WEIGHT_TYPE : GEO", 5, "is none of"),
        (VRPLIB, 13, "2 -6", 13, "is negative"),
        (VRPLIB, 17, "2", 16, "it must be node 1"),
        (VRPLIB, 19, "BACKHAUL_SECTION", 19, "not supported"),
    ] {
        sandbox.write("day.txt", with_line(instance, line, text));
        sandbox.assert_refused(&DAY, &format!("day.txt:{blamed_line}: "), cause);
    }
}
