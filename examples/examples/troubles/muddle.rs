//! A slip that ends no run: the job is text, and the bidder expects a number.

use weser::prelude::*;

pub fn muddle(world: &mut World) -> Result<()> {
    let bidder = world.add("bidder", async |cx: &Context| {
        drop(contract_net::Bidder::<u32, u32>::new(cx).next().await);
        Ok(())
    });
    world.add_many("caller", 9, move |_| {
        async move |cx: &Context| {
            drop(contract_net::call::<u32>(cx, [bidder], "three", minutes(1)).await);
            Ok(())
        }
    });
    Ok(())
}
