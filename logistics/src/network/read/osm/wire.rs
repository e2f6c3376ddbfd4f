//! As much of Protocol Buffers' encoding as OpenStreetMap's PBF needs.

/// The bytes are no such message.
#[derive(Debug)]
pub(super) struct Malformed;

/// The fields of a message that are still to be read.
pub(super) struct Message<'a>(pub &'a [u8]);

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Number(u64),
    Bytes(&'a [u8]),
}

impl<'a> Message<'a> {
    /// The next field, after its number.
    pub fn field(&mut self) -> Result<Option<(u64, Value<'a>)>, Malformed> {
        if self.0.is_empty() {
            return Ok(None);
        }
        let key = self.varint()?;
        let length = match key % 8 {
            0 => return Ok(Some((key / 8, Value::Number(self.varint()?)))),
            1 => 8,
            2 => self.varint()?,
            5 => 4,
            _ => return Err(Malformed),
        };
        Ok(Some((key / 8, Value::Bytes(self.take(length)?))))
    }

    pub fn take(&mut self, length: u64) -> Result<&'a [u8], Malformed> {
        let length = usize::try_from(length).map_err(|_| Malformed)?;
        self.0.split_off(..length).ok_or(Malformed)
    }

    #[inline]
    fn varint(&mut self) -> Result<u64, Malformed> {
        let mut number = 0;
        for (index, &byte) in self.0.iter().take(10).enumerate() {
            number |= u64::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                self.0 = &self.0[index + 1..];
                return Ok(number);
            }
        }
        Err(Malformed)
    }
}

impl<'a> Value<'a> {
    pub fn number(self) -> Result<u64, Malformed> {
        if let Value::Number(number) = self { Ok(number) } else { Err(Malformed) }
    }

    pub fn bytes(self) -> Result<&'a [u8], Malformed> {
        if let Value::Bytes(bytes) = self { Ok(bytes) } else { Err(Malformed) }
    }

    /// A list of numbers comes packed into one field, or as a field for each.
    pub fn append_to(self, numbers: &mut Vec<u64>) -> Result<(), Malformed> {
        match self {
            Value::Number(number) => numbers.push(number),
            Value::Bytes(bytes) => {
                let mut packed = Message(bytes);
                while !packed.0.is_empty() {
                    numbers.push(packed.varint()?);
                }
            }
        }
        Ok(())
    }
}

/// A signed number, which has its sign in the lowest bit.
fn signed(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}

/// The numbers that these are the signed differences of.
pub(super) fn running_sums(differences: &[u64]) -> impl Iterator<Item = i64> {
    differences.iter().scan(0_i64, |sum, &difference| {
        *sum = sum.wrapping_add(signed(difference));
        Some(*sum)
    })
}
