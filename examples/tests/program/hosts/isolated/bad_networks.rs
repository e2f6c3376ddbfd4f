//! Four hosts on machines of their own, with a network that loses, delays and parts.

use std::time::Instant;

use super::network::{MACHINES, Network, ip};
use crate::hosts::processes::{TIMEOUT, assert_in_time};
use crate::hosts::site::{FREIGHT, LAST_TIME, Site, complete};

#[test]
#[ignore = "needs root and nftables"]
fn packet_loss_does_not_change_the_result() {
    let (network, scenario) =
        (Network::new(Site::weser()), "freight --set=orders=100 --set=offers=0");
    (0..MACHINES).for_each(|machine| network.lose(machine, 5));
    network.start_run(scenario).complete();
    network.enclave.site.assert_one_thread_result(scenario);
    let dropped: u64 = (0..MACHINES).map(|machine| network.dropped(machine)).sum();
    assert!(dropped >= 20, "only {dropped} packets were dropped");
}

#[test]
#[ignore = "needs root, vde-switch and vde-wirefilter"]
fn jittered_delay_does_not_change_the_result() {
    let (network, scenario) = (Network::new(Site::troubles()), "steady --set=steps=50");
    (1..MACHINES).for_each(|machine| network.delay(machine));
    network.start_run(scenario).complete();
    network.enclave.site.assert_one_thread_result(scenario);

    for machine in 1..MACHINES {
        let pings = network.run(0, &format!("ping -c 10 -i 0.05 -w 30 {}", ip(machine)));
        let figures = pings.rsplit_once("= ").expect(&pings).1.split('/');
        let [least, _, most] =
            figures.take(3).map(|ms| ms.parse().unwrap()).collect::<Vec<f64>>()[..]
        else {
            panic!("{pings}")
        };
        assert!(least >= 29.0 && most - least >= 1.0, "no jittered delay: {pings}");
    }
}

#[test]
#[ignore = "needs root"]
fn a_partition_of_three_seconds_does_not_change_the_result() {
    let network = Network::new(Site::troubles());
    let site = &network.enclave.site;
    site.raise("slow");
    let mut run = network.start_run("steady");
    site.await_rows(&mut run.controller);
    assert!(network.part(2, 3) > 0, "the partition dropped nothing");
    site.lower("slow");
    run.complete();
    site.assert_one_thread_result("steady");
}

fn cut_off_for_good(machine: usize, message: &str) {
    let network = Network::new(Site::troubles());
    let site = &network.enclave.site;
    site.raise("slow");
    let mut run = network.start_run(&format!("steady {TIMEOUT}"));
    site.await_rows(&mut run.controller);
    network.cut_off(machine);
    let began = Instant::now();
    for (place, process) in run.processes().into_iter().enumerate() {
        // To the one that is cut off, it is the others who are lost.
        let message = if place == machine { "error: lost " } else { message };
        process.finish().expect(1).saying(message).saying(LAST_TIME);
    }
    assert_in_time(began);
    site.results().assert_broken_off("failed", &site.reference("steady"));
}

#[test]
#[ignore = "needs root"]
fn a_host_is_cut_off_for_good() {
    cut_off_for_good(2, &format!("error: lost host 1 ({}:", ip(2)));
}

#[test]
#[ignore = "needs root"]
fn the_controller_is_cut_off_for_good() {
    cut_off_for_good(0, &format!("error: lost the controller ({}:7400)", ip(0)));
}

#[test]
#[ignore = "needs root"]
fn one_host_joins_by_loopback_and_the_others_from_afar() {
    let network = Network::new(Site::weser());
    for (listen, loopback) in [("0.0.0.0", "127.0.0.1"), ("[::]", "127.0.0.1"), ("[::]", "[::1]")] {
        let controller = format!(
            "weser controller {FREIGHT} '--listen={listen}:7400' --hosts=4 --out=out --overwrite"
        );
        let host = |machine| {
            let name = if machine == 0 { loopback.to_owned() } else { ip(0) };
            network.start(machine, &format!("weser host '--join={name}:7400'"))
        };
        complete([network.start(0, &controller), host(0), host(1), host(2), host(3)]);
        network.enclave.site.assert_one_thread_result(FREIGHT);
    }
}
