use std::ops::Deref;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use ts_rs::TS;

/// Numbers that cross the language boundary as one block of bytes, in the machine's own order.
#[derive(Clone, Debug, Default, TS)]
#[ts(rename = "Floats", type = "Float64Array")]
pub struct Array(pub Vec<f64>);

impl Deref for Array {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl FromIterator<f64> for Array {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl Serialize for Array {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(bytemuck::cast_slice(self))
    }
}

impl<'de> Deserialize<'de> for Array {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes: std::borrow::Cow<'de, [u8]> = serde_bytes::deserialize(deserializer)?;
        match bytes.as_chunks() {
            (words, []) => Ok(words.iter().copied().map(f64::from_ne_bytes).collect()),
            _ => Err(de::Error::invalid_length(bytes.len(), &"a multiple of 8 bytes")),
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize, TS)]
pub struct ComplexArray {
    pub re: Array,
    pub im: Array,
}

impl FromIterator<(f64, f64)> for ComplexArray {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(values: I) -> Self {
        let (re, im) = values.into_iter().unzip();
        Self { re: Array(re), im: Array(im) }
    }
}
