//! The market model.

use crate::support::Sandbox;

#[test]
fn every_lot_is_accounted_for_and_every_sale_is_shipped_or_recorded_as_not() {
    let run = Sandbox::new().run(&["market"]);
    let lots = run.rows("lots");
    let sold: Vec<_> = lots.iter().filter(|lot| lot["outcome"] == "sold").collect();
    assert_eq!(
        [lots.len(), sold.len()].map(|count| count as f64),
        [run.kpi("lots"), run.kpi("sold")]
    );
    assert_eq!(run.rows("shipments").len(), sold.len());
    assert!(
        run.kpi("shipped") > 100.0
            && lots
                .iter()
                .all(|lot| lot["agent"].starts_with("farm-") && lot["agent"].contains('/'))
    );
    // Flowers go by Dutch auction, and the rest by English.
    for produce in ["flowers", "apples", "cheese"] {
        assert!(sold.iter().any(|lot| lot["produce"] == produce), "{produce}");
    }
    assert_eq!([&run.summary["unread"], &run.summary["lost"]], [0, 0]);
}

#[test]
fn on_lossy_links_every_lot_still_ends() {
    let sandbox = Sandbox::new();
    let (whole, lossy) = (sandbox.run(&["market"]), sandbox.run(&["market", "--set=loss=0.2"]));
    assert_eq!(lossy.kpi("lots"), whole.kpi("lots"));
    assert!(lossy.kpi("sold") < whole.kpi("sold") && lossy.summary["lost"].as_u64() > Some(100));
    assert_eq!(
        (&lossy.summary["unread"], &lossy.summary["waiting"]),
        (&0.into(), &whole.summary["waiting"])
    );
}
