//! A carrier quotes and carries, and asks more the busier it is.

use std::cell::Cell;

use serde::{Deserialize, Serialize};
use weser::prelude::*;

use super::Market;

/// The kind of service under which carriers list themselves.
pub const CARRIAGE: &str = "carriage";
const VANS: u64 = 5;

/// Either is answered with a price in cents.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    Quote { crates: u64 },
    Carry { crates: u64 },
}

pub async fn carrier(cx: &Context) -> Result<()> {
    cx.shared::<Market>()?.directory.register(cx, CARRIAGE).await?;
    let (rate, vans_out) = (100 + cx.random().below(50) as u64, Cell::new(0));
    request::serve(cx, async |order, caller| {
        let (Order::Quote { crates } | Order::Carry { crates }) = order;
        if vans_out.get() == VANS {
            return Err(Decline::refuse("all vans are out"));
        }
        let price = crates * rate * (10 + vans_out.get()) / 10;
        if let Order::Carry { .. } = order {
            caller.agree();
            let _van = Van::take(&vans_out);
            cx.sleep(cx.random().uniform_span(minutes(20), minutes(90))).await;
        }
        Ok(price)
    })
    .await
}

/// It comes back when dropped, and so also when the job is cancelled.
struct Van<'a>(&'a Cell<u64>);

impl Van<'_> {
    fn take(vans_out: &Cell<u64>) -> Van<'_> {
        vans_out.set(vans_out.get() + 1);
        Van(vans_out)
    }
}

impl Drop for Van<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}
