//! A trace that is cut off or damaged, at every one of its bytes.

use std::path::Path;

use weser_platform::kernel::{Event, read_number};

use super::*;
use crate::prelude::*;

/// A little of everything, with all the events of a window at one time.
fn small_trace(folder: &Path) -> Vec<u8> {
    let model = |world: &mut World| {
        let clerk = world.add("clerk", async |cx: &Context| {
            let order = cx.receive(Any).await;
            cx.record("orders", &std::collections::BTreeMap::from([("pallets", 3)]))?;
            cx.kpi_add("orders", 1);
            cx.send(order.reply(Performative::Agree).with_content(&("soon", [1.5])));
            Ok(())
        });
        world.add_many("shop", 2, move |_| {
            async move |cx: &Context| {
                let order = Message::new(Performative::Request).to(clerk).with_reply_to(cx.id());
                let order = order.with_conversation(cx.new_conversation()).with_protocol("own");
                cx.send(order.with_reply_by(cx.now() + hours(1)).with_content("pallets"));
                cx.receive(Any).await;
                cx.spawn(async |_: &Context| Ok(()));
                Ok(())
            }
        });
        Ok(())
    };
    Scenario::new(Model::new("test", model)).run_traced(Layout::threads(1), folder).unwrap();
    std::fs::read(folder.join(TRACE_FILE)).unwrap()
}

/// Every event in all its forms, and whether the trace says that it is cut off.
fn read(folder: &Path, bytes: &[u8]) -> Result<(Vec<String>, bool), String> {
    std::fs::write(folder.join(TRACE_FILE), bytes).unwrap();
    let (mut trace, mut lines) = (TraceReader::open(folder)?, Vec::new());
    while let Some(entry) = trace.next_entry()? {
        let mut line = describe(&entry.event, None, &trace.roster);
        line.extend(json_line(&entry, &trace.roster));
        if let Event::Delivery(message) = &entry.event {
            line += &acl_line(message, &trace.roster);
        }
        lines.push(line);
    }
    Ok((lines, trace.cut().is_some()))
}

#[test]
fn a_cut_at_any_length_reads_up_to_the_last_whole_event() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = small_trace(folder.path());
    let (all, is_cut) = read(folder.path(), &bytes).unwrap();
    assert!(all.len() > 10 && !is_cut, "{all:?}");
    let mut count = 0;
    for len in 0..bytes.len() {
        let (lines, is_cut) = read(folder.path(), &bytes[..len]).unwrap();
        assert!(is_cut && all.starts_with(&lines), "{len}: {lines:?}");
        // One more byte completes one event at most.
        assert!([count, count + 1].contains(&lines.len()), "{len}");
        count = lines.len();
    }
    assert_eq!(count, all.len());
}

#[test]
fn a_flipped_bit_is_never_read_as_another_event() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = small_trace(folder.path());
    let (all, _) = read(folder.path(), &bytes).unwrap();
    for (place, bit) in (0..bytes.len()).flat_map(|place| (0..8).map(move |bit| (place, bit))) {
        let mut flipped = bytes.clone();
        flipped[place] ^= 1 << bit;
        if let Ok(found) = read(folder.path(), &flipped) {
            // A closing block that claims a length cannot be told from one that is cut off.
            assert_eq!((place, found), (bytes.len() - 5, (all.clone(), true)), "bit {bit}");
        }
    }
}

#[test]
fn nonsense_under_a_right_checksum_panics_nowhere() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = small_trace(folder.path());
    let (mut rest, mut outcomes) = (&bytes[MARK.len() + 4..], [0, 0]);
    while let Ok(len) = read_number(&mut rest) {
        let start = bytes.len() - rest.len();
        let block = start..start + len as usize;
        for (place, mask) in
            block.clone().flat_map(|at| [1, 8, 0x40, 0x80, 0xff].map(|it| (at, it)))
        {
            let mut forged = bytes.clone();
            forged[place] ^= mask;
            let check = checksum(&forged[block.clone()]);
            forged[block.end..][..4].copy_from_slice(&check);
            outcomes[usize::from(read(folder.path(), &forged).is_ok())] += 1;
        }
        rest = &bytes[block.end + 4..];
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}
