//! Text as people save it: in UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text with plain line feeds, or the line at which it stops being text and why.
pub(super) fn decode(bytes: &[u8], name: &str) -> Result<String, (usize, String)> {
    let marked = Encoding::for_bom(bytes);
    let (encoding, mark) = marked.unwrap_or(match bytes {
        // Our formats all start with a plain character, which in UTF-16 has one zero byte.
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let (mut text, mut faulty) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let is_legacy = faulty && marked.is_none() && encoding == UTF_8;
    if is_legacy {
        (text, faulty) = WINDOWS_1252.decode_without_bom_handling(bytes);
    }
    // Old DOS tools end a file with Ctrl-Z, and some editors add a mark to a file that has one.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");

    if let Some(at) = text.find(|c| c == '\0' || faulty && c == char::REPLACEMENT_CHARACTER) {
        let cause = format!(
            "this is not {} text; is the file damaged, compressed or of another kind?",
            encoding.name()
        );
        return Err((1 + text[..at].matches('\n').count(), cause));
    }
    if is_legacy {
        tracing::warn!("{name} is not UTF-8, and is read as Windows-1252");
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "a = \"Köln\"\r\nb = 2\r\n";
        let marked = format!("\u{feff}{text}");
        let wide =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let saved: [Vec<u8>; 8] = [
            text.into(),
            marked.clone().into(),
            text.replace("\r\n", "\r").into(),
            text.chars().map(|c| c as u8).chain([0x1a]).collect(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
            wide(text, u16::to_be_bytes),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes, "test").as_deref(), Ok("a = \"Köln\"\nb = 2\n"), "{bytes:?}");
        }
    }

    #[test]
    fn what_is_not_text_is_refused_at_its_line() {
        assert_eq!(decode(b"one\ntwo\0", "test").unwrap_err().0, 2);
        assert_eq!(decode(b"\xff\xfea\0\n\0b", "test").unwrap_err().0, 2);
    }
}
