//! A small day on which much goes wrong, drawn from a seed.

use std::collections::BTreeMap;

use weser::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Day, add};

const SIDE: u64 = 4;
const SPACING: u64 = 3000;
pub const NEVER: u64 = 1_000_000;
/// From the first minute to the second, all roads take this many times as long.
pub const RUSH: (f64, f64, f64) = (510.0, 600.0, 1.7);

/// Times are minutes, and nodes are numbered row by row.
#[derive(Default)]
pub struct MadeUpDay {
    seed: u64,
    /// The kilometres and the km/h of each directed link.
    pub links: BTreeMap<[u64; 2], (u64, u64)>,
    pub orders: Vec<Order>,
    pub trucks: Vec<Truck>,
    /// Each of one directed link, from when and until when.
    pub closures: Vec<([u64; 2], u64, u64)>,
}

pub struct Order {
    pub nodes: [u64; 2],
    pub load: u64,
    pub release: u64,
    pub windows: [(u64, u64); 2],
    pub cancelled_at: Option<u64>,
}

pub struct Truck {
    pub depot: u64,
    pub capacity: u64,
    pub shift_start: u64,
    /// When, and with what repair.
    pub breakdown: Option<(u64, Option<u64>)>,
}

pub fn node_at(x: f64, y: f64) -> Option<u64> {
    let [column, row] = [x, y].map(|metres| metres / SPACING as f64);
    (column.fract() == 0.0 && row.fract() == 0.0).then(|| row as u64 * SIDE + column as u64)
}

impl MadeUpDay {
    pub fn new(seed: u64) -> MadeUpDay {
        let mut draws = 0_u64;
        let mut below = |limit: u64| {
            draws += 1;
            xxh3_64_with_seed(&draws.to_le_bytes(), seed) % limit
        };
        let mut day = MadeUpDay { seed, ..MadeUpDay::default() };
        // Few roads run north, so that closures often cut something off.
        for node in 0..SIDE * SIDE {
            let east = (node % SIDE + 1 < SIDE).then_some(node + 1);
            let has_north = node + SIDE < SIDE * SIDE && (node % SIDE == 1 || below(3) == 0);
            for next in east.into_iter().chain(has_north.then_some(node + SIDE)) {
                let link = (3 + below(3), 30 + 10 * below(4));
                day.links.extend([([node, next], link), ([next, node], link)]);
            }
        }
        let is_booked_ahead = below(3) == 0;
        for _ in 0..16 {
            let (pickup, opens) = (below(SIDE * SIDE), 480 + below(240));
            let nodes = [pickup, (pickup + 1 + below(SIDE * SIDE - 1)) % (SIDE * SIDE)];
            let closes = if below(5) == 0 { NEVER } else { opens + 20 + below(120) };
            day.orders.push(Order {
                nodes,
                load: 1 + below(6),
                release: if is_booked_ahead { 0 } else { opens - below(120) },
                windows: [(opens, closes), (opens + below(60), closes + 60 + below(120))],
                cancelled_at: (below(5) == 0).then(|| opens - 40 + below(80)),
            });
        }
        for _ in 0..4 {
            let repair = (below(2) == 0).then(|| 5 + below(120));
            day.trucks.push(Truck {
                depot: below(SIDE * SIDE),
                capacity: 5 + below(8),
                shift_start: 450 + below(60),
                breakdown: (below(3) == 0).then(|| (480 + below(300), repair)),
            });
        }
        for _ in 0..below(7) {
            let &[from, to] = day.links.keys().nth(below(day.links.len() as u64) as usize).unwrap();
            let at = 450 + below(330);
            let until = if below(4) == 0 { NEVER } else { at + 1 + below(120) };
            day.closures.push(([from, to], at, until));
            day.closures.extend((below(3) > 0).then_some(([to, from], at, until)));
        }
        day
    }

    /// Whether a bundle takes so long that a truck which is cut off may stand for its outcome.
    pub fn is_slow(&self) -> bool {
        self.seed % 4 >= 2
    }

    /// The files have to outlive the scenario's runs.
    pub(super) fn scenario(&self, dispatch: &str, loss: f64) -> (Day, Scenario) {
        let files = self.files();
        let latency = ["2s", "10s", "40s", "3min"][self.seed as usize % 4];
        let closures = self.closures.iter().map(|&([from, to], at, until)| {
            let until = if until == NEVER { String::new() } else { format!(",until='{until}min'") };
            format!("{{from={from},to={to},one_way=true,at='{at}min'{until}}}")
        });
        let breakdowns = self.trucks.iter().enumerate().filter_map(|(id, truck)| {
            let (at, repair) = truck.breakdown?;
            let repair = repair.map_or(String::new(), |span| format!(",repair='{span}min'"));
            Some(format!("{{truck={id},at='{at}min'{repair}}}"))
        });
        let cancellations = self.orders.iter().enumerate().filter_map(|(id, order)| {
            Some(format!("{{order={id},at='{}min'}}", order.cancelled_at?))
        });
        let list = |items: Vec<String>| format!("[{}]", items.join(","));
        let scenario = files.scenario(move |world, params| {
            world.lose_messages(loss);
            add(world, &params).map(drop)
        });
        let scenario = scenario
            .seed(self.seed)
            .set("time.latency", format!("{{min='1s',mean='{latency}'}}"))
            .set("dispatch", dispatch)
            .set("offers", 4)
            .set("travel_spread", [0.0, 0.2, 0.6][self.seed as usize % 3])
            .set("slowdown", format!("{{'08:30'={},'10:00'=1}}", RUSH.2))
            .set("closures", list(closures.collect()))
            .set("breakdowns", list(breakdowns.collect()))
            .set("cancellations", list(cancellations.collect()));
        (files, scenario)
    }

    fn files(&self) -> Day {
        let mut nodes = "node_id,x_coord,y_coord\n".to_owned();
        for id in 0..SIDE * SIDE {
            nodes += &format!("{id},{},{}\n", id % SIDE * SPACING, id / SIDE * SPACING);
        }
        let mut links = "from_node_id,to_node_id,length,free_speed\n".to_owned();
        for ([from, to], (length, speed)) in &self.links {
            links += &format!("{from},{to},{length},{speed}\n");
        }
        let mut orders =
            "id,pickup,delivery,load,release_min,pickup_earliest_min,pickup_latest_min,\
            delivery_earliest_min,delivery_latest_min,pickup_service,delivery_service\n"
                .to_owned();
        for (id, Order { nodes: [from, to], load, release, windows, .. }) in
            self.orders.iter().enumerate()
        {
            let [first, second] = windows.map(|(opens, closes)| match closes {
                NEVER.. => format!("{opens},"),
                _ => format!("{opens},{closes}"),
            });
            orders += &format!("{id},{from},{to},{load},{release},{first},{second},4min,3min\n");
        }
        let mut fleet = "id,depot,capacity,shift_start_min,shift_end,fixed_cost\n".to_owned();
        for (id, Truck { depot, capacity, shift_start, .. }) in self.trucks.iter().enumerate() {
            fleet += &format!("{id},{depot},{capacity},{shift_start},18:00,20\n");
        }
        Day::on(&nodes, &links, &orders, &fleet)
    }
}
