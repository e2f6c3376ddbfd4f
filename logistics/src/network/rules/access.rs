//! The hierarchy of access tags, one-way streets, barriers, and whom a turn restriction binds.

use super::tags::{Direction, Tags, parts};
use super::{Class, Profile, RoadUser};

/// These can be opened, or are in nobody's way. Any other barrier stops a vehicle.
const PASSABLE_BARRIERS: [&str; 14] = [
    "no",
    "entrance",
    "arch",
    "gate",
    "lift_gate",
    "swing_gate",
    "sliding_gate",
    "sliding_beam",
    "bump_gate",
    "toll_booth",
    "border_control",
    "sally_port",
    "cattle_grid",
    "height_restrictor",
];

/// From the freest to the strictest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Access {
    Open,
    /// Only for getting to or from a place there.
    Destination,
    Closed,
}

/// A key of the hierarchy.
#[derive(Clone, Copy)]
struct Mode {
    key: &'static str,
    /// A ban on lighter vehicles holds for heavier ones too, and a permission does not.
    only_restricts: bool,
}

const fn own(key: &'static str) -> Mode {
    Mode { key, only_restricts: false }
}

const fn lighter(key: &'static str) -> Mode {
    Mode { key, only_restricts: true }
}

/// The keys that speak of a road user, from the most specific on. `access` comes after them all.
fn modes(user: &RoadUser) -> &'static [Mode] {
    const TRUCK: [Mode; 5] =
        [own("hgv"), lighter("goods"), lighter("motorcar"), own("motor_vehicle"), own("vehicle")];
    const VAN: [Mode; 4] = [own("goods"), own("motorcar"), own("motor_vehicle"), own("vehicle")];
    match user.profile {
        _ if user.is_heavy() => &TRUCK,
        Profile::Car => &VAN[1..],
        _ => &VAN,
    }
}

pub(super) fn of_road(tags: &Tags, user: &RoadUser, direction: Direction) -> Access {
    let is_impassable = tags.affirms("impassable") || tags.get("smoothness") == Some("impassable");
    let class = Class::of(tags);
    if is_impassable || !is_driven(tags, class, user, direction) {
        return Access::Closed;
    }
    let of_vehicles = of_vehicles(tags, user, direction);
    let of_all = tags.toward("access", direction).and_then(read);
    let usual = match class {
        Class::NoRoad => return Access::Closed,
        // A ferry is often mapped with no word of vehicles, which then it may not carry.
        Class::Ferry if !has_a_road_class(tags) => {
            // One that carries cars is taken to carry trucks too, unless it says otherwise.
            let carries_cars = tags.get("motorcar").and_then(read) == Some(Access::Open);
            if carries_cars { Access::Open } else { Access::Closed }
        }
        Class::Reserved => Access::Closed,
        _ if tags.get("service") == Some("emergency_access") => Access::Closed,
        _ => Access::Open,
    };
    of_vehicles.unwrap_or(usual.max(of_all.unwrap_or(Access::Open)))
}

pub(super) fn of_node(tags: &Tags, user: &RoadUser) -> Access {
    let is_blocked = match tags.get("barrier") {
        None => false,
        Some("kerb") => tags.get("kerb") == Some("raised"),
        Some(barrier) => !PASSABLE_BARRIERS.contains(&barrier) || tags.affirms("locked"),
    };
    let usual = if is_blocked { Access::Closed } else { Access::Open };
    let of_all = tags.get("access").and_then(read).unwrap_or(Access::Open);
    of_vehicles(tags, user, Direction::Forward).unwrap_or(usual.max(of_all))
}

pub(super) fn restriction<'a>(tags: &'a Tags, user: &RoadUser) -> Option<&'a str> {
    let modes = modes(user);
    let is_own = |key: &str| modes.iter().any(|mode| mode.key == key && !mode.only_restricts);
    let mut exceptions = tags.get("except").into_iter().flat_map(|it| it.split([';', ',']));
    if exceptions.any(|key| is_own(key.trim())) {
        return None;
    }
    // An older spelling names the vehicles in the relation's type.
    let addressed = tags.get("type").and_then(|kind| kind.strip_prefix("restriction:"));
    if addressed.is_some_and(|key| modes.iter().all(|mode| mode.key != key)) {
        return None;
    }
    let specific = modes.iter().find_map(|mode| tags.qualified(&["restriction", mode.key]));
    let value = specific.or_else(|| tags.get("restriction"))?;
    let is_a_ban = value.starts_with("no_") || value.starts_with("only_");
    (is_a_ban && !value.ends_with("_on_red")).then_some(value)
}

/// What the most specific key for vehicles says, if any does.
fn of_vehicles(tags: &Tags, user: &RoadUser, direction: Direction) -> Option<Access> {
    let mut floor = None;
    for mode in modes(user) {
        match tags.toward(mode.key, direction).and_then(read) {
            Some(Access::Closed) => return Some(Access::Closed),
            Some(Access::Destination) if mode.only_restricts => floor = Some(Access::Destination),
            Some(access) if !mode.only_restricts => {
                // Deliveries are let in by the tag for vans, where all else is kept out.
                return Some(floor.unwrap_or(access));
            }
            _ => {}
        }
    }
    floor
}

/// Whether `ferry` names the class of the roads that it joins.
fn has_a_road_class(tags: &Tags) -> bool {
    tags.get("ferry").is_some_and(|class| Class::called(class).is_public_road())
}

fn is_driven(tags: &Tags, class: Class, user: &RoadUser, direction: Direction) -> bool {
    let own_modes = modes(user).iter().filter(|mode| !mode.only_restricts);
    let mut specific = own_modes.filter_map(|mode| tags.qualified(&["oneway", mode.key]));
    let is_forward = direction == Direction::Forward;
    match specific.next().or_else(|| tags.get("oneway")) {
        Some("yes" | "true" | "1") => is_forward,
        Some("-1" | "reverse") => !is_forward,
        // Its direction follows a timetable that the file does not have.
        Some("reversible") => false,
        Some(_) => true,
        None => {
            let is_a_ring = matches!(tags.get("junction"), Some("roundabout" | "circular"));
            is_forward || !(class == Class::Motorway || is_a_ring)
        }
    }
}

fn read(value: &str) -> Option<Access> {
    parts(value).filter_map(|part| part.split(';').filter_map(read_word).min()).max()
}

fn read_word(word: &str) -> Option<Access> {
    match word.trim() {
        "" | "unknown" => None,
        "yes" | "true" | "1" | "permissive" | "designated" | "official" | "public" => {
            Some(Access::Open)
        }
        "destination" | "delivery" | "customers" | "customer" | "local" | "discouraged" => {
            Some(Access::Destination)
        }
        _ => Some(Access::Closed),
    }
}
