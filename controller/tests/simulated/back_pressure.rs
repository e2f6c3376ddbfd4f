//! A slow disk holds the run back, instead of letting rows pile up.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use weser_controller::{Halt, Observer, run_on_threads};
use weser_platform::kernel::{Blueprint, Cell, Settings};
use weser_platform::{AgentId, Context, Time, World, seconds};

const ROW_BYTES: usize = 10_000;

#[derive(serde::Serialize)]
struct Row<'a> {
    text: &'a str,
}

struct SlowDisk {
    recorded: Arc<AtomicU64>,
    written: u64,
    most_behind: u64,
}

impl Observer for SlowDisk {
    fn row(&mut self, _: &str, _: Time, _: AgentId, _: &[(&str, Cell<'_>)]) -> Result<(), Halt> {
        self.written += 1;
        if self.written.is_multiple_of(1000) {
            std::thread::sleep(Duration::from_millis(100));
        }
        self.most_behind = self.most_behind.max(self.recorded.load(Relaxed) - self.written);
        Ok(())
    }
}

#[test]
fn rows_are_never_more_than_a_few_megabytes_ahead_of_the_disk() {
    for threads in [1, 3] {
        let (recorded, mut world) =
            (Arc::<AtomicU64>::default(), World::new(Settings::default()).unwrap());
        let mut disk = SlowDisk { recorded: Arc::clone(&recorded), written: 0, most_behind: 0 };
        world.add_many("writer", 3, move |_| {
            let (recorded, text) = (Arc::clone(&recorded), "x".repeat(ROW_BYTES));
            async move |cx: &Context| {
                for _ in 0..2000 {
                    recorded.fetch_add(1, Relaxed);
                    cx.record("rows", &Row { text: &text })?;
                    cx.sleep(seconds(1)).await;
                }
                Ok(())
            }
        });
        run_on_threads(Arc::new(Blueprint::new(world).unwrap()), threads, Duration::MAX, &mut disk)
            .account
            .unwrap();
        assert_eq!(disk.written, 6000);
        assert!(
            disk.most_behind as usize * ROW_BYTES < 5 << 20,
            "{} rows behind",
            disk.most_behind
        );
    }
}
