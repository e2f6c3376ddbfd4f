//! Whom a link's `allowed_uses` let in.

use crate::network::rules::Profile;

/// Most files know no trucks, so what is open to cars is open to them too.
const CARS: &str = "auto all car cars automobile sov motor vehicle vehicles drive";
const TRUCKS: &str = "truck trucks hgv freight lorry heavy";
const OTHERS: &str = "walk walking ped pedestrian foot bike bicycle cycle bus transit rail railway \
                      tram lrt ferry aeroway hov hov2 hov3 taxi none";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Uses {
    pub plain: bool,
    pub cars: bool,
    trucks: bool,
    /// Some word is of no known use.
    has_strangers: bool,
}

impl Uses {
    pub const ALL: Uses = Uses { plain: true, cars: true, trucks: true, has_strangers: false };

    pub fn read(text: &str) -> Uses {
        let text = text.to_lowercase();
        let words = || text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let is_among = |word: &str, known: &str| known.split_whitespace().any(|it| it == word);
        Uses {
            plain: words().any(|word| word == "auto" || word == "all"),
            cars: words().any(|word| is_among(word, CARS)),
            trucks: words().any(|word| is_among(word, TRUCKS)),
            has_strangers: words().any(|word| !is_among(word, OTHERS)),
        }
    }

    pub fn have_vehicles(self) -> bool {
        self.cars || self.trucks
    }

    /// Whether the link is closed to a profile for a reason that its user may not expect.
    pub fn are_doubtful_for(self, profile: Profile) -> bool {
        let is_understood =
            if profile == Profile::Plain { self.plain } else { self.have_vehicles() };
        self.has_strangers && !is_understood
    }

    pub fn words_for(profile: Profile) -> &'static str {
        match profile {
            Profile::Plain => "auto and all",
            Profile::Car => "auto, all and car",
            Profile::Truck | Profile::Van => "auto, all, car and truck",
        }
    }
}
