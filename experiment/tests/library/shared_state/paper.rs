//! The cases of Scerri, Drogoul, Hickmott and Padgham (2010).

use weser::prelude::*;
use weser::shared_state::VariableId;

use super::{add, declare, history, join, stock, verdict};
use crate::support::{note, notes, run, scenario};

const PUBLIC: i64 = 6000;
const PRIVATE: i64 = 2000;

/// A module whose patients each need one of its own antivirals, a bed and funds.
async fn treat(
    cx: &Context,
    [beds, funds]: [VariableId; 2],
    mut antivirals: u32,
    patients: &[(&str, i64)],
) -> Result<()> {
    let module = join(cx);
    for &(patient, price) in patients {
        if antivirals > 0 {
            let outcome = module.act(add(beds, -1).add(funds, -price)).await?;
            antivirals -= u32::from(outcome.is_approved());
            note(cx, format!("{patient} {}", verdict(&outcome)));
        }
    }
    Ok(note(cx, format!("{antivirals} left")))
}

/// A1 and A4 leave $5,000, which is too little for A2. Its antiviral goes to A3.
#[test]
fn section_5_treats_three_and_wastes_no_antiviral() {
    let scenario = scenario(|world| {
        let shared @ [_, funds] = declare(world, [stock("beds", 6), stock("funds", 15_000)]);
        let patients = [("A1", PUBLIC), ("A2", PUBLIC), ("A3", PRIVATE)];
        world.add("M1", async move |cx: &Context| treat(cx, shared, 2, &patients).await);
        world.add("M2", async move |cx: &Context| {
            Ok(note(cx, format!("A4 {}", verdict(&join(cx).act(add(funds, -4000)).await?))))
        });
        Ok(())
    });
    for seed in 0..4 {
        let run = run(&scenario.clone().seed(seed).set("time.resolution", "1s"));
        assert_eq!(
            notes(&run),
            ["0 M1 A1 yes", "0 M1 A2 Constraint", "0 M1 A3 yes", "0 M1 0 left", "0 M2 A4 yes"]
        );
        assert_eq!(history(&run), ["0 beds 6", "0 funds 15000", "1 beds 4", "1 funds 3000"]);
    }
}

/// There is one antiviral, and funds for the privately insured patient alone.
#[test]
fn section_2_4_does_not_deny_both_patients() {
    let scenario = scenario(|world| {
        let shared = declare(world, [stock("beds", 6), stock("funds", 2500)]);
        let patients = [("public", PUBLIC), ("private", PRIVATE)];
        world.add("M", async move |cx: &Context| treat(cx, shared, 1, &patients).await);
        Ok(())
    });
    let run = run(&scenario.set("time.resolution", "1s"));
    assert_eq!(notes(&run), ["0 M public Constraint", "0 M private yes", "0 M 0 left"]);
    assert_eq!(history(&run)[2..], ["1 beds 5", "1 funds 500"], "the refused one takes no bed");
}
