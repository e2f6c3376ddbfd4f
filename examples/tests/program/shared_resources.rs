//! The models `h1n1` and `hospital` neither lose nor make beds, funds or people.

use crate::support::{Results, Row, Sandbox};

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The times and values of one variable.
fn course(run: &Results, table: &str, id: &str) -> Vec<(f64, f64)> {
    let rows = run.rows(table).into_iter().filter(|row| row["id"] == id);
    rows.map(|row| (number(&row, "time"), number(&row, "value"))).collect()
}

#[test]
fn h1n1_accounts_for_every_person_antiviral_bed_and_dollar() {
    for fairness in ["by-module", "by-agent"] {
        let run = Sandbox::new().run(&["h1n1", &format!("--set=fairness={fairness}")]);
        let (last, treated) = (run.rows("epidemic").pop().unwrap(), run.kpi("treated"));
        let (healthy, infected) = (number(&last, "healthy"), number(&last, "infected"));
        assert_eq!(healthy + infected + treated + run.kpi("turned_away"), 5000.0);
        assert_eq!(healthy + run.kpi("infections") + 10.0, 5000.0);
        assert_eq!(number(&last, "antivirals") + treated, 1200.0);
        assert!(run.kpi("turned_away") > 0.0 && run.kpi("operations_put_off") > 0.0);

        let (beds, funds) = (course(&run, "shared", "beds"), course(&run, "shared", "funds"));
        assert!(beds.iter().all(|(_, free)| (0.0..=60.0).contains(free)));
        assert!(funds.iter().all(|&(_, dollars)| dollars >= 0.0));
        for day in run.rows("epidemic") {
            let (_, free) = beds.iter().find(|(time, _)| *time > number(&day, "time")).unwrap();
            // At most 12 are in for surgery.
            assert!((48.0..=60.0).contains(&(free + number(&day, "in_hospital"))), "{day:?}");
        }
        // Each treatment takes $2,000, and $4,000 more without insurance.
        let spent = 1e6 + run.kpi("granted") - funds.last().unwrap().1;
        let uninsured = (spent - 2000.0 * treated) / 4000.0 - run.kpi("operations");
        assert!(
            uninsured.fract() == 0.0 && (0.4..0.7).contains(&(uninsured / treated)),
            "{uninsured}"
        );
    }
}

#[test]
fn the_treasury_tops_up_funds_that_are_low_from_the_start() {
    let run = Sandbox::new().run(&["h1n1", "--set=funds=0", "--set=time.end=3d"]);
    assert_eq!(run.kpi("granted"), 500_000.0);
}

#[test]
fn hospital_accounts_for_every_casualty_bed_and_dollar_under_each_policy() {
    for policy in ["equal", "proportional", "priority"] {
        let policy = format!("--set=policy={policy}");
        let run =
            Sandbox::new().run(&["hospital", &policy, "--set=beds=40", "--set=funds=2000000"]);
        assert!(run.kpi("rollbacks") > 0.0, "{policy}");
        let (disaster, virus) = (run.rows("disaster"), run.rows("virus"));
        let (beds, funds) = (course(&run, "resources", "beds"), course(&run, "resources", "funds"));
        assert_eq!([beds.len(), disaster.len(), 4 * virus.len()], [45 * 24; 3]);
        for (hour, &(_, free)) in beds.iter().enumerate() {
            let taken =
                number(&disaster[hour], "in_hospital") + number(&virus[hour / 4], "in_hospital");
            assert!(free >= 0.0 && free + taken == 40.0, "{policy}, hour {hour}");
        }
        let spent = 5000.0 * run.kpi("casualties_treated") + 3000.0 * run.kpi("patients_treated");
        assert!((funds.last().unwrap().1 + spent - 2e6).abs() < 1e-3, "{policy}: {spent}");
        assert!(funds.iter().all(|&(_, dollars)| dollars >= 0.0));
        let last = disaster.last().unwrap();
        let remaining = number(last, "trapped") + number(last, "waiting");
        assert_eq!(remaining + run.kpi("casualties_treated") + run.kpi("casualties_died"), 300.0);
    }
}
