//! Calls to the outside.

use std::sync::Arc;

use tokio::sync::Barrier;
use weser::futures::future::{join, join_all};
use weser::prelude::*;

use crate::support::{inform, note, notes, run, run_to_failure, scenario};

#[test]
fn time_stands_still_and_the_calls_of_one_window_overlap() {
    let run = run(&scenario(|world| {
        world.add_many("caller", 3, |index| {
            async move |cx: &Context| {
                cx.send(inform(cx.id(), ""));
                cx.sleep(millis(1000 + index as u64)).await;
                for number in 0..2 {
                    let answer = cx.timeout(
                        millis(1),
                        cx.outside(async move {
                            tokio::time::sleep(millis(5)).await;
                            number
                        }),
                    );
                    note(cx, format!("{:?} {}", answer.await, cx.count(Any)));
                }
                Ok(())
            }
        });
        Ok(())
    }));
    let expected = [("1", 0), ("1.001", 1), ("1.002", 2)]
        .map(|(time, index)| [0, 1].map(|n| format!("{time} caller-{index} Some({n}) 1")));
    assert_eq!(notes(&run), expected.concat());

    // No call can return until all hundred are under way, on the one thread that runs the agents.
    let meeting = scenario(|world| {
        world.share(Arc::new(Barrier::new(100)));
        world.add_many("caller", 50, |_| {
            async |cx: &Context| {
                let barrier = cx.shared::<Arc<Barrier>>()?;
                let meet = |barrier: Arc<Barrier>| {
                    cx.outside(async move {
                        tokio::time::timeout(seconds(60), barrier.wait()).await.is_ok()
                    })
                };
                let (first, second) = join(meet(barrier.clone()), meet(barrier.clone())).await;
                Ok(cx.kpi_add("met", first && second))
            }
        });
        Ok(())
    });
    assert_eq!(meeting.run(Layout::threads(1)).unwrap().kpi("met"), Some(50.0));
}

#[test]
fn the_order_in_which_calls_return_never_shows_and_later_mail_waits_its_turn() {
    for lags in [[1, 20], [20, 1]] {
        let run = run(&scenario(move |world| {
            let caller = world.add("caller", async move |cx: &Context| {
                cx.receive(Any).await;
                let call = async |index: usize| {
                    cx.outside(async move { tokio::time::sleep(millis(lags[index % 2])).await })
                        .await;
                    cx.kpi_add("order", cx.random().uniform(0.0, index as f64));
                    if index < 2 {
                        note(cx, format!("{index} back, {} waiting", cx.count(Any)));
                    }
                };
                join_all((0..40).map(call)).await;
                cx.receive(Any).await;
                Ok(note(cx, "mail"))
            });
            world.add("sender", async move |cx: &Context| {
                Ok([0, 1]
                    .into_iter()
                    .for_each(|delay| cx.send_after(millis(delay), inform(caller, ""))))
            });
            Ok(())
        }));
        assert_eq!(
            notes(&run),
            ["1 caller 0 back, 0 waiting", "1 caller 1 back, 0 waiting", "1.001 caller mail"]
        );
    }
}

#[test]
fn a_call_that_is_dropped_is_given_up_and_one_that_panics_fails_its_agent() {
    let (run, error) = run_to_failure(&scenario(|world| {
        world.add("a", async |cx: &Context| {
            let never = std::pin::pin!(cx.outside(std::future::pending::<()>()));
            weser::futures::future::select(never, std::future::ready(())).await;
            Ok(())
        });
        world.add("b", async |cx: &Context| {
            assert!(
                weser::futures::FutureExt::now_or_never(cx.outside(std::future::pending::<()>()))
                    .is_none()
            );
            cx.sleep(seconds(3)).await;
            note(cx, "went on");
            cx.outside(async { panic!("the solver crashed") }).await
        });
        Ok(())
    }));
    assert_eq!(
        (notes(&run).concat().as_str(), error.as_str()),
        ("3 b went on", "b failed at 00:00:03: panicked: the solver crashed")
    );
}
