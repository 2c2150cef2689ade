//! Text as editors save it, and back to the same bytes.

use crate::diagnostic::{Diagnostic, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    pub content: String,
    pub encoding: Encoding,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf8WithMark,
    Utf16 {
        big_endian: bool,
        mark: bool,
    },
    /// Not Unicode. Each byte is read as the character of that number, which keeps comments harmless and intact.
    Legacy,
}

const MARK: char = '\u{feff}';

impl Text {
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let utf16 = |big_endian, mark| Encoding::Utf16 { big_endian, mark };
        let (encoding, body) = match bytes {
            [0xef, 0xbb, 0xbf, body @ ..] => (Encoding::Utf8WithMark, body),
            [0xff, 0xfe, body @ ..] => (utf16(false, true), body),
            [0xfe, 0xff, body @ ..] => (utf16(true, true), body),
            // These files start with ASCII, so a zero byte there gives UTF-16 away.
            [1..=255, 0, ..] => (utf16(false, false), bytes),
            [0, 1..=255, ..] => (utf16(true, false), bytes),
            _ => (Encoding::Utf8, bytes),
        };
        if let Encoding::Utf16 { big_endian, .. } = encoding {
            let (pairs, rest) = body.as_chunks::<2>();
            let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
            let content = String::from_utf16(&units).ok().filter(|_| rest.is_empty());
            let content = content.ok_or_else(|| Diagnostic::error("the file starts as UTF-16 text but is not"))?;
            return Ok(Self { content, encoding });
        }
        Ok(match str::from_utf8(body) {
            Ok(content) => Self { content: content.to_owned(), encoding },
            Err(_) => Self { content: body.iter().copied().map(char::from).collect(), encoding: Encoding::Legacy },
        })
    }

    /// Gives the bytes that were decoded if the content is unchanged. Text that outgrew a legacy page becomes UTF-8.
    pub fn encode(&self) -> Vec<u8> {
        let utf8 = || self.content.clone().into_bytes();
        match self.encoding {
            Encoding::Utf8 => utf8(),
            Encoding::Utf8WithMark => format!("{MARK}{}", self.content).into_bytes(),
            Encoding::Utf16 { big_endian, mark } => (mark.then_some(MARK as u16).into_iter())
                .chain(self.content.encode_utf16())
                .flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes })
                .collect(),
            Encoding::Legacy => {
                self.content.chars().map(|c| u8::try_from(c).ok()).collect::<Option<_>>().unwrap_or_else(utf8)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_the_same_and_writes_back_its_bytes() {
        let files: [&[u8]; 7] = [
            b"a\xc3\xa9\r\n",
            b"\xef\xbb\xbfa\xc3\xa9\r\n",
            b"\xff\xfea\0\xe9\0\r\0\n\0",
            b"\xfe\xff\0a\0\xe9\0\r\0\n",
            b"a\0\xe9\0\r\0\n\0",
            b"\0a\0\xe9\0\r\0\n",
            b"a\xe9\r\n",
        ];
        for bytes in files {
            let text = Text::decode(bytes).unwrap();
            assert_eq!(text.content, "aé\r\n");
            assert_eq!(text.encode(), bytes);
        }
    }

    #[test]
    fn truncated_utf16_is_refused() {
        assert!(Text::decode(b"\xff\xfea\0b").is_err());
    }
}
