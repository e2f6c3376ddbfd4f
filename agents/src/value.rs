//! The value of a variable that agents share.

use std::cmp::Ordering;
use std::fmt;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// The value of a variable of the [`shared_state`](crate::shared_state) or of a [`space`](crate::space).
/// Integers, floats, `bool`, text and pairs of floats turn into one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A whole number.
    Whole(i64),
    /// Any finite number.
    Real(f64),
    /// True or false.
    Flag(bool),
    /// Text.
    Text(String),
    /// An x and a y.
    Point(f64, f64),
}

impl Value {
    /// The number, if it is a whole one.
    pub fn whole(&self) -> Option<i64> {
        if let Value::Whole(number) = *self { Some(number) } else { None }
    }

    /// The number, whole or not.
    pub fn real(&self) -> Option<f64> {
        match *self {
            Value::Whole(number) => Some(number as f64),
            Value::Real(number) => Some(number),
            _ => None,
        }
    }

    /// The truth, if it is a flag.
    pub fn flag(&self) -> Option<bool> {
        if let Value::Flag(truth) = *self { Some(truth) } else { None }
    }

    /// The text, if it is any.
    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = self { Some(text) } else { None }
    }

    /// The x and y, if it is a point.
    pub fn point(&self) -> Option<(f64, f64)> {
        if let Value::Point(x, y) = *self { Some((x, y)) } else { None }
    }

    /// The same as a value of the kind of `example`, or why it is none. A whole number serves as a real.
    pub(crate) fn like(self, example: &Value) -> Result<Value, String> {
        match (self, example) {
            (Value::Whole(number), Value::Real(_)) => Ok(Value::Real(number as f64)),
            (value @ (Value::Real(x) | Value::Point(x, _)), _)
            | (value @ Value::Point(_, x), _)
                if !x.is_finite() =>
            {
                Err(format!("{value} is not finite"))
            }
            (value, _) if std::mem::discriminant(&value) == std::mem::discriminant(example) => {
                Ok(value)
            }
            (value, _) => {
                Err(format!("it holds {}, and {value} is {}", example.kind(), value.kind()))
            }
        }
    }

    fn kind(&self) -> &'static str {
        match self {
            Value::Whole(_) => "a whole number",
            Value::Real(_) => "a real number",
            Value::Flag(_) => "a flag",
            Value::Text(_) => "text",
            Value::Point(..) => "a point",
        }
    }

    /// Of two values of one kind. Points are only equal or not.
    pub(crate) fn compare(&self, other: &Value) -> Option<Ordering> {
        match (self, other) {
            (Value::Whole(one), Value::Whole(other)) => Some(one.cmp(other)),
            (Value::Real(one), Value::Real(other)) => one.partial_cmp(other),
            (Value::Flag(one), Value::Flag(other)) => Some(one.cmp(other)),
            (Value::Text(one), Value::Text(other)) => Some(one.cmp(other)),
            _ => (self == other).then_some(Ordering::Equal),
        }
    }

    /// This plus `sign` times the other, if both are numbers of one kind and that is one too.
    pub(crate) fn plus(&self, sign: i8, other: &Value) -> Option<Value> {
        match (self, other) {
            (Value::Whole(one), Value::Whole(other)) => {
                one.checked_add(other.checked_mul(sign.into())?).map(Value::Whole)
            }
            (Value::Real(one), Value::Real(other)) => {
                Some(one + f64::from(sign) * other).filter(|sum| sum.is_finite()).map(Value::Real)
            }
            _ => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Whole(number) => write!(f, "{number}"),
            Value::Real(number) => write!(f, "{number:?}"),
            Value::Flag(truth) => write!(f, "{truth}"),
            Value::Text(text) => write!(f, "{text:?}"),
            Value::Point(x, y) => write!(f, "({x}, {y})"),
        }
    }
}

macro_rules! conversions {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Value {
                Value::$variant(value.into())
            }
        }
    )*};
}

conversions!(i32 => Whole, u32 => Whole, i64 => Whole, f64 => Real, bool => Flag, &str => Text, String => Text);

impl From<(f64, f64)> for Value {
    fn from((x, y): (f64, f64)) -> Value {
        Value::Point(x, y)
    }
}

/// By hand, since an untagged enum would copy each value and try it as every kind in turn.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a flag, text or a point")
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Value, E> {
        i64::try_from(number).map(Value::Whole).map_err(E::custom)
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(truth.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut pair: A) -> Result<Value, A::Error> {
        let point = pair.next_element::<f64>()?.zip(pair.next_element()?);
        point.map(Value::from).ok_or_else(|| de::Error::invalid_length(1, &self))
    }
}

/// A number that the seed and these words decide, for settling ties alike everywhere.
pub(crate) fn lot<const N: usize>(seed: u64, words: [u64; N]) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(words.map(u64::to_le_bytes).as_flattened(), seed)
}
