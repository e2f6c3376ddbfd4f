//! The units that titles and cells state.

use std::fmt;

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// Grams, kilograms, metric tonnes, ounces or pounds.
    Mass,
    /// Litres, cubic metres, cubic feet, US gallons and the like.
    Volume,
    /// From millimetres to kilometres, feet or miles.
    Length,
    /// From milliseconds to days.
    Time,
    /// Pieces, boxes and the like, which are not told apart.
    Count,
}

impl Quantity {
    pub(super) const KINDS: usize = Quantity::Count as usize + 1;
}

/// A unit of some [`Quantity`]. It is shown as its symbol.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    quantity: Quantity,
    /// In grams, millilitres, metres or milliseconds, so that the usual factors are exact.
    size: f64,
    /// The symbol comes first.
    spellings: &'static str,
}

const fn unit(quantity: Quantity, size: f64, spellings: &'static str) -> Unit {
    Unit { quantity, size, spellings }
}

const UNITS: [Unit; 24] = [
    unit(Quantity::Mass, 1.0, "g gr gram grams gramm"),
    Unit::KILOGRAM,
    unit(Quantity::Mass, 1e6, "t ton tons tonne tonnes tonnen tonelada toneladas т тонн 吨"),
    unit(Quantity::Mass, 28.349_523_125, "oz ounce ounces"),
    unit(Quantity::Mass, 453.592_37, "lb lbs pound pounds"),
    unit(Quantity::Volume, 1.0, "ml cm3 ccm"),
    unit(Quantity::Volume, 1e3, "l ltr liter liters litre litres litro litros dm3 л"),
    unit(Quantity::Volume, 1e5, "hl"),
    unit(Quantity::Volume, 1e6, "m3 cbm м3 立方米"),
    unit(Quantity::Volume, 28_316.846_592, "ft3 cuft cft"),
    unit(Quantity::Volume, 3_785.411_784, "gal gallon gallons"),
    unit(Quantity::Length, 0.001, "mm"),
    unit(Quantity::Length, 0.01, "cm"),
    unit(Quantity::Length, 1.0, "m meter meters metre metres metros м 米"),
    Unit::KILOMETRE,
    unit(Quantity::Length, 0.3048, "ft foot feet"),
    unit(Quantity::Length, 1609.344, "mi mile miles"),
    unit(Quantity::Time, 1.0, "ms msec millisecond milliseconds"),
    Unit::SECOND,
    Unit::MINUTE,
    Unit::HOUR,
    unit(Quantity::Time, 86_400_000.0, "d days tage dias jours"),
    unit(
        Quantity::Count,
        1.0,
        "pieces piece pcs pc units items articles stuck stueck stk itens 件",
    ),
    unit(
        Quantity::Count,
        1.0,
        "boxes box cases cartons crates parcels packages colli colis pakete kisten cajas caixas cx \
         bultos unidades",
    ),
];

impl Unit {
    /// `kg`
    pub const KILOGRAM: Unit =
        unit(Quantity::Mass, 1e3, "kg kgs kilo kilos kilogram kilograms kilogramm кг 千克 公斤");
    /// `km`
    pub const KILOMETRE: Unit =
        unit(Quantity::Length, 1e3, "km kms kilometer kilometers kilometre kilometres км 公里");
    /// `s`
    pub const SECOND: Unit =
        unit(Quantity::Time, 1e3, "s sec secs second seconds sek sekunden seg segundos сек 秒");
    /// `min`
    pub const MINUTE: Unit =
        unit(Quantity::Time, 6e4, "min m mins minute minutes minuten minutos minuti мин 分钟");
    /// `h`
    pub const HOUR: Unit = unit(
        Quantity::Time,
        3.6e6,
        "h hr hrs hour hours hourly std stunde stunden horas heures ч 小时",
    );

    /// The unit of a quantity that a word in lower case spells.
    pub fn spelt(word: &str, quantity: Quantity) -> Option<Unit> {
        let is_it = |unit: &Unit| unit.spellings.split(' ').any(|spelling| spelling == word);
        UNITS.into_iter().filter(|unit| unit.quantity == quantity).find(is_it)
    }

    /// What it measures.
    pub fn quantity(self) -> Quantity {
        self.quantity
    }

    /// An amount of this unit, in another of the same quantity.
    pub fn convert(self, amount: f64, to: Unit) -> f64 {
        if self.size == to.size { amount } else { amount * self.size / to.size }
    }

    pub(super) fn all_spellings() -> impl Iterator<Item = &'static str> {
        UNITS.into_iter().flat_map(|unit| unit.spellings.split(' '))
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.spellings.split(' ').next().unwrap_or_default())
    }
}
