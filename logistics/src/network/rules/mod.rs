//! Who may drive on a road, which way and how fast, by OpenStreetMap's tags.

mod access;
mod class;
mod limits;
mod speed;
mod tags;

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

pub(crate) use access::Access;
pub(crate) use class::Class;
pub(crate) use limits::Size;
pub(crate) use speed::{USUAL_SPEED, metres_a_second};
pub(crate) use tags::{Direction, Tags};

use crate::lines::excerpt;

/// A vehicle over this many tonnes is a heavy goods vehicle.
const HEAVIEST_VAN: f64 = 3.5;

/// A kind of vehicle, whose rules of the road hold on a [`Network`](super::Network).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub enum Profile {
    /// Unless told otherwise it weighs 18 t, and is 3.8 m high, 2.5 m wide and 10 m long.
    #[default]
    Truck,
    /// Unless told otherwise it weighs 3.5 t, and is 2.6 m high, 2 m wide and 6 m long.
    Van,
    /// Unless told otherwise it weighs 1.8 t, and is 1.6 m high, 1.8 m wide and 4.5 m long.
    Car,
    /// It heeds one-way streets and speed limits in km/h, and no other rule.
    Plain,
}

/// A vehicle, as far as the rules of the road ask about it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoadUser {
    pub profile: Profile,
    pub size: Size,
}

/// What all the stretches of one kind have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Road {
    pub tags: Tags,
    /// Whether the plain profile drives it forward, and whether backward.
    pub plain: [bool; 2],
    pub timing: Timing,
}

/// Where the travel times of a road come from. The plain profile always takes those of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Timing {
    /// They hold for every vehicle.
    Stated,
    /// They are a car's, and a truck may be slower.
    OfCars,
    FromTags,
}

/// How a road user gets along a road in one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Passage {
    pub access: Access,
    /// Whether it takes at least the time that the file states.
    pub keeps_stated_time: bool,
    /// In metres a second.
    pub top_speed: f64,
}

impl RoadUser {
    /// One of the usual size.
    pub fn new(profile: Profile) -> RoadUser {
        let size = match profile {
            Profile::Truck => Size { weight: 18.0, height: 3.8, width: 2.5, length: 10.0 },
            Profile::Van => Size { weight: HEAVIEST_VAN, height: 2.6, width: 2.0, length: 6.0 },
            Profile::Car | Profile::Plain => {
                Size { weight: 1.8, height: 1.6, width: 1.8, length: 4.5 }
            }
        };
        RoadUser { profile, size }
    }

    pub fn passage(&self, road: &Road, direction: Direction) -> Passage {
        if self.profile == Profile::Plain {
            let access = if road.plain[direction as usize] { Access::Open } else { Access::Closed };
            return Passage { access, keeps_stated_time: true, top_speed: f64::INFINITY };
        }
        let tags = &road.tags;
        let access = access::of_road(tags, self, direction);
        let top_speed = match road.timing {
            Timing::Stated => f64::INFINITY,
            Timing::OfCars => speed::top_speed(tags, self, direction),
            Timing::FromTags => speed::on_road(tags, self, direction),
        };
        Passage {
            access: access.max(limits::access(tags, self, direction)),
            keeps_stated_time: road.timing != Timing::FromTags,
            top_speed: metres_a_second(top_speed),
        }
    }

    /// Whether it may pass a node with these tags.
    pub fn access_at(&self, node: &Tags) -> Access {
        if self.profile == Profile::Plain {
            return Access::Open;
        }
        access::of_node(node, self).max(limits::access(node, self, Direction::Forward))
    }

    /// What a turn restriction with these tags asks of it, such as `no_left_turn`.
    pub fn restriction<'a>(&self, relation: &'a Tags) -> Option<&'a str> {
        if self.profile == Profile::Plain {
            return None;
        }
        access::restriction(relation, self)
    }

    /// The law goes by weight, whatever a vehicle is called.
    fn is_heavy(&self) -> bool {
        self.profile != Profile::Car && self.size.weight > HEAVIEST_VAN
    }
}

impl Road {
    /// One that is open to all.
    pub fn open(is_two_way: bool) -> Road {
        let tags = Tags::from_iter((!is_two_way).then_some(("oneway", "yes")));
        Road { tags, plain: [true, is_two_way], timing: Timing::Stated }
    }

    /// Whether any vehicle might drive on a way with these tags, or would but for its signs.
    pub fn is_for_vehicles(tags: &Tags) -> bool {
        let is_open = |profile| {
            let user = RoadUser::new(profile);
            Direction::BOTH.iter().any(|&it| access::of_road(tags, &user, it) != Access::Closed)
        };
        Class::of(tags).is_public_road()
            || [Profile::Truck, Profile::Van, Profile::Car].into_iter().any(is_open)
    }
}

impl Passage {
    pub fn seconds(&self, metres: f64, stated_seconds: f64) -> f64 {
        let at_top_speed = metres / self.top_speed;
        if self.keeps_stated_time { stated_seconds.max(at_top_speed) } else { at_top_speed }
    }
}

impl fmt::Display for RoadUser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Size { weight, height, width, length } = self.size;
        match self.profile {
            Profile::Plain => f.write_str("the plain profile"),
            profile => write!(
                f,
                "a {profile} of {weight} t that is {height} m high, {width} m wide and {length} m \
                 long"
            ),
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Profile::Truck => "truck",
            Profile::Van => "van",
            Profile::Car => "car",
            Profile::Plain => "plain",
        })
    }
}

impl FromStr for Profile {
    type Err = String;

    fn from_str(text: &str) -> Result<Profile, String> {
        match text.trim().to_lowercase().as_str() {
            "truck" | "lorry" | "hgv" | "lkw" => Ok(Profile::Truck),
            "van" | "lcv" | "transporter" => Ok(Profile::Van),
            "car" | "pkw" => Ok(Profile::Car),
            "plain" => Ok(Profile::Plain),
            _ => Err(format!("`{}` is none of: truck, van, car, plain", excerpt(text))),
        }
    }
}

impl TryFrom<String> for Profile {
    type Error = String;

    fn try_from(text: String) -> Result<Profile, String> {
        text.parse()
    }
}
