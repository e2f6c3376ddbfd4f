//! Machines on one bridge within an enclave, each a network namespace, and faults between them.

use super::enclave::Enclave;
use crate::hosts::site::{Run, Site};
use crate::support::Process;

/// Machine 0 is the controller's, and host N is on machine N + 1.
pub const MACHINES: usize = 5;

pub struct Network {
    pub enclave: Enclave,
}

/// From the range that is set aside for benchmarks. No route leads out of the enclave anyway.
pub fn ip(machine: usize) -> String {
    format!("198.18.0.{}", machine + 1)
}

impl Network {
    pub fn new(site: Site) -> Network {
        let network = Network { enclave: Enclave::new(site) };
        network.enclave.run("ip link add switch up type bridge");
        for machine in 0..MACHINES {
            let (name, ip) = (format!("machine{machine}"), ip(machine));
            network.enclave.run(&format!(
                "ip netns add {name}
                ip link add port{machine} up master switch type veth peer name eth0 netns {name}
                ip -n {name} address add {ip}/24 dev eth0
                ip -n {name} link set eth0 up
                ip -n {name} link set lo up"
            ));
        }
        network
    }

    pub fn start(&self, machine: usize, line: &str) -> Process {
        self.enclave.start(&format!("exec ip netns exec machine{machine} {line}"))
    }

    #[track_caller]
    pub fn run(&self, machine: usize, line: &str) -> String {
        self.start(machine, line).finish().expect(0).stdout
    }

    /// Starts a controller that writes to `out`, and four hosts.
    pub fn start_run(&self, arguments: &str) -> Run {
        let address = format!("{}:7400", ip(0));
        let line = format!("weser controller {arguments} --listen={address} --hosts=4 --out=out");
        let host = |rank: usize| {
            self.start(rank + 1, &format!("weser host --join={address} --rank={rank}"))
        };
        Run { controller: self.start(0, &line), hosts: (0..4).map(host).collect(), address }
    }

    /// Drops this share of the datagrams that reach a machine.
    pub fn lose(&self, machine: usize, percent: u32) {
        let chain = "chain arriving { type filter hook input priority 0;";
        let rule = format!("meta l4proto udp numgen random mod 100 < {percent} counter drop");
        self.run(machine, &format!("nft 'table inet faults {{ {chain} {rule}; }}; }}'"));
    }

    /// How many datagrams `lose` has dropped.
    pub fn dropped(&self, machine: usize) -> u64 {
        let rules = self.run(machine, "nft list ruleset");
        rules.split("packets ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
    }

    /// Takes a machine off the bridge, which it does not notice. That parts all its links in one
    /// step, where rules on each machine would take seconds under load.
    pub fn cut_off(&self, machine: usize) {
        self.enclave.run(&format!("ip link set port{machine} nomaster"));
    }

    /// Cuts a machine off for a while, and gives how many packets it sent in vain meanwhile.
    pub fn part(&self, machine: usize, seconds: u32) -> u64 {
        let count = format!("awk '$1 == \"port{machine}:\" {{ print $3 }}' /proc/net/dev");
        let sent = self.enclave.run(&format!(
            "ip link set port{machine} nomaster
            before=$({count})
            sleep {seconds}
            echo $(($({count}) - before))
            ip link set port{machine} master switch"
        ));
        sent.trim().parse().unwrap()
    }

    /// Delays a machine's link, both ways, by 20 ms give or take 5. Not every kernel has netem, so
    /// the link is led through a program.
    pub fn delay(&self, machine: usize) {
        let (near, far) = (format!("near{machine}"), format!("far{machine}"));
        self.enclave.run(&format!(
            "ip tuntap add {near} mode tap
            ip tuntap add {far} mode tap
            ip link add detour{machine} up type bridge
            ip link set port{machine} master detour{machine}
            ip link set {near} up master detour{machine}
            ip link set {far} up master switch
            vde_switch --daemon --hub --tap {near} --sock /run/{near}
            setsid -f sh -c 'sleep infinity | wirefilter -v /run/{near}:tap://{far} -d 20+5'"
        ));
    }
}
