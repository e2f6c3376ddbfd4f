//! When changes show, and who is woken by them.

use weser::prelude::*;
use weser::shared_state::{Interest, VariableId};
use weser::{Run, Ticker};

use super::{add, declare, history, join, stock, verdict};
use crate::support::{inform, note, notes, run, scenario};

fn run_in_seconds(model: impl Fn(&mut World) -> Result<()> + Send + Sync + 'static) -> Run {
    run(&scenario(model).set("time.resolution", "1s").set("time.end", "13s"))
}

/// Adds an agent that adds 1 to a variable at each of these seconds.
fn write_at(world: &mut World, writes: Vec<(u64, VariableId)>) {
    world.add("writer", async move |cx: &Context| {
        let module = join(cx);
        for &(second, variable) in &writes {
            cx.sleep_until(Time::ZERO + seconds(second)).await;
            assert!(module.act(add(variable, 1)).await?.is_approved());
        }
        Ok(())
    });
}

async fn note_next(cx: &Context, interest: &mut Interest<'_>) -> Result<()> {
    let values = interest.next().await?.into_iter().map(|(_, value)| value.to_string());
    Ok(note(cx, Vec::from_iter(values).join(",")))
}

#[test]
fn nobody_sees_a_change_before_the_next_time_not_even_its_maker() {
    let run = run_in_seconds(|world| {
        let [x] = declare(world, [stock("x", 5)]);
        world.add("maker", async move |cx: &Context| {
            let module = join(cx);
            note(cx, verdict(&module.act(add(x, -2)).await?));
            Ok(note(cx, module.read(x).await?))
        });
        world.add("reader", async move |cx: &Context| {
            cx.end_of_step().await;
            note(cx, join(cx).read(x).await?);
            cx.sleep(seconds(1)).await;
            Ok(note(cx, join(cx).read(x).await?))
        });
        Ok(())
    });
    assert_eq!(notes(&run), ["0 maker yes", "0 maker 5", "0 reader 5", "1 reader 3"]);
}

#[test]
fn an_interest_wakes_once_a_step_for_its_own_variables_alone() {
    let run = run_in_seconds(|world| {
        let [x, y, other] = declare(world, [stock("x", 0), stock("y", 10), stock("other", 0)]);
        write_at(world, vec![(2, y), (2, x), (2, x), (4, other), (6, y)]);
        world.add("watcher", async move |cx: &Context| {
            let mut interest = join(cx).interest_in([y, x, y])?;
            loop {
                note_next(cx, &mut interest).await?;
            }
        });
        Ok(())
    });
    assert_eq!(notes(&run), ["3 watcher 2,11", "7 watcher 12"]);
}

#[test]
fn writes_while_nobody_waits_are_told_together_with_the_present_value() {
    for drops_a_wait in [false, true] {
        let run = run_in_seconds(move |world| {
            let [x] = declare(world, [stock("x", 0)]);
            write_at(world, vec![(2, x), (4, x), (10, x)]);
            world.add("watcher", async move |cx: &Context| {
                let mut interest = join(cx).interest_in([x])?;
                if drops_a_wait {
                    assert!(cx.timeout(seconds(1), interest.next()).await.is_none());
                }
                cx.sleep_until(Time::ZERO + seconds(8)).await;
                loop {
                    note_next(cx, &mut interest).await?;
                }
            });
            Ok(())
        });
        assert_eq!(notes(&run), ["8 watcher 2", "11 watcher 3"], "{drops_a_wait}");
    }
}

/// `fast` takes 1 every 2 s, and `slow` 2 every 3 s. The keeper hears at 4 s that nothing is left, and
/// writes to the supplier, who has the letter at 5 s.
#[test]
fn modules_of_any_step_and_agents_that_use_mail_run_together() {
    let run = run_in_seconds(|world| {
        let [x] = declare(world, [stock("x", 6)]);
        for (name, step, amount) in [("fast", 2, 1), ("slow", 3, 2)] {
            world.add(name, async move |cx: &Context| {
                let (module, mut ticker) = (join(cx), Ticker::new(cx, seconds(step)));
                loop {
                    cx.kpi_add("refused", !module.act(add(x, -amount)).await?.is_approved());
                    ticker.tick().await;
                }
            });
        }
        let supplier = world.add("supplier", async move |cx: &Context| {
            cx.receive(Performative::Inform).await;
            Ok(note(cx, verdict(&join(cx).act(add(x, 20)).await?)))
        });
        world.add("keeper", async move |cx: &Context| {
            let mut interest = join(cx).interest_in([x])?;
            while interest.next().await?[0].1.whole() > Some(0) {}
            Ok(cx.send(inform(supplier, "empty")))
        });
        Ok(())
    });
    assert_eq!(
        history(&run),
        ["0 x 6", "1 x 3", "3 x 2", "4 x 0", "6 x 20", "7 x 17", "9 x 16", "10 x 14", "11 x 13"]
    );
    assert_eq!((notes(&run), run.kpi("refused")), (vec!["5 supplier yes".into()], Some(1.0)));
}
