//! A coarse division of the sites, by which orders find nearby trucks. It needs no coordinates.

use super::{Map, Mobility, Place};
use crate::parallel::Workers;

const MOST_ZONES: usize = 256;
const ZONES_A_THREAD: usize = 100;

pub(crate) type Zone = u8;

pub(crate) struct Zones {
    of_sites: Vec<Zone>,
    /// For each zone, all zones from the nearest to the farthest.
    by_nearness: Vec<Vec<Zone>>,
}

impl Zones {
    /// The centres are a sample of the sites, so zones are small where sites are dense.
    pub fn new(map: &Map) -> Zones {
        let (travel, sites) = (map.open(Mobility::USUAL), map.sites());
        let count = sites.min(MOST_ZONES);
        let centre = |zone: Zone| Place((usize::from(zone) * sites / count) as u32);
        let all = || (0..count).map(|zone| zone as Zone);
        let minutes_to = |place: Place| {
            let travel = &travel;
            all().map(move |zone| (travel.hop(centre(zone), place).minutes, zone))
        };
        let zone_of = |site| {
            let nearest =
                minutes_to(Place(site as u32)).min_by(|one, other| one.0.total_cmp(&other.0));
            nearest.map_or(0, |(_, zone)| zone)
        };
        let around = |(): &mut (), &zone: &Zone| {
            let mut zones: Vec<_> = minutes_to(centre(zone)).collect();
            zones.sort_by(|one, other| one.0.total_cmp(&other.0));
            zones.into_iter().map(|(_, zone)| zone).collect()
        };
        let of_sites = match map {
            Map::Direct(_) => (0..sites).map(zone_of).collect(),
            Map::Roads(roads) => {
                let nearest = roads.nearest_of(&Vec::from_iter(all().map(centre)));
                nearest.into_iter().map(|zone| zone.unwrap_or(0) as Zone).collect()
            }
        };
        let by_nearness = Workers::new().map(&Vec::from_iter(all()), ZONES_A_THREAD, around);
        Zones { of_sites, by_nearness }
    }

    pub fn count(&self) -> usize {
        self.by_nearness.len()
    }

    /// A junction has none.
    pub fn of(&self, place: Place) -> Option<Zone> {
        self.of_sites.get(place.0 as usize).copied()
    }

    pub fn around(&self, site: Place) -> &[Zone] {
        &self.by_nearness[usize::from(self.of_sites[site.0 as usize])]
    }
}
